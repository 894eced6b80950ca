#include "state/project_dual.h"

#include "core/error.h"
#include "mesh/halo.h"
#include "state/samples.h"

/* The side (0 or 1) of the domain that a dual cell straddles along an axis, or -1. */
static int straddled_side(const posdiv_state *draft, const int *slot, int axis) {
  if (slot[axis] == 1 && pd_mesh_at_boundary(draft->mesh, axis, 0))
    return 0;
  return slot[axis] > draft->layout.cells[axis] && pd_mesh_at_boundary(draft->mesh, axis, 1) ? 1
                                                                                             : -1;
}

/* 1 for a sample inside the domain, -1 for one beyond the side and 0 for one on it. */
static int inwardness(const pd_sampling *sampling, int i, int axis, int side) {
  int place[3];
  (void)pd_sampling_locate(sampling, i, place);
  const int above_centre = 2 * place[axis] - (sampling->line - 1);
  return ((above_centre > 0) - (above_centre < 0)) * (side == 0 ? 1 : -1);
}

static void mirror_points(const posdiv_mesh *mesh, const pd_image *image, int axis, int side,
                          pd_samples *samples) {
  const pd_sampling *const sampling = &samples->sampling;
  for (int i = 0; i < sampling->count; ++i) {
    int place[3];
    (void)pd_sampling_locate(sampling, i, place);
    samples->points[axis * sampling->count + i] = pd_image_coordinate(
        mesh, image, axis, inwardness(sampling, i, axis, side) * sampling->node[place[axis]]);
  }
}

static void mirror_values(const posdiv_mesh *mesh, int axis, int side, pd_samples *samples) {
  const pd_sampling *const sampling = &samples->sampling;
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (pd_reflection_sign(mesh->side[axis][side].boundary, axis, v) < 0)
      for (int i = 0; i < sampling->count; ++i)
        samples->values[v * sampling->count + i] *= inwardness(sampling, i, axis, side);
}

static void store_higher_modes(const posdiv_state *draft, const int *slot,
                               const pd_sampling *sampling, const pd_cell *projection) {
  const pd_layout *const layout = &draft->layout;
  pd_cell cell;
  double magnetic[PD_MAX_MODES];
  pd_cell_load(draft, PD_DUAL, slot, &cell);
  pd_cell_field_energy(sampling, &cell, magnetic);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (v >= PD_FIELD && v < PD_ENERGY)
      continue;
    double *const stored =
        pd_state_at(draft, PD_DUAL, slot, pd_fluid_at(layout->dimension, layout->degree, v));
    for (ptrdiff_t m = 1; m < pd_mode_count(layout->dimension, layout->degree); ++m)
      stored[m * layout->lanes] = projection->modes[v][m] + (v == PD_ENERGY ? magnetic[m] : 0);
  }
}

/* There are no data beyond an outflow side, so a cell that straddles one stays as it is. */
static posdiv_status sharpen_cell(const posdiv_state *draft, const int *slot,
                                  posdiv_field_fn primitives, void *context, pd_samples *samples) {
  const posdiv_mesh *const mesh = draft->mesh;
  const pd_image image = pd_image_of(mesh, PD_DUAL, slot, -1);
  pd_samples_place(mesh, &image, -1, samples);
  for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
    const int side = straddled_side(draft, slot, d);
    if (side >= 0 && mesh->side[d][side].boundary == POSDIV_OUTFLOW)
      return POSDIV_OK;
    if (side >= 0)
      mirror_points(mesh, &image, d, side, samples);
  }
  PD_TRY(pd_samples_ask(primitives, context, draft->time, PD_VARIABLES, "initial data", samples));
  for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
    const int side = straddled_side(draft, slot, d);
    if (side >= 0)
      mirror_values(mesh, d, side, samples);
  }
  pd_cell projection;
  PD_TRY(pd_samples_project_fluid(&draft->gas, "initial", samples, &projection));
  store_higher_modes(draft, slot, &samples->sampling, &projection);
  return POSDIV_OK;
}

posdiv_status pd_sharpen_dual(posdiv_state *draft, posdiv_field_fn primitives, void *context) {
  pd_samples *samples = NULL;
  PD_TRY(pd_samples_borrow(draft, &samples));
  const pd_box cells = pd_cell_box(&draft->layout, PD_DUAL);
  PD_FOR_BOX (cells, slot)
    PD_TRY(sharpen_cell(draft, slot, primitives, context, samples));
  return POSDIV_OK;
}
