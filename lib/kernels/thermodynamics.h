/* Pressure and signal speeds on vectors. */
#ifndef PD_KERNELS_THERMODYNAMICS_H
#define PD_KERNELS_THERMODYNAMICS_H

#include "kernels/load.h"

/* Asks the host's equation of state, in batches, about `count` vectors. Unused lanes repeat a used
 * one, so that the host sees only real states. `sound_squared` may be NULL. */
PD_NOINLINE void ask_gas(const pd_job *job, mask used, int count, const vec *density,
                         const vec *internal, vec *pressure, vec *sound_squared,
                         pd_report *report) {
  enum { BATCH = 128 / LANES };
  const int lane = first_lane(used);
  for (int first = 0; first < count; first += BATCH) {
    const int size = count - first < BATCH ? count - first : BATCH;
    vec asked[2][BATCH];
    for (int i = 0; i < size; ++i) {
      asked[0][i] = pick(used, density[first + i], splat(density[first + i][lane]));
      asked[1][i] = pick(used, internal[first + i], splat(internal[first + i][lane]));
      pressure[first + i] = splat(0);
      if (sound_squared != NULL)
        sound_squared[first + i] = splat(0);
    }
    if (report->status == POSDIV_OK && any(used))
      report->status =
          pd_gas_pressure(job->gas, (size_t)size * LANES, (const double *)asked[0],
                          (const double *)asked[1], (double *)(pressure + first),
                          sound_squared == NULL ? NULL : (double *)(sound_squared + first));
  }
}

/* The fast speed along a direction, from squares: of the sound speed, of the Alfven speed and of
 * its component along that direction. */
PD_INLINE vec fast_speed(vec sound, vec alfven, vec alfven_along) {
  const vec sum = sound + alfven;
  return root(0.5 * (sum + root(greater(sum * sum - 4 * sound * alfven_along, splat(0)))));
}

typedef struct {
  vec u[PD_VARIABLES];
  vec inverse_density;
  vec internal;
  vec pressure;
  vec sound_squared;
} average;

PD_INLINE void describe_average(const pd_job *job, const vec *bundle, mask used, average *mean,
                                pd_report *report) {
  load_average(bundle, mean->u);
  mean->inverse_density = 1 / mean->u[PD_DENSITY];
  mean->internal = internal_of(job->gas, mean->u, mean->inverse_density);
  if (job->gas->eos != NULL) {
    vec state[4] = {mean->u[PD_DENSITY], mean->internal};
    ask_gas(job, used, 1, &state[0], &state[1], &state[2], &state[3], report);
    mean->pressure = state[2];
    mean->sound_squared = state[3];
    return;
  }
  mean->pressure = (job->gas->gamma - 1) * mean->internal;
  mean->sound_squared =
      (pd_is_isothermal(job->gas) ? 1 : job->gas->gamma) * mean->pressure * mean->inverse_density;
}

PD_INLINE vec fast_speed_of(const average *mean, int axis) {
  const vec *const field = mean->u + PD_FIELD;
  return fast_speed(mean->sound_squared, dot(field, field) * mean->inverse_density,
                    field[axis] * field[axis] * mean->inverse_density);
}

PD_INLINE vec signal_speed(const average *mean, int axis) {
  return magnitude(mean->u[PD_MOMENTUM + axis] * mean->inverse_density) + fast_speed_of(mean, axis);
}

PD_INLINE void note_inadmissible(const pd_job *job, place at, mask bad, vec density, vec internal,
                                 pd_report *report) {
  const int lane = first_lane(bad);
  report->inadmissible = true;
  report->bad_layout = job->layout;
  report->bad_grid = job->grid;
  slot_of(at, lane, report->bad_slot);
  report->bad_density = density[lane];
  report->bad_internal = internal[lane];
}

/* Notes the first of the `used` lanes whose average is not admissible. */
PD_INLINE void check_admissible(const pd_job *job, place at, mask used, vec density, vec internal,
                                pd_report *report) {
  const mask finite = above(splat(__builtin_inf()), density + internal);
  const mask bad = used & ~(above(lesser(density, internal), splat(0)) & finite);
  if (any(bad) && !report->inadmissible)
    note_inadmissible(job, at, bad, density, internal, report);
}

#endif
