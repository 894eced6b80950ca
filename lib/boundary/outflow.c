#include "boundary/outflow.h"

#include "block/halo.h"
#include "boundary/far_gas.h"
#include "boundary/mapped_ghost.h"
#include "state/cell.h"

static double *beside(const posdiv_state *state, const int *slot, int axis, int step,
                      int coefficient) {
  return state->data[PD_PRIMAL] + pd_offset_beside(&state->layout, slot, axis, step) +
         (ptrdiff_t)coefficient * state->layout.lanes;
}

/* A mode, of degree < k, of the normal field's slope over [-1, 1] that cancels the tangential
 * field's divergence. Integration by parts needs only the stored moments. */
static double normal_slope(const posdiv_state *state, int axis, const int *slot, int mx, int my,
                           int mz) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  double slope = 0;
  for (int d = 0; d < dimension; ++d) {
    if (d == axis)
      continue;
    const int m = pd_along(d, mx, my, mz);
    const int face = pd_face_at(dimension, k, d) + pd_face_index(dimension, k, d, mx, my, mz);
    double by_parts =
        *beside(state, slot, d, 1, face) + (m % 2 == 0 ? -1 : 1) * *beside(state, slot, d, 0, face);
    for (int l = m - 1; l >= 0; l -= 2)
      by_parts -= 2 * *beside(state, slot, d, 0,
                              pd_inner_at(dimension, k, d) +
                                  pd_mode_index_with(dimension, k - 2, d, l, mx, my, mz));
    slope -= state->mesh->aspect[axis][d] * (m + 0.5) * by_parts;
  }
  return slope;
}

/* Integrates one transverse mode's slope away from the inner face. */
static void integrate_normal(const posdiv_state *state, int axis, int side, const int *slot, int mx,
                             int my, int mz, double *normal) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  const int highest = k - mx - my - mz;
  double slope[PD_MAX_DEGREE + 2] = {0};
  for (int m = 0; m < highest; ++m)
    slope[m] =
        normal_slope(state, axis, slot, axis == 0 ? m : mx, axis == 1 ? m : my, axis == 2 ? m : mz);
  const int face = pd_face_at(dimension, k, axis) + pd_face_index(dimension, k, axis, mx, my, mz);
  const double inner = *beside(state, slot, axis, 1 - side, face);
  const int outwards = 2 * side - 1;
  *beside(state, slot, axis, side, face) = inner + 2 * outwards * slope[0];
  normal[pd_mode_index(dimension, k, mx, my, mz)] = inner + outwards * slope[0] - slope[1] / 3;
  for (int m = 1; m <= highest; ++m)
    normal[pd_mode_index_with(dimension, k, axis, m, mx, my, mz)] =
        slope[m - 1] / (2 * m - 1) - slope[m + 1] / (2 * m + 3);
}

void pd_ghost_integrate_normal(const posdiv_state *state, int axis, int side, const int *slot,
                               double *normal) {
  PD_FOR_MODES (state->layout.dimension, state->layout.degree, mx, my, mz)
    if (pd_along(axis, mx, my, mz) == 0)
      integrate_normal(state, axis, side, slot, mx, my, mz, normal);
  pd_cell_store_modes(state, slot, PD_FIELD + axis, normal);
}

void pd_ghost_close_field(const posdiv_state *state, int axis, int side, const int *slot,
                          double *normal) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  double *const average = beside(state, slot, 0, 0, pd_average_at(dimension, k, PD_FIELD + axis));
  const double before = *average;
  if (pd_mesh_mapped(state->mesh))
    pd_mapped_ghost_integrate_normal(state, axis, side, slot, normal);
  else
    pd_ghost_integrate_normal(state, axis, side, slot, normal);
  *average = normal[0];
  *beside(state, slot, 0, 0, pd_fluid_at(dimension, k, PD_ENERGY)) +=
      0.5 * (normal[0] - before) * (normal[0] + before);
}

typedef struct {
  const posdiv_state *state;
  int axis;
  int side;
  const pd_outside_entry *entries;
} outflow_side;

