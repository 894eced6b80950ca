/* pd_cell_load spells out the commonest shape, whose loops then unroll. */
#define PD_UNROLL _Pragma("GCC unroll 4")

#include "state/cell.h"

#include "state/mapped_cell.h"

#define PD_REAL double
#include "numerics/reconstruction.h"

#include <string.h>

static void gather(const posdiv_state *state, const double *first, int count, double *values) {
  for (ptrdiff_t c = 0; c < count; ++c)
    values[c] = first[c * state->layout.lanes];
}

PD_INLINE void load_field(const posdiv_state *state, int dimension, int k, pd_grid grid,
                          const int *slot, const double *bundle, pd_cell *cell) {
  double upper[3][PD_MODE_COUNT(2, PD_MAX_DEGREE_3D)] = {{0}};
  pd_field_moments moments = {
      {bundle, bundle, bundle}, {upper[0], upper[1], upper[2]}, {bundle, bundle, bundle}};
  for (int d = 0; d < dimension; ++d) {
    int above[3] = {slot[0], slot[1], slot[2]};
    ++above[d];
    gather(state, pd_state_at(state, grid, above, pd_face_at(dimension, k, d)),
           pd_mode_count(dimension - 1, k), upper[d]);
    moments.lower[d] += pd_face_at(dimension, k, d);
    moments.inner[d] += pd_inner_at(dimension, k, d);
  }
  const posdiv_mesh *const mesh = state->mesh;
  double means[3];
  for (int d = 0; d < dimension && k == 2 && pd_mesh_mapped(mesh); ++d) {
    means[d] = pd_mean_from_faces(dimension, k, mesh->aspect, &moments, d);
    moments.inner[d] = means + d;
  }
  PD_UNROLL
  for (int d = 0; d < dimension; ++d)
    pd_reconstruct(dimension, k, mesh->aspect, &moments, d, cell->modes[PD_FIELD + d]);
}

PD_INLINE void load_cell(const posdiv_state *state, int dimension, int k, pd_grid grid,
                         const int *slot, pd_cell *cell) {
  double bundle[PD_MAX_MHD_BUNDLE] = {0};
  gather(state, pd_state_at(state, grid, slot, 0), pd_fluid_at(dimension, k, PD_VARIABLES), bundle);
  int wide = 0;
  int narrow = 0;
  PD_FOR_MODES (dimension, k + 1, mx, my, mz) {
    const bool stored = mx + my + mz <= k;
    for (int v = 0; v < PD_VARIABLES; ++v)
      if (!pd_constrained(dimension, v))
        cell->modes[v][wide] = stored ? bundle[pd_fluid_at(dimension, k, v) + narrow] : 0;
    ++wide;
    narrow += stored;
  }
  load_field(state, dimension, k, grid, slot, bundle, cell);
}

void pd_cell_load_stored(const posdiv_state *state, pd_grid grid, const int *slot, pd_cell *cell) {
  const int dimension = pd_dimension(&state->layout);
  if (dimension == 3 && state->layout.degree == 2)
    load_cell(state, 3, 2, grid, slot, cell);
  else
    load_cell(state, dimension, state->layout.degree, grid, slot, cell);
}

void pd_cell_load(const posdiv_state *state, pd_grid grid, const int *slot, pd_cell *cell) {
  pd_cell_load_stored(state, grid, slot, cell);
  if (pd_mesh_mapped(state->mesh))
    pd_cell_make_true(&state->layout, grid, slot, cell);
}

void pd_cell_load_scalar(const posdiv_state *state, const int *slot, int scalar, double *modes) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  int next = pd_fluid_at(dimension, k, PD_VARIABLES + scalar);
  PD_FOR_MODES (dimension, k + 1, mx, my, mz)
    modes[pd_mode_index(dimension, k + 1, mx, my, mz)] =
        mx + my + mz <= k ? *pd_state_at(state, PD_PRIMAL, slot, next++) : 0;
  if (pd_mesh_mapped(state->mesh))
    modes[0] -= pd_mean_beyond_first(&state->layout, PD_PRIMAL, slot, modes);
}

