/* The largest signal speeds and the least density and pressure of a grid's averages. */
#ifndef PD_KERNELS_SURVEY_H
#define PD_KERNELS_SURVEY_H

#include "kernels/thermodynamics.h"

static void run_survey(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  (void)workspace;
  const vec infinity = splat(__builtin_inf());
  vec speed[DIM] = {{0}};
  vec density = splat(report->min_density);
  vec pressure = splat(report->min_pressure);
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    if (!any(used))
      continue;
    average mean;
    describe_average(job, record_at(job->layout, job->own, at), used, &mean, report);
    check_admissible(job, at, used, mean.u[PD_DENSITY], mean.internal, report);
    density = lesser(density, pick(used, mean.u[PD_DENSITY], infinity));
    pressure = lesser(pressure, pick(used, mean.pressure, infinity));
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d)
      speed[d] = greater(speed[d], pick(used, signal_speed(&mean, d), splat(0)));
  }
  report->min_density = -largest_lane(-density);
  report->min_pressure = -largest_lane(-pressure);
  for (int d = 0; d < DIM; ++d)
    report->speed[d] = largest_lane(greater(speed[d], splat(report->speed[d])));
}

#endif
