/* Adds a host's increments to a grid's averages, or only checks what they would become. */
#ifndef PD_KERNELS_INCREMENT_H
#define PD_KERNELS_INCREMENT_H

#include "kernels/scalars.h"

/* Coefficient c of the increments, which have degree 0, `step` slots on along each axis. */
PD_INLINE vec increment_at(const pd_job *job, place at, int c, const int *step) {
  const pd_layout *const layout = job->donor_layout;
  const vec *const first =
      (const vec *)(job->donor + (DIM > 1 ? (at.x + step[0]) * layout->stride[0] : 0) +
                    (DIM > 2 ? (at.y + step[1]) * layout->stride[1] : 0) +
                    at.strip * layout->stride[LAST]);
  vec room;
  return *shifted(layout, first + c, at.strip, step[LAST], 1, &room);
}

/* That of a slot of the job's grid, or of the next along `beyond`. A dual slot takes the mean of
 * the primal ones that it overlaps. For a face that is the mean of a field which is linear between
 * the primal faces, and so has no divergence. */
PD_INLINE vec increment_of(const pd_job *job, place at, int c, int beyond) {
  if (job->grid == PD_PRIMAL)
    return increment_at(job, at, c, (const int[]){beyond == 0, beyond == 1, beyond == 2});
  vec sum[QUADRANTS];
  PD_UNROLL_LINE
  for (int q = 0; q < QUADRANTS; ++q)
    sum[q] = increment_at(job, at, c,
                          (const int[]){(beyond == 0) - (q & 1), (beyond == 1) - (q >> 1 & 1),
                                        (beyond == 2) - (q >> 2)});
  PD_UNROLL_LINE
  for (int half = QUADRANTS / 2; half > 0; half /= 2) {
    PD_UNROLL_LINE
    for (int q = 0; q < half; ++q)
      sum[q] += sum[q + half];
  }
  return sum[0] * (1.0 / QUADRANTS);
}

/* The moments of the linear field between a cell's faces. */
PD_INLINE void add_to_field(int d, vec lower, vec upper, vec *bundle) {
  bundle[pd_face_at(DIM, DEGREE, d)] += lower;
  if (DEGREE % 2 == 1 && DEGREE > 1)
    bundle[pd_inner_at(DIM, DEGREE, d)] += 0.5 * (upper + lower);
  if (DEGREE > 2)
    bundle[pd_inner_at(DIM, DEGREE, d) + pd_mode_index_with(DIM, DEGREE - 2, d, 1, 0, 0, 0)] +=
        0.5 * (upper - lower);
}

/* The output is own, or NULL for the check. */
static void run_increment(const pd_job *job, const pd_box *tile, void *workspace,
                          pd_report *report) {
  (void)workspace;
  FOR_PLACES (tile, at) {
    vec *const output =
        job->output == NULL ? NULL : (vec *)(job->output + offset_of(job->layout, at));
    vec mean[PD_VARIABLES];
    load_average(bundle_at(job->layout, job->own, at), mean);
    PD_UNROLL_LINE
    for (int v = 0; v < PD_VARIABLES; ++v) {
      if (!pd_constrained(DIM, v)) {
        mean[v] += increment_of(job, at, pd_fluid_at(DIM, 0, v), -1);
        continue;
      }
      const int d = v - PD_FIELD;
      const vec lower = increment_of(job, at, pd_face_at(DIM, 0, d), -1);
      const vec upper = increment_of(job, at, pd_face_at(DIM, 0, d), d);
      mean[v] += 0.5 * (upper + lower);
      if (output != NULL)
        add_to_field(d, lower, upper, output);
    }
    for (int s = 0; s < job->layout->scalars; ++s) {
      const vec amount = bundle_at(job->layout, job->own, at)[scalar_at(s)] +
                         increment_of(job, at, pd_fluid_at(DIM, 0, PD_VARIABLES + s), -1);
      if (output != NULL)
        output[scalar_at(s)] = amount;
      else if (job->grid == PD_DUAL)
        check_fraction(job, at, s, mean[PD_DENSITY], amount, report);
    }
    for (int v = 0; v < PD_VARIABLES && output != NULL; ++v)
      output[pd_average_at(DIM, DEGREE, v)] = mean[v];
    if (output == NULL)
      check_admissible(job, at, cells_of(job->layout, job->grid, at), mean[PD_DENSITY],
                       internal_of(job->gas, mean, 1 / mean[PD_DENSITY]), report);
  }
}

#endif
