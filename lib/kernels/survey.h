/* The largest signal speeds and the least density and pressure of a grid's averages. */
#ifndef PD_KERNELS_SURVEY_H
#define PD_KERNELS_SURVEY_H

#include "kernels/thermodynamics.h"

/* Turning through a radian counts as crossing this many cells along the radius. */
static const double CELLS_A_RADIAN = 4;

/* The rate at which the flow and Alfven waves turn in curved coordinates, and so epicycles do. */
PD_INLINE vec turning_rate(posdiv_coordinates coordinates, const geometry *cells,
                           const average *mean) {
  vec squares = splat(0);
  for (int axis = 0; axis < CURVED_AXES; ++axis) {
    vec curvature = METRIC(cells, axis, bend[CENTRE * MAPPED]) / METRIC(cells, axis, size);
    if (axis > 0)
      curvature *= METRIC(cells, 0, area[axis][CENTRE * MAPPED]) / METRIC(cells, 0, size);
    for (int c = axis + 1; c < 3; ++c)
      if (pd_bends(coordinates, axis, c))
        squares += curvature * curvature * mean->inverse_density *
                   (mean->u[PD_MOMENTUM + c] * mean->u[PD_MOMENTUM + c] * mean->inverse_density +
                    mean->u[PD_FIELD + c] * mean->u[PD_FIELD + c]);
  }
  return root(squares);
}

/* The vector form of pd_raise_signal_speeds. */
PD_INLINE void raise_speeds(const average *mean, const double *per_spacing, const geometry *cells,
                            vec turning, mask used, vec *speed) {
  vec by_axes = splat(0);
  vec by_flow = splat(0);
  vec finest = splat(0);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const vec along = signal_speed(mean, d);
    const vec per_length = per_spacing[d] * narrowing(cells, d);
    const vec flow = mean->u[PD_MOMENTUM + d] * mean->inverse_density * per_length;
    speed[d] = greater(speed[d], pick(used, along * narrowing(cells, d), splat(0)));
    by_axes += (along * per_length) * (along * per_length);
    by_flow += flow * flow;
    finest = greater(per_length, finest);
  }
  const vec fastest = root(mean->sound_squared +
                           dot(mean->u + PD_FIELD, mean->u + PD_FIELD) * mean->inverse_density);
  vec rate = lesser(root(by_axes), root(by_flow) + fastest * finest);
  if (MAPPED) {
    rate = greater(rate, CELLS_A_RADIAN * turning);
    speed[0] = greater(speed[0], pick(used, CELLS_A_RADIAN / per_spacing[0] * turning, splat(0)));
  }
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
    const geometry cells = geometry_of(job->layout, job->grid, at);
    raise_speeds(&mean, per_length, &cells,
                 MAPPED ? turning_rate(job->mesh->coordinates, &cells, &mean) : splat(0), used,
                 speed);
  }
  report->min_density = -largest_lane(-density);
  report->min_pressure = -largest_lane(-pressure);
  for (int d = 0; d < PD_SPEEDS; ++d)
    report->speed[d] = largest_lane(greater(speed[d], splat(report->speed[d])));
}

#endif
