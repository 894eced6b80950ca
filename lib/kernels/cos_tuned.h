/* The tuned COS's damping. doc/method.md says what each part is for. */
#ifndef PD_KERNELS_COS_TUNED_H
#define PD_KERNELS_COS_TUNED_H

#include "kernels/cos_compare.h"

/* A jump in velocity of this Mach number, squared, is half weak and half strong. */
static const double STRONG_MACH = 0.25;

/* A strong jump is damped this many times as fast as the slopes of a weak one. */
static const double STRONG_DAMPING = 6;

/* At a weak jump the density is damped this many times as fast as the rest. */
static const double DENSITY_DAMPING = 3;

/* A strong shock that creeps over the mesh is widened, from the first of these Mach numbers,
 * squared, and fully from the second. It creeps below CREEPING of the signal speed, and not above
 * twice that. */
static const double WIDENED_FROM = 1;
static const double WIDENED_FULLY = 8;
static const double CREEPING = 0.125;

/* The widening's largest rate over the signal rate, and the strong damping's at which it has half.
 */
static const double WIDENING = 128;
static const double HALF_WIDENED = 0.012;

PD_INLINE vec within_unit(vec value) {
  return lesser(greater(value, splat(0)), splat(1));
}

/* A wave has as much kinetic energy as other. A vortex has mostly kinetic, and an atmosphere or a
 * weak contact almost none: only the flow carries those, so it alone sets their rate. */
PD_INLINE vec carrying_speed(const comparison *face) {
  const vec balance = 8 * face->kinetic_share * (1 - face->kinetic_share);
  const vec wavelike = within_unit(greater(balance, face->distance) - 0.5);
  return face->flow + wavelike * (face->speed - face->flow);
}

PD_INLINE vec widening_at(const pd_job *job, const comparison *face) {
  const vec approach = greater(face->approach, splat(0));
  const vec squeeze =
      approach * approach / (approach * approach + face->faster_wave * face->faster_wave);
  const vec rough = STRONG_DAMPING * job->cos_constant * face->sigma;
  return face->speed * squeeze * rough / (rough + HALF_WIDENED);
}

/* The shock's speed is div(rho u) / |grad rho|, from the neighbours' averages. */
PD_INLINE vec widening(const pd_job *job, const geometry *cells, const comparison *faces) {
  vec outflow = splat(0);
  vec steepness = splat(0);
  vec speed = splat(0);
  vec rate = splat(0);
  for (int d = 0; d < DIM; ++d) {
    const comparison *const sides = faces + 2 * d;
    const vec per_length = job->length / job->mesh->spacing[d] * narrowing(cells, d);
    const vec slope = per_length * (sides[1].density_jump - sides[0].density_jump);
    outflow += per_length * (sides[1].momentum_jump - sides[0].momentum_jump);
    steepness += slope * slope;
    speed = greater(speed, greater(sides[0].speed, sides[1].speed));
    rate += per_length * mirrored_sum(widening_at(job, sides), widening_at(job, sides + 1));
  }
  return WIDENING * rate *
         within_unit(2 - magnitude(outflow) / (CREEPING * speed * root(steepness)));
}

typedef struct {
  vec weak; /* both times the length */
  vec strong;
} damping;

PD_INLINE damping find_damping(const pd_job *job, const geometry *cells, mask used,
                               const comparison *faces) {
  vec mach = splat(0);
  damping sum = {splat(0), splat(0)};
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const comparison *const sides = faces + 2 * d;
    const vec below = sides[0].approach / sides[0].slower_wave;
    const vec beyond = sides[1].approach / sides[1].slower_wave;
    const vec per_length = job->length / job->mesh->spacing[d] * narrowing(cells, d);
    mach = greater(mach, greater(below * below, beyond * beyond));
    sum.weak += per_length * mirrored_sum(sides[0].sigma * carrying_speed(sides),
                                          sides[1].sigma * carrying_speed(sides + 1));
    sum.strong +=
        per_length * mirrored_sum(sides[0].sigma * sides[0].speed, sides[1].sigma * sides[1].speed);
  }
  const vec strong = mach / (mach + STRONG_MACH);
  sum.weak *= job->cos_constant * (1 - strong);
  sum.strong *= STRONG_DAMPING * job->cos_constant * strong;
  const vec widened = within_unit((mach - WIDENED_FROM) * (1 / (WIDENED_FULLY - WIDENED_FROM)));
  const mask creeping = used & above(widened, splat(0));
  if (any(creeping))
    sum.strong = pick(creeping, sum.strong + widened * widening(job, cells, faces), sum.strong);
  return sum;
}

/* The field stays, so its part of the energy does too. The density is damped further, at fixed
 * velocity and heat: no wave carries such ripples away. */
PD_INLINE void damp_mode(const entropy_norm *norm, vec factor, vec density_factor, vec *u) {
  const vec further = (density_factor - factor) * u[PD_DENSITY];
  const vec kept = dot(norm->field, u + PD_FIELD);
  u[PD_DENSITY] *= density_factor;
  u[PD_ENERGY] = kept + factor * (u[PD_ENERGY] - kept) + norm->kinetic * further;
  PD_UNROLL_LINE
  for (int c = 0; c < 3; ++c)
    u[PD_MOMENTUM + c] = factor * u[PD_MOMENTUM + c] + norm->velocity[c] * further;
}

/* The weak rate falls with the square of a mode's degree, since the scheme's own dissipation grows
 * with it. The factors are implicit Euler steps, which need no exponential. */
PD_INLINE void damp_tuned(const polynomials *cell, const entropy_norm *norm, damping by,
                          vec *restrict output) {
  vec factor[DEGREE + 1];
  vec density_factor[DEGREE + 1];
  PD_UNROLL
  for (int n = 1; n <= DEGREE; ++n) {
    factor[n] = 1 / (1 + by.strong + by.weak * (1.0 / (n * n)));
    density_factor[n] = 1 / (1 + by.strong + by.weak * (DENSITY_DAMPING / (n * n)));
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
        output[pd_fluid_at(DIM, DEGREE, v) + pd_mode_index(DIM, DEGREE, mx, my, mz)] =
            n > 0 ? u[v] : cell->bundle[pd_fluid_at(DIM, DEGREE, v)];
  }
}

#endif
