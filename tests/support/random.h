/* Seeded random numbers that are the same on every platform. */
#ifndef TEST_RANDOM_H
#define TEST_RANDOM_H

#include <gsl/gsl_rng.h>

/* The caller frees it with gsl_rng_free. */
gsl_rng *random_create(int seed);

/* Uniform in [-1, 1). */
double random_signed(gsl_rng *random);

/* Between `low` and `high`, uniform in the logarithm. */
double random_scale(gsl_rng *random, double low, double high);

#endif
