/* The end of step 6 on a mapped mesh: from what a target is given to its coefficients. */
#ifndef PD_KERNELS_MAPPED_TARGET_H
#define PD_KERNELS_MAPPED_TARGET_H

#include "kernels/mapped_stage.h"

typedef struct {
  geometry where;
  const vec *sums;
  int azimuth;
  vec density;
  vec work[MODES]; /* what the energy gains with the angular momentum's correction */
} mapped_target;

PD_INLINE void describe_target(const pd_job *job, place at, const vec *sums, mapped_target *to) {
  to->where = geometry_of(job->layout, job->grid, at);
  follow_stage(job, &to->where);
  to->sums = sums;
  to->azimuth = pd_azimuth(job->mesh);
}

/* Takes out the force that the nodes make of a uniform pressure, which is truncation error. */
PD_INLINE void remove_force_at_rest(const mapped_target *to, double tau, int axis, vec *moments) {
  pd_mode_factors factors;
  load_mode_factors(&to->where, METRIC_AT(area_mode[axis]), &factors);
  PD_UNROLL_LINE
  for (int m = 0; m <= DEGREE && MAPPED; ++m)
    factors.along[axis][m] =
        METRIC(&to->where, axis, at_rest[m]) * (tau * to->sums[TOTAL_PRESSURE]);
  PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
    moments[pd_mode_index(DIM, DEGREE, mx, my, mz)] -= pd_mode_product(DIM, &factors, mx, my, mz);
}

/* The momentum along phi takes up what its angular momentum lacks by quadrature, in its slopes, and
 * the energy follows. In a dual cell on a wall the slope along the radius holds none. The quadratic
 * mode stands in on an inner wall, and the mean on an outer one; the other way round, a cold disc
 * is unstable. */
PD_NOINLINE void complete_rotation(mapped_target *restrict to, vec *restrict modes) {
  vec levers[MODES];
  find_levers(&to->where, levers);
  const vec held = modes[0] * levers[0] + pd_sum_beyond_mean(MODES, modes, levers);
  const vec amount = to->sums[ANGULAR_MOMENTUM] - held;
  const mask on_wall = folded_along_radius(&to->where) & above(magnitude(levers[0]), splat(0));
  __builtin_memset(to->work, 0, sizeof to->work);
  add_angular_momentum(levers, on_wall, amount, to->work);
  const mask inner = on_wall & above(METRIC(&to->where, 0, inwards), splat(0));
  if (any(inner) && DEGREE > 1) {
    const int quadratic = pd_mode_index_with(DIM, DEGREE, 0, DEGREE > 1 ? 2 : 1, 0, 0, 0);
    for (int m = 0; m < MODES; ++m)
      to->work[m] = pick(inner, m == quadratic ? amount / levers[m] : splat(0), to->work[m]);
  }
  const vec velocity = modes[0] / to->density;
  PD_UNROLL
  for (int m = 0; m < MODES; ++m) {
    modes[m] += to->work[m];
    to->work[m] *= velocity;
  }
}

/* From what a variable that is not constrained is given to its stored coefficients. The
 * variables must come in their order. */
PD_INLINE void solve_target(mapped_target *restrict to, double tau, int v, vec *restrict modes) {
  PD_UNROLL_LINE
  for (int axis = 0; axis < CURVED_AXES; ++axis)
    if (v == PD_MOMENTUM + axis && to->azimuth > axis)
      remove_force_at_rest(to, tau, axis, modes);
  pd_solver solver;
  load_solver(&to->where, PD_BY_VOLUME, &solver);
  pd_solve_upper(DIM, DEGREE * MAPPED, &solver, true, modes);
  if (v == PD_DENSITY)
    to->density = modes[0];
  if (v > PD_MOMENTUM && v < PD_FIELD && v == PD_MOMENTUM + to->azimuth)
    complete_rotation(to, modes);
  if (v != PD_ENERGY || to->azimuth < 0)
    return;
  PD_UNROLL
  for (int m = 1; m < MODES; ++m)
    modes[m] += to->work[m];
}

#endif
