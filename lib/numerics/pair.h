/* Two neighbouring lanes, which every instruction set holds in a vector. */
#ifndef PD_NUMERICS_PAIR_H
#define PD_NUMERICS_PAIR_H

#include "numerics/exact_sum.h"

#include <string.h>

typedef double pd_pair __attribute__((vector_size(16)));
typedef long long pd_pair_mask __attribute__((vector_size(16)));

static inline pd_pair pd_load_pair(const double *values) {
  pd_pair pair;
  memcpy(&pair, values, sizeof pair);
  return pair;
}

/* A quick way into an exact sum. Most terms fit in the two leading parts. Start it as zeros. */
typedef struct {
  pd_pair leading[2];
  pd_exact_sum rest;
} pd_pair_sum;

/* Each part passes on its rounding error, by Knuth's two-sum. */
static inline void pd_pair_sum_add(pd_pair_sum *sum, pd_pair term) {
  for (int i = 0; i < 2; ++i) {
    const pd_pair before = sum->leading[i];
    sum->leading[i] += term;
    const pd_pair taken = sum->leading[i] - before;
    term = (before - (sum->leading[i] - taken)) + (term - taken);
  }
  for (int lane = 0; lane < 2; ++lane)
    if (term[lane] != 0)
      pd_exact_add(&sum->rest, term[lane]);
}

/* Adds it to digits that are carried, as pd_exact_carry describes. */
static inline void pd_pair_sum_merge(pd_pair_sum *sum, double *digits) {
  for (int i = 0; i < 4; ++i)
    pd_exact_add(&sum->rest, sum->leading[i / 2][i % 2]);
  pd_exact_carry(&sum->rest);
  for (int i = 0; i < PD_SUM_DIGITS; ++i)
    digits[i] += sum->rest.digit[i];
}

#endif
