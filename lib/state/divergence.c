#include "state/divergence.h"

#include "state/cell.h"

#include <math.h>
#include <string.h>

/* Legendre polynomials stay within 1, so a sum of coefficients' sizes bounds a polynomial. The
 * length is the shortest side of a cell. */
static double divergence_bound(const posdiv_state *state, const pd_cell *cell) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  const double *const spacing = state->mesh->spacing;
  double shortest = spacing[0];
  for (int d = 1; d < dimension; ++d)
    shortest = fmin(shortest, spacing[d]);
  double bound = 0;
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    double divergence = 0;
    for (int d = 0; d < dimension; ++d) {
      const int m = pd_along(d, mx, my, mz);
      double higher = 0;
      for (int l = m + 1; l <= k + 1 - (mx + my + mz - m); l += 2)
        higher += cell->modes[PD_FIELD + d][pd_mode_index_with(dimension, k + 1, d, l, mx, my, mz)];
      divergence += 2 * (2 * m + 1) * higher / spacing[d];
    }
    bound += fabs(divergence) * shortest;
  }
  return bound;
}

/* Neighbours share a face's moments, so the jump is at most twice the miss of either side. */
static double jump_bound(const posdiv_state *state, pd_grid grid, const int *slot, int d, int end,
                         const pd_cell *cell) {
  const int dimension = state->layout.dimension;
  const int k = state->layout.degree;
  int face_slot[3] = {slot[0], slot[1], slot[2]};
  face_slot[d] += end;
  const double *const face = pd_state_at(state, grid, face_slot, pd_face_at(dimension, k, d));
  double bound = 0;
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    if (pd_along(d, mx, my, mz) != 0)
      continue;
    double miss =
        -face[(ptrdiff_t)pd_face_index(dimension, k, d, mx, my, mz) * state->layout.lanes];
    for (int m = 0; m <= k + 1 - mx - my - mz; ++m)
      miss += (end == 0 && m % 2 == 1 ? -1 : 1) *
              cell->modes[PD_FIELD + d][pd_mode_index_with(dimension, k + 1, d, m, mx, my, mz)];
    bound += 2 * fabs(miss);
  }
  return bound;
}

static double field_size(const posdiv_state *state, const pd_cell *cell) {
  const double(*const field)[PD_MAX_MODES] = cell->modes + PD_FIELD;
  double size =
      sqrt(field[0][0] * field[0][0] + field[1][0] * field[1][0] + field[2][0] * field[2][0]);
  for (int d = 0; d < state->layout.dimension; ++d)
    for (int m = 1; m < pd_mode_count(state->layout.dimension, state->layout.degree + 1); ++m)
      size = fabs(field[d][m]) > size ? fabs(field[d][m]) : size;
  return size;
}

pd_divergence pd_measure_divergence(const posdiv_state *state, pd_grid grid) {
  const pd_box cells = pd_cell_box(&state->layout, grid);
  pd_divergence worst = {.slot = {cells.begin[0], cells.begin[1], cells.begin[2]}};
  PD_FOR_BOX (cells, slot) {
    pd_cell cell;
    pd_cell_load(state, grid, slot, &cell);
    double error = divergence_bound(state, &cell);
    if (isnan(error))
      error = INFINITY;
    for (int i = 0; i < 2 * state->layout.dimension; ++i)
      error = fmax(error, jump_bound(state, grid, slot, i / 2, i % 2, &cell));
    worst.field = fmax(worst.field, field_size(state, &cell));
    if (error > worst.error) {
      worst.error = error;
      memcpy(worst.slot, slot, sizeof worst.slot);
    }
  }
  return worst;
}
