/* Steps 1 and 2 of the paper: convex oscillation suppression, as doc/method.md reconstructs it. */
#ifndef PD_KERNELS_COS_H
#define PD_KERNELS_COS_H

#include "kernels/thermodynamics.h"

#include <math.h>

/* The tuned variant, compiled with the Radau rule, compares cells along an axis by their means over
 * the other axes, and damps by degree. */
enum { TUNED = PD_RULE == PD_RULE_RADAU };

/* A neighbour this close to the cell's average, in the entropy norm squared, is smooth. */
static const double SMOOTH_THRESHOLD = 1e-8;

/* The tuned variant damps this many times more where that distance is well past STRONG_JUMP. */
static const double STRONG_DAMPING = 30;
static const double STRONG_JUMP = 100;

/* And it damps the density this many times more than the other variables. */
static const double DENSITY_DAMPING = 4;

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
PD_INLINE void deviation(const entropy_norm *norm, const polynomials *cell, const vec *mean, int mx,
                         int my, int mz, vec *u) {
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v)
    u[v] = mx + my + mz == 0 ? mode_of(cell, v, 0, 0, 0) - mean[v] : mode_of(cell, v, mx, my, mz);
  to_norm_variables(norm, u);
}

typedef struct {
  average mean;
  entropy_norm norm;
  vec deviation[MODES][PD_VARIABLES];
} cos_cell;

/* sigma without its constant: how far the neighbour is from the cell's continuation into it,
 * relative to how far it is from the cell's average. */
PD_INLINE vec roughness(const pd_node_rule *rule, const cos_cell *restrict own, int axis, int step,
                        const polynomials *restrict neighbour) {
  vec from_average = splat(0);
  vec from_continuation = splat(0);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    if (!compared(axis, mx, my, mz))
      continue;
    const double mean_square = 1.0 / ((2 * mx + 1) * (2 * my + 1) * (2 * mz + 1));
    const int l = pd_along(axis, mx, my, mz);
    vec u[PD_VARIABLES];
    deviation(&own->norm, neighbour, own->mean.u, mx, my, mz, u);
    from_average += mean_square * norm_squared(&own->norm, u);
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
  const vec sigma = TUNED ? from_continuation * (STRONG_JUMP + STRONG_DAMPING * from_average) /
                                (from_average * (STRONG_JUMP + from_average))
                          : from_continuation / from_average;
  return pick(above(from_average, splat(SMOOTH_THRESHOLD)), sigma, splat(0));
}

/* An outflow side has no neighbour to compare with. */
PD_INLINE mask with_neighbour(const pd_job *job, place at, int axis, int step) {
  const int side = step > 0;
  const int edge = side == 0 ? 1 : job->layout->cells[axis] + (job->grid == PD_DUAL);
  if (!pd_mesh_at_boundary(job->mesh, axis, side) ||
      job->mesh->side[axis][side].boundary != POSDIV_OUTFLOW)
    return ~(mask){0};
  if (axis == LAST)
    return ~lanes_within(at.block, edge, edge + 1);
  return (axis == 0 ? at.x : at.y) == edge ? (mask){0} : ~(mask){0};
}

/* A record is fetched a share for each neighbour, as a burst would stall the arithmetic. */
PD_INLINE void prefetch_share(const vec *record, int axis, int side) {
  enum { SHARE = (RECORD - 1) / (2 * DIM) + 1 };
  prefetch(record, (2 * axis + side) * SHARE, SHARE);
}

PD_INLINE vec damping_along(const pd_job *job, place at, mask used, const cos_cell *own, int axis,
                            pd_report *report) {
  const vec own_speed = signal_speed(&own->mean, axis);
  vec sides[2];
  PD_UNROLL
  for (int side = 0; side < 2; ++side) {
    const int step = 2 * side - 1;
    const mask present = used & with_neighbour(job, at, axis, step);
    vec room[RECORD];
    polynomials neighbour;
    average mean;
    prefetch_share(next_block(job->layout, record_at(job->layout, job->own, at), at.block, 1), axis,
                   side);
    load_beside(job, job->own, at, axis, step, room, &neighbour);
    describe_average(job, neighbour.record, present, &mean, report);
    const vec speed = greater(own_speed, signal_speed(&mean, axis));
    prefetch_share(record_at(job->layout, job->output, at), axis, side);
    sides[side] =
        pick(present, speed * roughness(job->rule, own, axis, step, &neighbour), splat(0));
  }
  return (sides[0] + sides[1]) * (job->damping / job->mesh->spacing[axis]);
}

