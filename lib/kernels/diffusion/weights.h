/* The weights of the cells at hand. On a mapped mesh every product is by volume, which keeps the
 * operator symmetric. On any other all of this folds away. */
#ifndef PD_KERNELS_DIFFUSION_WEIGHTS_H
#define PD_KERNELS_DIFFUSION_WEIGHTS_H

#include "kernels/diffusion/matrices.h"

typedef struct {
  geometry where;
  pd_solver by_volume;
  pd_solver at_points;
  vec of_point[MAPPED ? POINTS : 1];
  vec mode_mean[MAPPED ? MODES : 1];
} cell_weights;

#if PD_MAPPED
PD_NOINLINE void load_weights(const matrices *all, cell_weights *weights) {
  vec line[DIM][ORDER];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const matrix *const rest = crossing_of(all, d, KINDS);
    PD_UNROLL_LINE
    for (int i = 0; i < ORDER * ORDER; ++i) {
      weights->by_volume.along[d][i / ORDER][i % ORDER] = entry_of(rest, d, i);
      weights->at_points.along[d][i / ORDER][i % ORDER] = entry_of(rest, d, ORDER * ORDER + i);
    }
    for (int j = 0; j < ORDER; ++j)
      line[d][j] = entry_of(rest, d, 2 * ORDER * ORDER + j);
  }
  PD_UNROLL_NODES
  for (int n = 0; n < POINTS; ++n) {
    weights->of_point[n] = line[LAST][n % ORDER];
    PD_UNROLL_LINE
    for (int d = 0; d < LAST; ++d)
      weights->of_point[n] *= line[d][n / PD_POWER(ORDER, LAST - d) % ORDER];
  }
  find_mode_means(&weights->where, weights->mode_mean);
}
#endif

PD_NOINLINE __attribute__((unused)) void solve_modes(const pd_solver *solver, vec *restrict modes) {
  pd_unweigh(DIM, DEGREE * MAPPED, solver, modes);
}

/* From what a route gives to a polynomial's own modes. */
PD_INLINE void unweigh(const cell_weights *weights, vec *modes) {
  if (MAPPED)
    solve_modes(&weights->by_volume, modes);
}

/* Likewise to coefficients as a bundle has them. */
PD_INLINE void unweigh_to_store(const cell_weights *weights, vec *modes) {
  if (!MAPPED)
    return;
  vec mean = modes[0];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    mean *= weights->by_volume.along[d][0][0];
  unweigh(weights, modes);
  modes[0] = mean;
}

/* Replaces a bundle's average by mode 0. */
PD_INLINE void find_first_mode(const cell_weights *weights, vec *modes) {
  if (MAPPED)
    modes[0] -= pd_sum_beyond_mean(MAPPED ? MODES : 1, modes, weights->mode_mean);
}

/* It overwrites the points. */
PD_INLINE void project_points(const point_tables *tables, const cell_weights *weights, vec *points,
                              vec *modes) {
  for (int n = 0; n < POINTS * MAPPED; ++n)
    points[n] *= weights->of_point[n];
  find_modes(tables, points, modes);
  if (MAPPED)
    solve_modes(&weights->at_points, modes);
}

#endif