static void copy_neighbour(const void *context, const int *slot) {
  const outflow_side *const where = context;
  const pd_layout *const layout = &where->state->layout;
  const ptrdiff_t lanes = layout->lanes;
  const int normal_face = pd_face_at(layout->dimension, layout->degree, where->axis);
  const int normal_inner = pd_inner_at(layout->dimension, layout->degree, where->axis);
  double *const ghost = beside(where->state, slot, where->axis, 0, 0);
  const double *const neighbour = beside(where->state, slot, where->axis, 1 - 2 * where->side, 0);
  for (int c = 0; c < layout->size; ++c)
    if (c < normal_face || c >= normal_inner)
      ghost[c * lanes] = layout->coefficient[c].degree[where->axis] == 0 ? neighbour[c * lanes] : 0;
  if (pd_mesh_mapped(layout->mesh))
    pd_ghost_follow_areas(where->state, where->axis, where->side, slot);
}

/* Swaps the neighbour's normal field for the ghost's in the energy's modes, to first order, so that
 * the pressure does not inherit the difference. */
static void follow_normal_field(const posdiv_state *state, int axis, int side, const int *slot,
                                const double *normal) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  const ptrdiff_t lanes = state->layout.lanes;
  const double *const neighbour = beside(state, slot, axis, 1 - 2 * side, 0);
  const double *const its_upper = beside(state, slot, axis, 2 - 2 * side, 0);
  const double its_average = neighbour[pd_average_at(dimension, k, PD_FIELD + axis) * lanes];
  double *const energy = beside(state, slot, 0, 0, pd_fluid_at(dimension, k, PD_ENERGY));
  const bool mapped = pd_mesh_mapped(state->mesh);
  pd_cell inside;
  if (mapped)
    pd_cell_load(state, PD_PRIMAL,
                 (const int[]){slot[0] + (axis == 0) * (1 - 2 * side),
                               slot[1] + (axis == 1) * (1 - 2 * side),
                               slot[2] + (axis == 2) * (1 - 2 * side)},
                 &inside);
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int mode = pd_mode_index(dimension, k, mx, my, mz);
    if (mode == 0)
      continue;
    const int face = pd_face_at(dimension, k, axis) + pd_face_index(dimension, k, axis, mx, my, mz);
    double its_mode = 0;
    if (pd_along(axis, mx, my, mz) == 0 && mapped)
      its_mode = inside.modes[PD_FIELD + axis][pd_mode_index(dimension, k + 1, mx, my, mz)];
    else if (pd_along(axis, mx, my, mz) == 0)
      its_mode = mx + my + mz <= k - 2 ? neighbour[(pd_inner_at(dimension, k, axis) +
                                                    pd_mode_index(dimension, k - 2, mx, my, mz)) *
                                                   lanes]
                                       : 0.5 * (neighbour[face * lanes] + its_upper[face * lanes]);
    energy[mode * lanes] += normal[0] * normal[mode] - its_average * its_mode;
  }
}

/* A mode of the energy's kinetic part, to first order about the mean velocity. */
static double kinetic_mode(const double *velocity, double density, const double *momentum) {
  double kinetic = 0;
  for (int c = 0; c < 3; ++c)
    kinetic += velocity[c] * (momentum[c] - 0.5 * velocity[c] * density);
  return kinetic;
}

