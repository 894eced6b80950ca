#include "physics/gas.h"

#include "core/error.h"

#include <float.h>
#include <math.h>

enum { BATCH = 128, MAX_ITERATIONS = 200 };

typedef struct {
  double energy[BATCH]; /* per mass */
  double pressure[BATCH];
  double by_density[BATCH];
  double by_energy[BATCH];
} eos_batch;

static posdiv_status call_eos(const pd_gas *gas, size_t count, const double *density,
                              eos_batch *batch) {
  const int code = gas->eos(gas->context, count, density, batch->energy, batch->pressure,
                            batch->by_density, batch->by_energy);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the equation of state callback returned %d", code);
  for (size_t i = 0; i < count; ++i) {
    const bool asked_well = density[i] > 0 && batch->energy[i] > 0 && isfinite(batch->energy[i]);
    const bool finite = isfinite(batch->pressure[i] + batch->by_density[i] + batch->by_energy[i]);
    if (asked_well && !(finite && batch->pressure[i] > 0))
      return PD_FAIL(POSDIV_ERROR_CALLBACK,
                     "the equation of state gave pressure %g, with derivatives %g and %g, at "
                     "density %g and specific energy %g; it must be positive and finite",
                     batch->pressure[i], batch->by_density[i], batch->by_energy[i], density[i],
                     batch->energy[i]);
  }
  return POSDIV_OK;
}

bool pd_same_gas(const pd_gas *a, const pd_gas *b) {
  if (a->eos != NULL || b->eos != NULL)
    return a->eos == b->eos && a->context == b->context;
  return a->gamma == b->gamma && a->sound_squared == b->sound_squared;
}

void pd_impose_isothermal(const pd_gas *gas, size_t count, const double *density,
                          double *pressure) {
  for (size_t i = 0; i < count && pd_is_isothermal(gas); ++i)
    pressure[i] = gas->sound_squared * density[i];
}

static size_t batch_size(size_t first, size_t count) {
  return count - first < BATCH ? count - first : BATCH;
}

static posdiv_status pressure_by_callback(const pd_gas *gas, size_t count, const double *density,
                                          const double *internal, double *pressure,
                                          double *sound_squared) {
  eos_batch batch;
  for (size_t i = 0; i < count; ++i)
    batch.energy[i] = internal[i] / density[i];
  PD_TRY(call_eos(gas, count, density, &batch));
  for (size_t i = 0; i < count; ++i) {
    pressure[i] = batch.pressure[i];
    if (sound_squared == NULL)
      continue;
    sound_squared[i] =
        batch.by_density[i] + batch.pressure[i] / density[i] * batch.by_energy[i] / density[i];
    if (sound_squared[i] < 0 && batch.energy[i] > 0)
      return PD_FAIL(POSDIV_ERROR_CALLBACK,
                     "the equation of state gives the squared sound speed %g at density %g and "
                     "specific energy %g",
                     sound_squared[i], density[i], batch.energy[i]);
  }
  return POSDIV_OK;
}

posdiv_status pd_gas_pressure(const pd_gas *gas, size_t count, const double *density,
                              const double *internal, double *pressure, double *sound_squared) {
  if (gas->eos != NULL) {
    for (size_t i = 0; i < count; i += BATCH)
      PD_TRY(pressure_by_callback(gas, batch_size(i, count), density + i, internal + i,
                                  pressure + i, sound_squared == NULL ? NULL : sound_squared + i));
    return POSDIV_OK;
  }
  for (size_t i = 0; i < count; ++i) {
    const bool isothermal = pd_is_isothermal(gas);
    pressure[i] = isothermal ? gas->sound_squared * density[i] : (gas->gamma - 1) * internal[i];
    if (sound_squared != NULL)
      sound_squared[i] = isothermal ? gas->sound_squared : gas->gamma * pressure[i] / density[i];
  }
  return POSDIV_OK;
}

/* Newton's step where it stays inside the bracket, which it narrows, and a halving otherwise. */
static double next_energy(double energy, double excess, double slope, double *low, double *high) {
  *(excess > 0 ? high : low) = energy;
  const double newton = energy - excess / slope;
  if (newton > *low && newton < *high)
    return newton;
  return isinf(*high) ? 4 * energy : *low > 0 ? (*low + *high) / 2 : energy / 4;
}

/* Each point stops on its own, so that its result does not depend on the batch. */
static posdiv_status internal_by_callback(const pd_gas *gas, size_t count, const double *density,
                                          const double *pressure, double *internal) {
  eos_batch batch;
  double low[BATCH];
  double high[BATCH];
  for (size_t i = 0; i < count; ++i) {
    batch.energy[i] = pressure[i] / density[i];
    low[i] = 0;
    high[i] = INFINITY;
  }
  size_t unsettled = 0;
  for (int iteration = 0; iteration < MAX_ITERATIONS && unsettled < count; ++iteration) {
    PD_TRY(call_eos(gas, count, density, &batch));
    unsettled = count;
    for (size_t i = 0; i < count; ++i) {
      const double excess = batch.pressure[i] - pressure[i];
      if (fabs(excess) <= 2 * DBL_EPSILON * pressure[i] ||
          high[i] - low[i] <= 4 * DBL_EPSILON * low[i])
        continue;
      batch.energy[i] = next_energy(batch.energy[i], excess, batch.by_energy[i], &low[i], &high[i]);
      unsettled = i;
    }
  }
  if (unsettled < count)
    return PD_FAIL(POSDIV_ERROR_CALLBACK,
                   "the equation of state has no energy that gives pressure %g at density %g",
                   pressure[unsettled], density[unsettled]);
  for (size_t i = 0; i < count; ++i)
    internal[i] = density[i] * batch.energy[i];
  return POSDIV_OK;
}

posdiv_status pd_gas_internal(const pd_gas *gas, size_t count, const double *density,
                              const double *pressure, double *internal) {
  if (gas->eos != NULL) {
    for (size_t i = 0; i < count; i += BATCH)
      PD_TRY(
          internal_by_callback(gas, batch_size(i, count), density + i, pressure + i, internal + i));
    return POSDIV_OK;
  }
  for (size_t i = 0; i < count; ++i)
    internal[i] = pressure[i] / (gas->gamma - 1);
  return POSDIV_OK;
}
