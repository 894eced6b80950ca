/* Step 1 of the paper, and how COS compares a cell with a neighbour. */
#ifndef PD_KERNELS_COS_COMPARE_H
#define PD_KERNELS_COS_COMPARE_H

#include "kernels/cos_lines.h"
#include "kernels/thermodynamics.h"

/* The tuned variant, compiled with the Radau rule, compares cells along an axis by their means over
 * the other axes. */
enum { TUNED = PD_RULE == PD_RULE_RADAU };

/* A neighbour this close to the cell's average, in the entropy norm squared, is smooth. */
static const double SMOOTH_THRESHOLD = 1e-8;

PD_INLINE bool compared(int axis, int mx, int my, int mz) {
  return !TUNED || pd_along(axis, mx, my, mz) == mx + my + mz;
}

/* The entropy Hessian at a cell's average, over the density, as a weighted sum of squares of
 * the density, the momentum relative to the average's flow, the field and the heat. */
typedef struct {
  vec velocity[3];
  vec field[3];
  vec kinetic; /* per mass */
  vec heat_of_density;
  vec density_weight;
  vec momentum_weight;
  vec field_weight;
  vec heat_weight;
} entropy_norm;

/* A general gas counts as the ideal one with the same p / (rho e). */
PD_INLINE void step1_entropy_hessian(const average *mean, entropy_norm *norm) {
  const vec inverse_internal = 1 / mean->internal;
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c) {
    norm->velocity[c] = mean->u[PD_MOMENTUM + c] * mean->inverse_density;
    norm->field[c] = mean->u[PD_FIELD + c];
  }
  norm->kinetic = 0.5 * dot(norm->velocity, norm->velocity);
  norm->heat_of_density = norm->kinetic - mean->internal * mean->inverse_density;
  norm->density_weight =
      mean->pressure * inverse_internal * mean->inverse_density * mean->inverse_density;
  norm->momentum_weight = inverse_internal * mean->inverse_density;
  norm->field_weight = inverse_internal;
  norm->heat_weight = inverse_internal * inverse_internal;
}

/* Turns a difference of conserved variables into those that the norm squares. */
PD_INLINE void to_norm_variables(const entropy_norm *norm, vec *u) {
  u[PD_ENERGY] += norm->heat_of_density * u[PD_DENSITY];
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c) {
    u[PD_ENERGY] -= norm->velocity[c] * u[PD_MOMENTUM + c];
    u[PD_ENERGY] -= norm->field[c] * u[PD_FIELD + c];
    u[PD_MOMENTUM + c] -= norm->velocity[c] * u[PD_DENSITY];
  }
}

PD_INLINE vec norm_squared(const entropy_norm *norm, const vec *u) {
  return norm->density_weight * (u[PD_DENSITY] * u[PD_DENSITY]) +
         norm->momentum_weight * dot(u + PD_MOMENTUM, u + PD_MOMENTUM) +
         norm->field_weight * dot(u + PD_FIELD, u + PD_FIELD) +
         norm->heat_weight * (u[PD_ENERGY] * u[PD_ENERGY]);
}

/* A mode of the difference between a cell and an average, in the norm's variables. */
PD_INLINE void deviation(const entropy_norm *norm, const polynomials *cell, cell_line line,
                         const vec *mean, int mx, int my, int mz, vec *u) {
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v) {
    u[v] = MAPPED ? line[v][mx + my + mz] : mode_of(cell, v, mx, my, mz);
    if (mx + my + mz == 0)
      u[v] -= mean[v];
  }
  to_norm_variables(norm, u);
}

/* A bundle with the averages of the gas `step` cells along an axis. That is the cell's own, unless
 * the job has a base: its own cells then hold only the departure from an equilibrium. */
PD_INLINE const vec *whole_gas(const pd_job *job, place at, int axis, int step, const vec *own,
                               vec *room) {
  const pd_layout *const layout = job->layout;
  if (job->base == NULL)
    return own;
  const vec *const bundle = bundle_at(layout, job->base, at);
  if (axis != LAST || step == 0)
    return bundle + step * layout->stride[axis] / LANES;
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const int c = pd_average_at(DIM, DEGREE, v);
    (void)shifted(layout, bundle + c, at.strip, step, 1, room + c);
  }
  return room;
}

typedef struct {
  average mean;
  vec level[PD_VARIABLES]; /* the average of the modes that are compared */
  entropy_norm norm;
  vec deviation[MODES][PD_VARIABLES];
} cos_cell;

/* What a cell learns from one neighbour. Where there is none, sigma and the jumps are 0. */
typedef struct {
  vec sigma;         /* the neighbour's distance from the cell's continuation, over `distance` */
  vec distance;      /* of the neighbour from the cell's average, squared */
  vec kinetic_share; /* of that */
  vec speed;         /* the larger signal speed */
  vec flow;          /* the larger speed of the gas along the axis */
  vec approach;      /* of the two gases */
  vec slower_wave;   /* of the two fast speeds */
  vec faster_wave;
  vec density_jump; /* these two over the cell's density */
  vec momentum_jump;
} comparison;

