/* Sums without rounding, which therefore do not depend on the order of their terms. */
#ifndef PD_NUMERICS_EXACT_SUM_H
#define PD_NUMERICS_EXACT_SUM_H

enum { PD_SUM_DIGITS = 70 };

/* A number in base 2^32 that spans all doubles. Start it as zeros. */
typedef struct {
  double digit[PD_SUM_DIGITS];
  int pending; /* terms since the last carry */
} pd_exact_sum;

/* A term that is not finite makes the sum NaN. */
void pd_exact_add(pd_exact_sum *sum, double term);

/* After this, up to a million sums may be added digit by digit, in any order. */
void pd_exact_carry(pd_exact_sum *sum);

double pd_exact_value(pd_exact_sum *sum);

#endif
