#include "exchange/parcel.h"

#include "core/error.h"

#include <posdiv/host.h>

#include <string.h>

_Static_assert(PD_PARCEL_HEAD == 43, "the head of a parcel is released");

pd_parcel_run pd_parcel_run_of(const posdiv_state *part) {
  const posdiv_mesh *const mesh = part->mesh;
  pd_parcel_run run = {.format = pd_mesh_mapped(mesh) ? PD_MAPPED_PARCEL_FORMAT : PD_PARCEL_FORMAT,
                       .dimension = mesh->dimension,
                       .degree = part->layout.degree,
                       .variables = part->layout.variables,
                       .cells = {1, 1, 1},
                       .gamma = part->gas.eos != NULL          ? 0
                                : pd_is_isothermal(&part->gas) ? -part->gas.sound_squared
                                                               : part->gas.gamma,
                       .time = part->time,
                       .outside_known = part->outside->known,
                       .outside_time = part->outside->known ? part->outside->time : 0,
                       .record = part->record};
  for (int d = 0; d < mesh->dimension; ++d) {
    run.cells[d] = mesh->cells[d];
    run.lower[d] = mesh->lower[d];
    run.upper[d] = mesh->upper[d];
    for (int side = 0; side < 2; ++side)
      run.boundaries[2 * d + side] = mesh->side[d][side].boundary;
  }
  return run;
}

void pd_find_parcel_marks(const posdiv_mesh *mesh, double *marks) {
  marks[0] = mesh->coordinates;
  for (int d = 0; d < 3; ++d) {
    marks[1 + d] = 0;
    for (int i = 1; i < mesh->cells[d] && mesh->stretch[d] != NULL; ++i)
      marks[1 + d] += (mesh->stretch[d][i].face - mesh->lower[d]) /
                      ((mesh->upper[d] - mesh->lower[d]) * (mesh->cells[d] - 1));
  }
}

pd_parcel_plan pd_plan_parcel(const pd_layout *layout) {
  pd_parcel_plan plan = {.doubles =
                             PD_PARCEL_HEAD + 2 * (size_t)layout->scalars + (layout->scalars > 0)};
  for (int grid = 0; grid < 2; ++grid) {
    plan.grid[grid] = pd_face_box(layout, (pd_grid)grid);
    plan.grid_at[grid] = plan.doubles;
    plan.doubles += pd_box_count(&plan.grid[grid]) * (size_t)layout->size;
  }
  for (int i = 0; i < 2 * layout->dimension; ++i) {
    plan.outside[i / 2][i % 2] = pd_outside_box(layout, i / 2, i % 2);
    plan.outside_at[i / 2][i % 2] = plan.doubles;
    plan.doubles += pd_box_count(&plan.outside[i / 2][i % 2]) * PD_OUTSIDE_DOUBLES;
  }
  plan.doubles += pd_mesh_mapped(layout->mesh) ? PD_PARCEL_MARKS : 0;
  return plan;
}

void pd_held_coefficients(const pd_layout *layout, pd_grid grid, const int *slot, int *first,
                          int *end) {
  *first = 0;
  *end = layout->size;
  for (int d = 0; d < pd_dimension(layout); ++d) {
    if (slot[d] <= layout->cells[d] + (grid == PD_DUAL))
      continue;
    const bool corner = *first > 0;
    *first = pd_face_at(layout->dimension, layout->degree, d);
    *end = corner ? *first : pd_inner_at(layout->dimension, layout->degree, d);
  }
}

posdiv_status posdiv_state_get_parcel_size(const posdiv_state *state, int patch, size_t *doubles) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(doubles);
  PD_TRY(pd_mesh_require_patch(state->mesh, patch));
  *doubles = pd_plan_parcel(&pd_part(state, patch)->layout).doubles;
  return POSDIV_OK;
}

static void export_grid(const posdiv_state *part, pd_grid grid, const pd_box *slots, double *next) {
  const pd_layout *const layout = &part->layout;
  PD_FOR_BOX (*slots, slot) {
    const double *const bundle = pd_state_at(part, grid, slot, 0);
    int first = 0;
    int end = 0;
    pd_held_coefficients(layout, grid, slot, &first, &end);
    for (ptrdiff_t c = 0; c < layout->size; ++c)
      *next++ = c >= first && c < end ? bundle[c * layout->lanes] : 0;
  }
}

posdiv_status posdiv_state_export_parcel(const posdiv_state *state, int patch, double *parcel,
                                         size_t capacity) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(parcel);
  PD_TRY(pd_mesh_require_patch(state->mesh, patch));
  const posdiv_state *const part = pd_part(state, patch);
  const pd_parcel_plan plan = pd_plan_parcel(&part->layout);
  PD_REQUIRE(capacity >= plan.doubles, "the parcel of patch %d needs a capacity of %zu, not %zu",
             patch, plan.doubles, capacity);
  pd_parcel_head head = {.run = pd_parcel_run_of(state)};
  for (int d = 0; d < 3; ++d) {
    head.first[d] = part->layout.first[d];
    head.cells[d] = part->layout.cells[d];
  }
  memcpy(parcel, &head, sizeof head);
  memcpy(parcel + PD_PARCEL_HEAD, &state->ranges,
         (size_t)state->layout.scalars * sizeof *state->ranges.of);
  if (state->layout.scalars > 0)
    parcel[plan.grid_at[0] - 1] = state->ranges.limited;
  for (int grid = 0; grid < 2; ++grid)
    export_grid(part, (pd_grid)grid, &plan.grid[grid], parcel + plan.grid_at[grid]);
  if (pd_mesh_mapped(state->mesh))
    pd_find_parcel_marks(state->mesh, parcel + plan.doubles - PD_PARCEL_MARKS);
  double *next = parcel + plan.outside_at[0][0];
  for (size_t i = 0; i < part->outside->count; ++i, next += PD_OUTSIDE_DOUBLES) {
    const pd_outside_memory memory =
        part->outside->known ? part->outside->entries[i].memory : (pd_outside_memory){.gap = 0};
    memcpy(next, &memory, sizeof memory);
  }
  return POSDIV_OK;
}