PD_INLINE void measure_roughness(const pd_node_rule *rule, const cos_cell *restrict own, int axis,
                                 int step, const polynomials *restrict neighbour, mask present,
                                 comparison *found) {
  vec from_average = splat(0);
  vec from_continuation = splat(0);
  vec kinetic = splat(0);
  cell_line line;
  find_lines(neighbour, axis, line);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    if (!compared(axis, mx, my, mz))
      continue;
    const double mean_square = 1.0 / ((2 * mx + 1) * (2 * my + 1) * (2 * mz + 1));
    const int l = pd_along(axis, mx, my, mz);
    vec u[PD_VARIABLES];
    deviation(&own->norm, neighbour, line, own->level, mx, my, mz, u);
    from_average += mean_square * norm_squared(&own->norm, u);
    kinetic += mean_square * own->norm.momentum_weight * dot(u + PD_MOMENTUM, u + PD_MOMENTUM);
    PD_UNROLL
    for (int extra = 0; extra <= DEGREE - mx - my - mz; ++extra) {
      const vec *const mode =
          own->deviation[pd_mode_index_with(DIM, DEGREE, axis, l + extra, mx, my, mz)];
      const double shift = extra == 0 ? 1 : rule->shift[l][l + extra] * (extra % 2 == 1 ? step : 1);
      PD_UNROLL_LINE
      for (int v = 0; v < PD_VARIABLES; ++v)
        u[v] -= shift * mode[v];
    }
    from_continuation += mean_square * norm_squared(&own->norm, u);
  }
  const mask rough = present & above(from_average, splat(SMOOTH_THRESHOLD));
  const vec inverse = 1 / from_average;
  found->sigma = pick(rough, from_continuation * inverse, splat(0));
  found->distance = from_average;
  found->kinetic_share = pick(rough, kinetic * inverse, splat(0));
}

/* An outflow side has no neighbour to compare with. */
PD_INLINE mask with_neighbour(const pd_job *job, place at, int axis, int step) {
  const int side = step > 0;
  const int edge = side == 0 ? 1 : job->layout->cells[axis] + (job->grid == PD_DUAL);
  if (!job->layout->at_boundary[axis][side] ||
      job->mesh->side[axis][side].boundary != POSDIV_OUTFLOW)
    return ~(mask){0};
  if (axis == LAST)
    return ~lanes_within(at.strip, edge, edge + 1);
  return (axis == 0 ? at.x : at.y) == edge ? (mask){0} : ~(mask){0};
}

/* The one along y, which the sweep reaches last. */
PD_INLINE const vec *untouched_neighbour(const pd_job *job, place at) {
  const vec *const bundle = bundle_at(job->layout, job->own, at);
  return DIM > 2 ? bundle + job->layout->stride[1] / LANES
                 : next_strip(job->layout, bundle, at.strip, 1);
}

/* A bundle is fetched a share for each neighbour, as a burst would stall the arithmetic. */
PD_INLINE void prefetch_share(const pd_layout *layout, const vec *bundle, int axis, int side) {
  enum { SHARE = (BUNDLE - 1) / (2 * DIM) + 1 };
  prefetch(layout, bundle, (2 * axis + side) * SHARE, SHARE);
}

PD_INLINE void compare_along(const pd_job *job, place at, mask used, const cos_cell *own, int axis,
                             comparison *sides, pd_report *report) {
  const vec own_wave = fast_speed_of(&own->mean, axis);
  const vec own_flow = own->norm.velocity[axis];
  PD_UNROLL
  for (int side = 0; side < 2; ++side) {
    const int step = 2 * side - 1;
    const mask present = used & with_neighbour(job, at, axis, step);
    vec room[BUNDLE];
    polynomials neighbour;
    average mean;
    prefetch_share(job->layout, untouched_neighbour(job, at), axis, side);
    load_beside(job, job->own, at, axis, step, room, &neighbour);
    vec gas_room[BUNDLE];
    const vec *const gas = whole_gas(job, at, axis, step, neighbour.bundle, gas_room);
    describe_average(job, gas, present, &mean, report);
    prefetch_share(job->layout, bundle_at(job->layout, job->output, at), axis, side);
    const vec wave = pick(present, fast_speed_of(&mean, axis), own_wave);
    const vec flow = pick(present, mean.u[PD_MOMENTUM + axis] * mean.inverse_density, own_flow);
    comparison *const found = sides + side;
    measure_roughness(job->rule, own, axis, step, &neighbour, present, found);
    found->speed = greater(magnitude(own_flow) + own_wave, magnitude(flow) + wave);
    found->flow = greater(magnitude(own_flow), magnitude(flow));
    found->approach = side == 0 ? flow - own_flow : own_flow - flow;
    found->slower_wave = lesser(wave, own_wave);
    found->faster_wave = greater(wave, own_wave);
    found->density_jump =
        pick(present, (mean.u[PD_DENSITY] - own->mean.u[PD_DENSITY]) * own->mean.inverse_density,
             splat(0));
    found->momentum_jump = pick(present,
                                (mean.u[PD_MOMENTUM + axis] - own->mean.u[PD_MOMENTUM + axis]) *
                                    own->mean.inverse_density,
                                splat(0));
  }
}

#endif
