#include "terms/sources.h"

#include "block/layout.h"
#include "core/error.h"
#include "core/memory.h"
#include "mesh/geometry.h"
#include "terms/rotation.h"

#include <math.h>
#include <string.h>

/* Not finite if any value is not, and 0 only if all are. */
static double summed_size(size_t count, const double *values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (size_t i = 0; i < count; ++i)
    sum += fabs(values[i]);
  return sum;
}

static bool valid_rate(bool constrained, double rate) {
  return constrained ? rate == 0 : isfinite(rate);
}

static posdiv_status check_rates(const pd_source_batch *batch, double time, int v,
                                 const double *rates, const char *what) {
  const bool constrained = pd_constrained(batch->dimension, v);
  if (valid_rate(constrained, summed_size(batch->count, rates)))
    return POSDIV_OK;
  for (size_t i = 0; i < batch->count; ++i)
    if (!valid_rate(constrained, rates[i]))
      return PD_FAIL(POSDIV_ERROR_CALLBACK,
                     "the %s changes the %s at the rate %g at %s, time %g; %s", what,
                     pd_variable_name(POSDIV_CONSERVED, v), rates[i],
                     pd_point_label(batch->dimension, batch->points + i, batch->count).text, time,
                     constrained ? "only the induction equation may change that component"
                                 : "the rate must be finite");
  return POSDIV_OK;
}

posdiv_status pd_ask_gravity(const pd_source_batch *batch, double time, double *acceleration) {
  const pd_sources *const sources = batch->sources;
  memset(acceleration, 0, 3 * batch->count * sizeof *acceleration);
  const int code =
      sources->gravity(sources->gravity_context, time, batch->count, batch->points, acceleration);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the gravity callback returned %d at time %g", code,
                   time);
  for (int c = 0; c < 3; ++c)
    PD_TRY(check_rates(batch, time, PD_MOMENTUM + c, acceleration + (size_t)c * batch->count,
                       "gravity"));
  return POSDIV_OK;
}

static posdiv_status ask_source(const pd_source_batch *batch, double time, const double *gas,
                                double *rates, double *primitives) {
  const pd_sources *const sources = batch->sources;
  const size_t count = batch->count;
  memcpy(primitives, gas, PD_ENERGY * count * sizeof *gas);
  PD_TRY(pd_gas_pressure(batch->gas, count, gas, gas + PD_ENERGY * count,
                         primitives + PD_ENERGY * count, NULL));
  if (sources->comoving != NULL)
    pd_add_shear_flow(batch, primitives);
  const int code =
      sources->source(sources->source_context, time, count, batch->points, primitives, rates);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the source callback returned %d at time %g", code, time);
  for (int v = 0; v < PD_VARIABLES; ++v)
    PD_TRY(check_rates(batch, time, v, rates + (size_t)v * count, "source"));
  if (sources->comoving != NULL)
    pd_remove_shear_flow(batch, rates);
  return POSDIV_OK;
}

static posdiv_status ask_with_scalars(const pd_source_batch *batch, double time, const double *gas,
                                      double *rates) {
  const pd_fractions *const fractions = &batch->fractions;
  double point[PD_MAX_VARIABLES];
  double *const primitives =
      batch->count == 1 ? point
                        : pd_allocate(batch->count * (size_t)(PD_VARIABLES + fractions->scalars),
                                      sizeof *primitives, "the scalars that a source reads");
  if (primitives == NULL)
    return POSDIV_ERROR_MEMORY;
  fractions->find(fractions->context, fractions->first, batch->count,
                  primitives + PD_VARIABLES * batch->count);
  const posdiv_status status = ask_source(batch, time, gas, rates, primitives);
  if (primitives != point)
    pd_free(primitives);
  return status;
}

static void rates_of_gas(size_t count, const double *gas, double *rates) {
  for (size_t c = 0; c < 3; ++c) {
    const double *const velocity = gas + (PD_MOMENTUM + c) * count;
    double *const force = rates + (PD_MOMENTUM + c) * count;
#pragma omp simd
    for (size_t i = 0; i < count; ++i) {
      const size_t field = (PD_FIELD + c) * count + i;
      rates[PD_ENERGY * count + i] -=
          velocity[i] * (force[i] - 0.5 * velocity[i] * rates[i]) + gas[field] * rates[field];
      force[i] = (force[i] - velocity[i] * rates[i]) / gas[i];
    }
  }
}

void pd_conserved_rates(size_t count, const double *gas, double *rates) {
  for (size_t c = 0; c < 3; ++c) {
    const double *const velocity = gas + (PD_MOMENTUM + c) * count;
    double *const force = rates + (PD_MOMENTUM + c) * count;
#pragma omp simd
    for (size_t i = 0; i < count; ++i) {
      const size_t field = (PD_FIELD + c) * count + i;
      force[i] = gas[i] * force[i] + velocity[i] * rates[i];
      rates[PD_ENERGY * count + i] +=
          velocity[i] * (force[i] - 0.5 * velocity[i] * rates[i]) + gas[field] * rates[field];
    }
  }
}

posdiv_status pd_gas_rates(const pd_source_batch *batch, double time, const double *gas,
                           double *rates, double *room) {
  const size_t count = batch->count;
  memset(rates, 0, PD_VARIABLES * count * sizeof *rates);
  if (batch->sources->source != NULL) {
    PD_TRY(batch->fractions.scalars > 0 ? ask_with_scalars(batch, time, gas, rates)
                                        : ask_source(batch, time, gas, rates, room));
    rates_of_gas(count, gas, rates);
    pd_impose_isothermal(batch->gas, count, rates, rates + PD_ENERGY * count);
  }
  if (batch->sources->gravity != NULL) {
    PD_TRY(pd_ask_gravity(batch, time, room));
    for (size_t i = 0; i < 3 * count; ++i)
      rates[PD_MOMENTUM * count + i] += room[i];
  }
  if (batch->sources->frame != NULL)
    pd_add_frame_rates(batch, gas, rates);
  return POSDIV_OK;
}

double pd_unborne_rate(const pd_source_batch *batch, const double *gas, size_t i, int c,
                       double rate) {
  const size_t count = batch->count;
  const double *const velocity = gas + PD_MOMENTUM * count + i;
  double pull = 0;
  for (size_t around = 1; around < 3; ++around)
    if (c < batch->dimension && pd_bends(batch->coordinates, c, (int)around))
      pull += velocity[around * count] * velocity[around * count];
  return pull == 0
             ? rate
             : fmin(fabs(rate), fabs(rate + pull * pd_curvature_at(c, batch->points + i, count)));
}

double pd_gas_scale(int v, double density, double internal) {
  return v == PD_DENSITY ? density
         : v < PD_FIELD  ? sqrt(internal / density)
         : v < PD_ENERGY ? sqrt(internal)
                         : internal;
}
