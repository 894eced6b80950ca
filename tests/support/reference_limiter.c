/* The paper's positivity limiter, with margins relative to the averages. */
#include "support/reference_nodes.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>

double ref_least_density(int count, const ref_point *points) {
  double least = INFINITY;
  for (int q = 0; q < count; ++q)
    least = fmin(least, points[q].limited.u[REF_RHO]);
  return least;
}

double ref_internal_margin(const ref_vector *mean) {
  const double internal = ref_internal_energy(mean);
  return fmin(internal, fmax(1e-13 * internal, 1e-15 * mean->u[REF_E]));
}

static double scaling(double mean, double least, double margin) {
  return least < margin ? (mean - margin) / (mean - least) : 1;
}

static bool enforce_positive_density(const ref_vector *mean, int count, ref_point *points) {
  const double rho = mean->u[REF_RHO];
  const double theta = scaling(rho, ref_least_density(count, points), 1e-13 * rho);
  for (int q = 0; q < count; ++q)
    points[q].limited.u[REF_RHO] = (1 - theta) * rho + theta * points[q].limited.u[REF_RHO];
  return theta < 1;
}

static bool enforce_positive_energy(const ref_vector *mean, int count, ref_point *points) {
  const double internal = ref_internal_energy(mean);
  double least = INFINITY;
  for (int q = 0; q < count; ++q)
    least = fmin(least, ref_internal_energy(&points[q].limited));
  const double theta = scaling(internal, least, ref_internal_margin(mean));
  for (int q = 0; q < count; ++q)
    for (int v = 0; v < REF_VARIABLES; ++v)
      points[q].limited.u[v] = (1 - theta) * mean->u[v] + theta * points[q].limited.u[v];
  return theta < 1;
}

/* Puts the divergence-free field back, at the same density, velocity and pressure. */
static void restore_field(int dimension, ref_point *point) {
  for (int v = REF_B; v < REF_B + dimension; ++v) {
    point->added_energy += (gsl_pow_2(point->plain.u[v]) - gsl_pow_2(point->limited.u[v])) / 2;
    point->limited.u[v] = point->plain.u[v];
  }
  point->limited.u[REF_E] += point->added_energy;
}

bool ref_limit_as_paper(int dimension, const ref_vector *mean, int count, ref_point *points) {
  const bool density_acted = enforce_positive_density(mean, count, points);
  const bool energy_acted = enforce_positive_energy(mean, count, points);
  for (int q = 0; q < count; ++q)
    restore_field(dimension, &points[q]);
  return density_acted || energy_acted;
}