/* The paper's form: one factor for all the fluid's modes. One below round-off is 0, as subnormal
 * modes would be slow on many processors. */
PD_INLINE void damp_evenly(const polynomials *cell, vec exponent, vec *restrict output) {
  vec factor = splat(1);
  for (int lane = 0; lane < LANES; ++lane)
    if (exponent[lane] > 0)
      factor[lane] = exponent[lane] < 36 ? exp(-exponent[lane]) : 0;
  for (int c = 0; c < pd_face_at(DIM, DEGREE, 0); ++c)
    output[c] = c % MODES == 0 ? cell->record[c] : factor * cell->record[c];
}

/* One mode in the tuned form. The constrained field stays, so its part of the energy does too. The
 * density is damped further, at fixed velocity and heat: no wave carries such ripples away. */
PD_INLINE void damp_mode(const entropy_norm *norm, vec factor, vec density_factor, vec *u) {
  const vec further = (density_factor - factor) * u[PD_DENSITY];
  vec kept = splat(0);
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    kept += norm->field[d] * u[PD_FIELD + d];
  u[PD_DENSITY] *= density_factor;
  u[PD_ENERGY] = kept + factor * (u[PD_ENERGY] - kept) + norm->kinetic * further;
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c) {
    u[PD_MOMENTUM + c] = factor * u[PD_MOMENTUM + c] + norm->velocity[c] * further;
    u[PD_FIELD + c] *= factor;
  }
}

/* The rate falls with the square of a mode's degree, since the scheme's own dissipation grows with
 * it. The factors are implicit Euler steps, which need no exponential. */
PD_INLINE void damp_by_degree(const polynomials *cell, const entropy_norm *norm, vec exponent,
                              vec *restrict output) {
  vec factor[DEGREE + 1];
  vec density_factor[DEGREE + 1];
  PD_UNROLL
  for (int n = 1; n <= DEGREE; ++n) {
    factor[n] = (double)(n * n) / ((double)(n * n) + exponent);
    density_factor[n] = (double)(n * n) / ((double)(n * n) + DENSITY_DAMPING * exponent);
  }
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz) {
    const int n = mx + my + mz;
    vec u[PD_VARIABLES];
    PD_UNROLL_LINE
    for (int v = 0; v < PD_VARIABLES; ++v)
      u[v] = mode_of(cell, v, mx, my, mz);
    if (n > 0)
      damp_mode(norm, factor[n], density_factor[n], u);
    PD_UNROLL_LINE
    for (int v = 0; v < PD_VARIABLES; ++v)
      if (!pd_constrained(DIM, v))
        output[pd_fluid_at(DIM, DEGREE, v) + pd_mode_index(DIM, DEGREE, mx, my, mz)] = u[v];
  }
}

PD_INLINE void step2_suppress_oscillations(const pd_job *job, place at, mask used, vec *output,
                                           pd_report *report) {
  polynomials cell;
  cos_cell own;
  load_cell(job, job->own, at, &cell);
  describe_average(job, cell.record, used, &own.mean, report);
  step1_entropy_hessian(&own.mean, &own.norm);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
    if (compared(0, mx, my, mz) || compared(1, mx, my, mz) || compared(2, mx, my, mz))
      deviation(&own.norm, &cell, own.mean.u, mx, my, mz,
                own.deviation[pd_mode_index(DIM, DEGREE, mx, my, mz)]);
  vec exponent = splat(0);
  PD_UNROLL
  for (int d = 0; d < DIM; ++d)
    exponent += damping_along(job, at, used, &own, d, report);
  if (TUNED)
    damp_by_degree(&cell, &own.norm, exponent, output);
  else
    damp_evenly(&cell, exponent, output);
}

static void run_cos(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  (void)workspace;
  FOR_PLACES (tile, at) {
    const vec *const record = record_at(job->layout, job->own, at);
    vec *const output = (vec *)(job->output + offset_of(job->layout, at));
    const mask used = cells_of(job->layout, job->grid, at);
    if (any(used))
      step2_suppress_oscillations(job, at, used, output, report);
    PD_UNROLL
    for (int c = pd_face_at(DIM, DEGREE, 0); c < RECORD; ++c)
      output[c] = record[c];
  }
}

#endif
