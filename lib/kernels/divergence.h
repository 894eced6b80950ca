/* How far the reconstructed field is from the constraint. Legendre polynomials stay within 1, so a
 * sum of coefficients' sizes bounds a polynomial over its whole cell. */
#ifndef PD_KERNELS_DIVERGENCE_H
#define PD_KERNELS_DIVERGENCE_H

#include "kernels/load.h"

/* Every other coefficient of component d, from degree `first` along d up. */
PD_INLINE vec sum_from(const polynomials *cell, int d, int first, int mx, int my, int mz) {
  const int highest = DEGREE + 1 - (mx + my + mz - pd_along(d, mx, my, mz));
  vec sum = splat(0);
  for (int m = first; m <= highest; m += 2)
    sum += cell->field[d][pd_mode_index_with(DIM, DEGREE + 1, d, m, mx, my, mz)];
  return sum;
}

/* Times the shortest side of a cell. */
PD_INLINE vec divergence_bound(const posdiv_mesh *mesh, const polynomials *cell) {
  int shortest = 0;
  for (int d = 1; d < DIM; ++d)
    shortest = mesh->spacing[d] < mesh->spacing[shortest] ? d : shortest;
  vec bound = splat(0);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    vec divergence = splat(0);
    for (int d = 0; d < DIM; ++d) {
      const int m = pd_along(d, mx, my, mz);
      divergence += (4 * m + 2) * mesh->aspect[shortest][d] * sum_from(cell, d, m + 1, mx, my, mz);
    }
    bound += magnitude(divergence);
  }
  if (!MAPPED)
    return bound;
  vec narrowest = splat(0);
  for (int d = 0; d < DIM; ++d)
    narrowest = greater(narrowest, mesh->aspect[shortest][d] * narrowing(&cell->where, d));
  return bound / (narrowest * METRIC_PRODUCT(&cell->where, size));
}

/* Neighbours share a face's moments, so the jump is at most twice the miss of either side. */
PD_INLINE vec jump_bound(const polynomials *cell, int d, const vec *upper) {
  const vec *const lower = cell->bundle + pd_face_at(DIM, DEGREE, d);
  vec miss[2] = {splat(0), splat(0)};
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    if (pd_along(d, mx, my, mz) != 0)
      continue;
    const int face = pd_face_index(DIM, DEGREE, d, mx, my, mz);
    const vec even = sum_from(cell, d, 0, mx, my, mz);
    const vec odd = sum_from(cell, d, 1, mx, my, mz);
    miss[0] += magnitude(even - odd - lower[face]);
    miss[1] += magnitude(even + odd - upper[face]);
  }
  return 2 * greater(miss[0], miss[1]) * per_mean_area(&cell->where, d);
}

PD_INLINE vec field_size(const polynomials *cell) {
  vec mean[3];
  for (int c = 0; c < 3; ++c)
    mean[c] = mode_of(cell, PD_FIELD + c, 0, 0, 0) *
              (c < DIM ? per_mean_area(&cell->where, c) : splat(1));
  vec size = root(dot(mean, mean));
  for (int d = 0; d < DIM; ++d)
    for (int m = 1; m < FIELD_MODES; ++m)
      size = greater(size, magnitude(cell->field[d][m]) * per_mean_area(&cell->where, d));
  return size;
}

static void run_divergence(const pd_job *job, const pd_box *tile, void *workspace,
                           pd_report *report) {
  (void)workspace;
  vec field = splat(report->field);
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    if (!any(used))
      continue;
    polynomials cell;
    load_cell(job, job->own, at, &cell);
    vec error = divergence_bound(job->mesh, &cell);
    for (int d = 0; d < DIM; ++d) {
      vec room[FACE_MODES];
      error = greater(
          jump_bound(&cell, d, upper_face(job->layout, cell.bundle, at.strip, d, 0, room)), error);
    }
    error = pick(used, lesser(error, splat(__builtin_inf())), splat(0));
    field = greater(pick(used, field_size(&cell), field), field);
    if (any(above(error, splat(report->divergence)))) {
      report->divergence = largest_lane(error);
      report->divergent_layout = job->layout;
      slot_of(at, first_lane(~above(splat(report->divergence), error)), report->divergent_slot);
    }
  }
  report->field = largest_lane(field);
}

#endif
