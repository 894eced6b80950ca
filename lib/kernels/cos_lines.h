/* What COS compares of mapped cells along an axis: their means over the other axes. */
#ifndef PD_KERNELS_COS_LINES_H
#define PD_KERNELS_COS_LINES_H

#include "kernels/load.h"

/* By variable, and mode along the axis. */
typedef vec cell_line[PD_VARIABLES][DEGREE + 1];

PD_INLINE void find_fluid_lines(const polynomials *cell, int axis, cell_line line) {
  pd_mode_factors means;
  load_mode_factors(&cell->where, METRIC_AT(mode_mean), &means);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    const int m = pd_along(axis, mx, my, mz);
    const int mode = pd_mode_index(DIM, DEGREE, mx, my, mz);
    vec across = splat(1);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d)
      if (d != axis && pd_along(d, mx, my, mz) > 0)
        across *= means.along[d][pd_along(d, mx, my, mz) * MAPPED];
    PD_UNROLL_LINE
    for (int f = 0; f < PD_VARIABLES - DIM; ++f) {
      vec *const found = line[f < PD_FIELD ? f : f + DIM] + m;
      if (m == mx + my + mz)
        *found = cell->bundle[f * MODES + mode];
      else if (m > 0)
        *found += across * cell->bundle[f * MODES + mode];
    }
  }
  PD_UNROLL_LINE
  for (int f = 0; f < PD_VARIABLES - DIM; ++f) {
    vec *const found = line[f < PD_FIELD ? f : f + DIM];
    found[0] -= pd_sum_beyond_mean(DEGREE * MAPPED + 1, found, means.along[axis]);
  }
}

/* The constrained field's mean is by area, which takes only its stored modes along the axis. */
PD_INLINE void find_lines(const polynomials *cell, int axis, cell_line line) {
  if (!MAPPED)
    return;
  find_fluid_lines(cell, axis, line);
  PD_UNROLL_LINE
  for (int c = 0; c < DIM; ++c) {
    pd_solver solver;
    vec per_area = splat(1);
    load_solver_along(&cell->where, axis, PD_BY_AREA + c, solver.along[0]);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d)
      if (d != axis)
        per_area *= METRIC(&cell->where, d, solver[PD_BY_AREA + c][0][0]);
    PD_FOR_DEGREE (m, DEGREE)
      line[PD_FIELD + c][m] =
          per_area * cell->field[c][pd_mode_index_with(DIM, DEGREE + 1, axis, m, 0, 0, 0)];
    pd_unweigh(1, DEGREE * MAPPED, &solver, line[PD_FIELD + c]);
  }
}

#endif
