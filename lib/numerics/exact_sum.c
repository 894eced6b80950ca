#include "numerics/exact_sum.h"

#include <math.h>

/* Digit 0 counts units of 2^LOWEST, two digits below the least double. */
enum { BITS = 32, LOWEST = -36 * BITS, TERMS_BETWEEN_CARRIES = 1 << 20 };
static const double BASE = 4294967296.0;

void pd_exact_add(pd_exact_sum *sum, double term) {
  if (!isfinite(term)) {
    sum->digit[PD_SUM_DIGITS - 1] = NAN;
    return;
  }
  int exponent = 0;
  const double fraction = frexp(term, &exponent);
  const int top = (exponent - LOWEST) / BITS;
  double rest = fraction * (double)(1ULL << (unsigned)(exponent - LOWEST) % BITS);
  for (int i = top; i > top - 3; --i) {
    const double digit = (double)(long long)rest;
    sum->digit[i] += digit;
    rest = (rest - digit) * BASE;
  }
  if (++sum->pending == TERMS_BETWEEN_CARRIES)
    pd_exact_carry(sum);
}

/* Digits end up in [-BASE / 2, BASE / 2), where each number has one form. */
void pd_exact_carry(pd_exact_sum *sum) {
  for (int i = 0; i + 1 < PD_SUM_DIGITS; ++i) {
    if (sum->digit[i] == 0)
      continue;
    const double carry = floor(sum->digit[i] / BASE + 0.5);
    sum->digit[i] -= carry * BASE;
    sum->digit[i + 1] += carry;
  }
  sum->pending = 0;
}

double pd_exact_value(pd_exact_sum *sum) {
  pd_exact_carry(sum);
  double value = 0;
  for (int i = 0; i < PD_SUM_DIGITS; ++i)
    if (sum->digit[i] != 0)
      value += ldexp(sum->digit[i], LOWEST + BITS * i);
  return value;
}
