#include "support/random.h"

#include <math.h>

gsl_rng *random_create(int seed) {
  gsl_rng *const random = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(random, (unsigned long)seed + 1);
  return random;
}

double random_signed(gsl_rng *random) {
  return 2 * gsl_rng_uniform(random) - 1;
}

double random_scale(gsl_rng *random, double low, double high) {
  return low * pow(high / low, gsl_rng_uniform(random));
}
