/* The positivity limiter of the Radau rule, as doc/method.md describes it. */
#include "support/reference_nodes.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>

static const double density_share = 0.25;
static const double internal_share = 0.5;
static const double full_shortfall = 0.25;

typedef struct {
  double mean;
  double least;
} spread;

static spread internal_energies(int count, const ref_point *points) {
  spread found = {0, INFINITY};
  for (int q = 0; q < count; ++q) {
    const double internal = ref_internal_energy(&points[q].limited);
    found.mean += points[q].cad_weight * internal;
    found.least = fmin(found.least, internal);
  }
  return found;
}

/* The total energy, as seen by an observer who moves with the average. */
static double energy_in_frame(const ref_vector *mean, const ref_vector *point) {
  const double rho = mean->u[REF_RHO];
  return point->u[REF_E] - ref_dot(mean->u + REF_M, point->u + REF_M) / rho +
         point->u[REF_RHO] * ref_dot(mean->u + REF_M, mean->u + REF_M) / (2 * rho * rho);
}

static bool thicken(const ref_vector *mean, int count, ref_point *points) {
  const double rho = mean->u[REF_RHO];
  const double least = ref_least_density(count, points);
  if (least >= density_share * rho)
    return false;
  for (int q = 0; q < count; ++q) {
    const double heat = energy_in_frame(mean, &points[q].limited);
    for (int v = REF_RHO; v < REF_B; ++v)
      points[q].limited.u[v] = mean->u[v] + (1 - density_share) * rho / (rho - least) *
                                                (points[q].limited.u[v] - mean->u[v]);
    points[q].limited.u[REF_E] += heat - energy_in_frame(mean, &points[q].limited);
  }
  return true;
}

/* The point, with its velocity and free field scaled towards the average's. */
static ref_vector calmed(int dimension, const ref_vector *mean, double scale, ref_vector point) {
  for (int v = REF_M; v < REF_E; ++v) {
    const double calm = mean->u[v] * (v < REF_B ? point.u[REF_RHO] / mean->u[REF_RHO] : 1);
    if (v < REF_B || v >= REF_B + dimension)
      point.u[v] = calm + scale * (point.u[v] - calm);
  }
  return point;
}

static void release_heat(int dimension, const ref_vector *mean, double wanted, int count,
                         ref_point *points) {
  double available = 0;
  for (int q = 0; q < count; ++q) {
    const ref_vector *const point = &points[q].limited;
    const ref_vector calm = calmed(dimension, mean, 0, *point);
    for (int v = REF_M; v < REF_E; ++v)
      available += points[q].cad_weight * gsl_pow_2(point->u[v] - calm.u[v]) / 2 /
                   (v < REF_B ? point->u[REF_RHO] : 1);
  }
  const double scale = sqrt(fmax(1 - wanted / available, 0));
  for (int q = 0; q < count; ++q)
    points[q].limited = calmed(dimension, mean, scale, points[q].limited);
}

static bool warm(int dimension, const ref_vector *mean, int count, ref_point *points) {
  const double margin = ref_internal_margin(mean);
  const double internal = ref_internal_energy(mean);
  spread now = internal_energies(count, points);
  if (now.least >= margin)
    return false;
  const double severity = fmin((margin - now.least) / (full_shortfall * internal), 1);
  const double kept = fmax(internal_share * gsl_pow_2(severity) * internal, margin);
  if (now.mean < kept) {
    release_heat(dimension, mean, kept - now.mean, count, points);
    now = internal_energies(count, points);
  }
  const double level = fmax(now.mean, fmax(kept / 2, margin));
  const double scale = fmin((level - margin) / (now.mean - now.least), 1);
  for (int q = 0; q < count; ++q) {
    const double before = ref_internal_energy(&points[q].limited);
    points[q].limited.u[REF_E] += level + scale * (before - now.mean) - before;
    points[q].added_energy = level - now.mean;
  }
  return true;
}

bool ref_limit_radau(int dimension, const ref_vector *mean, int count, ref_point *points) {
  const bool thin = thicken(mean, count, points);
  const bool cold = warm(dimension, mean, count, points);
  return thin || cold;
}
