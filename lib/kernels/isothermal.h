/* An isothermal gas has no equation for its energy. So that the stored one can still be read, it is
 * made anew from the other variables after each step. */
#ifndef PD_KERNELS_ISOTHERMAL_H
#define PD_KERNELS_ISOTHERMAL_H

#include "kernels/donor.h"

PD_INLINE vec isothermal_energy(const pd_job *job, const vec *u) {
  return job->gas->sound_squared * u[PD_DENSITY] +
         0.5 * (dot(u + PD_MOMENTUM, u + PD_MOMENTUM) / u[PD_DENSITY] +
                dot(u + PD_FIELD, u + PD_FIELD));
}

/* Turns each line of nodes along an axis into its modes, in place and in mirrored pairs. */
static void find_modes_along(const pd_node_rule *rule, int axis, vec *values) {
  const int stride = PD_POWER(LINE, LAST - axis);
  for (int line = 0; line < NODES / LINE; ++line) {
    vec *const first = values + line / stride * stride * LINE + line % stride;
    vec nodes[LINE];
    folded sums;
    for (int i = 0; i < LINE; ++i)
      nodes[i] = first[i * stride];
    fold(nodes, &sums);
    for (int m = 0; m <= DEGREE; ++m) {
      vec mode = m % 2 == 0 ? rule->mode[m][0] * sums.even[0] : splat(0);
      for (int j = 1; j < HALF; ++j)
        mode += rule->mode[m][j] * (m % 2 == 0 ? sums.even[j] : sums.odd[j]);
      first[m * stride] = mode;
    }
  }
}

/* The output is own. */
static void run_isothermal(const pd_job *job, const pd_box *tile, void *workspace,
                           pd_report *report) {
  stage_workspace *const work = workspace;
  vec *const values = work->total_pressure;
  spread_node_tables(job->rule, &work->node_tables);
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    if (!any(used))
      continue;
    polynomials cell;
    vec u[PD_VARIABLES];
    load_cell(job, job->own, at, &cell);
    (void)find_point_values(job, &cell, used, work, report);
    for (int n = 0; n < NODES; ++n) {
      node_state(&work->nodes, n, u);
      values[n] = pick(used, isothermal_energy(job, u), splat(0));
    }
    vec mean = {0};
    if (MAPPED)
      mean = node_mean(&work->node_tables, values);
    for (int d = 0; d < DIM; ++d)
      find_modes_along(job->rule, d, values);
    load_average(cell.bundle, u);
    if (!MAPPED)
      mean = values[0];
    values[0] = greater(pick(used, isothermal_energy(job, u), splat(0)), mean);
    vec *energy =
        (vec *)(job->output + offset_of(job->layout, at)) + pd_fluid_at(DIM, DEGREE, PD_ENERGY);
    PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
      *energy++ = values[(mx * ROWS + my) * PLANES + mz];
  }
}

#endif