/* The modes along the normal are those of exponential profiles, to leading order. */
static void apply_change(const posdiv_state *state, int axis, const int *slot,
                         const pd_ghost_change *change) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  const ptrdiff_t lanes = state->layout.lanes;
  const ptrdiff_t run = pd_mode_count(dimension, k) * lanes;
  double mean[PD_VARIABLES];
  double before[3];
  double after[3];
  pd_cell_average(state, PD_PRIMAL, slot, mean);
  const double internal = pd_internal_energy(mean, 1);
  for (int c = 0; c < 3; ++c) {
    before[c] = mean[PD_MOMENTUM + c] / mean[PD_DENSITY];
    after[c] = before[c] + change->velocity[c];
  }
  double *const fluid = beside(state, slot, 0, 0, 0);
  double *const energy = beside(state, slot, 0, 0, pd_fluid_at(dimension, k, PD_ENERGY));
  for (ptrdiff_t m = 0; m < run; m += lanes) {
    double momentum[3] = {fluid[run + m], fluid[2 * run + m], fluid[3 * run + m]};
    const double kinetic = kinetic_mode(before, fluid[m], momentum);
    fluid[m] *= change->density;
    for (int c = 0; c < 3; ++c)
      fluid[(PD_MOMENTUM + c) * run + m] = momentum[c] =
          change->density * momentum[c] + fluid[m] * change->velocity[c];
    energy[m] += kinetic_mode(after, fluid[m], momentum) - kinetic;
  }
  energy[0] += (change->internal - 1) * internal;
  if (change->velocity_slope != 0) {
    const ptrdiff_t m = pd_mode_index_with(dimension, k, axis, 1, 0, 0, 0) * lanes;
    fluid[(PD_MOMENTUM + axis) * run + m] += 0.5 * change->velocity_slope * fluid[0];
    energy[m] += 0.5 * change->velocity_slope * fluid[0] * after[axis];
  }
  double density = fluid[0];
  double heat = change->internal * internal;
  for (int n = 1; n <= k && change->internal_slope != 0; ++n) {
    const ptrdiff_t m = pd_mode_index_with(dimension, k, axis, n, 0, 0, 0) * lanes;
    density *= change->density_slope / (4 * n - 2);
    heat *= change->internal_slope / (4 * n - 2);
    fluid[m] += density;
    energy[m] += heat;
    for (int c = 0; c < 3; ++c) {
      fluid[(PD_MOMENTUM + c) * run + m] += density * after[c];
      energy[m] += 0.5 * density * after[c] * after[c];
    }
  }
}

/* Those of the neighbour's fractions, which vary only along the side. */
static void carry_scalars(const posdiv_state *state, int axis, int side, const int *slot) {
  const pd_layout *const layout = &state->layout;
  const ptrdiff_t lanes = layout->lanes;
  const ptrdiff_t run = pd_mode_count(layout->dimension, layout->degree) * lanes;
  const double *const copied = beside(state, slot, axis, 1 - 2 * side, 0);
  const double *const density = beside(state, slot, axis, 0, 0);
  for (int v = PD_VARIABLES; v < layout->variables; ++v) {
    double *const amount =
        beside(state, slot, axis, 0, pd_fluid_at(layout->dimension, layout->degree, v));
    const double fraction = amount[0] / copied[0];
    for (ptrdiff_t m = 0; m < run; m += lanes) {
      const double before = layout->coefficient[m / lanes].degree[axis] == 0 ? copied[m] : 0;
      amount[m] = fraction * density[m] +
                  (m == 0 ? 0 : (amount[m] - fraction * before) * (density[0] / copied[0]));
    }
  }
}

static void complete_ghost(const void *context, const int *slot) {
  const outflow_side *const where = context;
  double normal[PD_MAX_MODES] = {0};
  pd_ghost_close_field(where->state, where->axis, where->side, slot, normal);
  follow_normal_field(where->state, where->axis, where->side, slot, normal);
  if (where->entries != NULL)
    apply_change(
        where->state, where->axis, slot,
        &where->entries[pd_ghost_entry(where->state, where->axis, where->side, slot)].change);
  carry_scalars(where->state, where->axis, where->side, slot);
}

void pd_outflow_fill(const posdiv_state *state, int axis, int side,
                     const pd_outside_entry *entries) {
  const outflow_side where = {state, axis, side, entries};
  const pd_box slots = pd_ghost_box(&state->layout, PD_PRIMAL, axis, side);
  const pd_box cells = pd_ghost_cells(&state->layout, axis, side);
  pd_visit_box(state->mesh, &slots, copy_neighbour, &where);
  pd_visit_box(state->mesh, &cells, complete_ghost, &where);
}
