/* The largest signal speeds and the least density and pressure of a grid's averages. */
#ifndef PD_KERNELS_SURVEY_H
#define PD_KERNELS_SURVEY_H

#include "kernels/thermodynamics.h"

/* The vector form of pd_raise_signal_speeds. */
PD_INLINE void raise_speeds(const average *mean, const double *per_length, mask used, vec *speed) {
  vec by_axes = splat(0);
  vec by_flow = splat(0);
  double finest = 0;
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const vec along = signal_speed(mean, d);
    const vec flow = mean->u[PD_MOMENTUM + d] * mean->inverse_density * per_length[d];
    speed[d] = greater(speed[d], pick(used, along, splat(0)));
    by_axes += (along * per_length[d]) * (along * per_length[d]);
    by_flow += flow * flow;
    finest = per_length[d] > finest ? per_length[d] : finest;
  }
  const vec fastest = root(mean->sound_squared +
                           dot(mean->u + PD_FIELD, mean->u + PD_FIELD) * mean->inverse_density);
  const vec rate = lesser(root(by_axes), root(by_flow) + fastest * finest);
  speed[PD_CROSSING_RATE] = greater(speed[PD_CROSSING_RATE], pick(used, rate, splat(0)));
}

static void run_survey(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  (void)workspace;
  const vec infinity = splat(__builtin_inf());
  vec speed[PD_SPEEDS] = {{0}};
  vec density = splat(report->min_density);
  vec pressure = splat(report->min_pressure);
  double per_length[DIM];
  for (int d = 0; d < DIM; ++d)
    per_length[d] = 1 / job->mesh->spacing[d];
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    if (!any(used))
      continue;
    average mean;
    describe_average(job, bundle_at(job->layout, job->own, at), used, &mean, report);
    check_admissible(job, at, used, mean.u[PD_DENSITY], mean.internal, report);
    density = lesser(density, pick(used, mean.u[PD_DENSITY], infinity));
    pressure = lesser(pressure, pick(used, mean.pressure, infinity));
    raise_speeds(&mean, per_length, used, speed);
  }
  report->min_density = -largest_lane(-density);
  report->min_pressure = -largest_lane(-pressure);
  for (int d = 0; d < PD_SPEEDS; ++d)
    report->speed[d] = largest_lane(greater(speed[d], splat(report->speed[d])));
}

#endif