void pd_cell_average(const posdiv_state *state, pd_grid grid, const int *slot, double *average) {
  const pd_layout *const layout = &state->layout;
  const double *const bundle = pd_state_at(state, grid, slot, 0);
  for (int v = 0; v < PD_VARIABLES; ++v)
    average[v] =
        bundle[(ptrdiff_t)pd_average_at(layout->dimension, layout->degree, v) * layout->lanes];
}

void pd_cell_store_modes(const posdiv_state *state, const int *slot, int variable,
                         const double *modes) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  const bool constrained = pd_constrained(dimension, variable);
  double *stored = pd_state_at(state, PD_PRIMAL, slot,
                               constrained ? pd_inner_at(dimension, k, variable - PD_FIELD)
                                           : pd_fluid_at(dimension, k, variable));
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    if (!constrained || mx + my + mz <= k - 2) {
      *stored = *modes;
      stored += state->layout.lanes;
    }
    ++modes;
  }
}

void pd_cell_store_face(const posdiv_state *state, const int *slot, int d, const double *modes) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  double *stored = pd_state_at(state, PD_PRIMAL, slot, pd_face_at(dimension, k, d));
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    if (pd_along(d, mx, my, mz) == 0) {
      *stored = *modes;
      stored += state->layout.lanes;
    }
    ++modes;
  }
}

void pd_cell_reset_auxiliary(const posdiv_state *state, const int *slot, const pd_cell *cell) {
  const pd_layout *const layout = &state->layout;
  for (int v = PD_FIELD; v < PD_FIELD + pd_dimension(layout); ++v)
    *pd_state_at(state, PD_PRIMAL, slot, pd_average_at(layout->dimension, layout->degree, v)) =
        cell->modes[v][0];
}

static bool is_constant(const double *modes, int count) {
  for (int m = 1; m < count; ++m)
    if (modes[m] != 0)
      return false;
  return true;
}

void pd_cell_field_energy(const pd_sampling *sampling, const pd_cell *cell, double *modes) {
  const int count = pd_mode_count(sampling->dimension, sampling->degree + 1);
  double energy[PD_MAX_SAMPLES];
  double uniform = 0;
  bool varies = false;
  memset(energy, 0, (size_t)sampling->count * sizeof *energy);
  memset(modes, 0, PD_MAX_MODES * sizeof *modes);
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    if (is_constant(cell->modes[v], count)) {
      uniform += 0.5 * cell->modes[v][0] * cell->modes[v][0];
      continue;
    }
    double field[PD_MAX_SAMPLES];
    pd_sampling_evaluate(sampling, cell->modes[v], field);
    for (int i = 0; i < sampling->count; ++i)
      energy[i] += 0.5 * field[i] * field[i];
    varies = true;
  }
  if (varies)
    pd_sampling_project(sampling, energy, modes);
  modes[0] += uniform;
}

void pd_cell_add_field_energy(const posdiv_state *state, const pd_sampling *sampling,
                              const int *slot) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  if (pd_mesh_mapped(state->mesh)) {
    pd_mapped_add_field_energy(state, sampling, slot);
    return;
  }
  pd_cell cell = {0};
  double modes[PD_MAX_MODES];
  pd_cell_load(state, PD_PRIMAL, slot, &cell);
  pd_cell_reset_auxiliary(state, slot, &cell);
  pd_cell_field_energy(sampling, &cell, modes);
  double *const stored = pd_state_at(state, PD_PRIMAL, slot, pd_fluid_at(dimension, k, PD_ENERGY));
  for (ptrdiff_t m = 0; m < pd_mode_count(dimension, k); ++m)
    stored[m * state->layout.lanes] += modes[m];
}
