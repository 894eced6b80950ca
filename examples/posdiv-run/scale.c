#include "scale.h"

#include <math.h>
#include <stdio.h>

static const double logarithmic_ratio = 50;
static const double widest_ratio = 1e12;

/* A smaller spread is round-off, which is not worth a colour. */
static const double least_spread = 1e-11;

/* A field's pressure passes through zero at its nulls. Those few cells should not set the scale. */
static bool spans_decades(const double *values, size_t count, double high) {
  size_t small = 0;
  for (size_t i = 0; i < count; i++)
    small += values[i] * logarithmic_ratio < high;
  return small > count / 10;
}

scale scale_of(const double *values, size_t count) {
  scale range = {INFINITY, -INFINITY, false};
  for (size_t i = 0; i < count; i++) {
    range.low = fmin(range.low, values[i]);
    range.high = fmax(range.high, values[i]);
  }
  const double size = fmax(fabs(range.low), fabs(range.high));
  if (range.high - range.low <= least_spread * size) {
    const double margin = size > 0 ? 0.1 * size : 1;
    return (scale){range.low - margin, range.high + margin, false};
  }
  range.logarithmic =
      range.low * widest_ratio > range.high && spans_decades(values, count, range.high);
  return range;
}

scale scale_widened(scale tight) {
  const double share = 0.05;
  if (tight.logarithmic) {
    const double factor = pow(tight.high / tight.low, share);
    return (scale){tight.low / factor, tight.high * factor, true};
  }
  const double margin = share * (tight.high - tight.low);
  return (scale){tight.low - margin, tight.high + margin, false};
}

double scale_position(scale range, double value) {
  const double position = range.logarithmic ? log(value / range.low) / log(range.high / range.low)
                                            : (value - range.low) / (range.high - range.low);
  return fmin(1, fmax(0, position));
}

/* The least of 1, 2 and 5 times a power of ten that is at least `least`. */
static double round_step(double least) {
  const double power = pow(10, floor(log10(least)));
  const double leading = least / power * (1 - 1e-9);
  if (leading <= 2)
    return leading <= 1 ? power : 2 * power;
  return leading <= 5 ? 5 * power : 10 * power;
}

int scale_ticks(scale range, int wanted, tick ticks[MAX_TICKS]) {
  const double low = range.logarithmic ? log10(range.low) : range.low;
  const double high = range.logarithmic ? log10(range.high) : range.high;
  const double step = fmax(round_step((high - low) / wanted), range.logarithmic ? 1 : 0);
  const double needed = floor(log10(fmax(fabs(low), fabs(high)))) - floor(log10(step)) + 1;
  const int digits = (int)fmin(15, fmax(5, needed));
  const double first = ceil(low / step - 1e-9);
  int count = 0;
  for (; count < MAX_TICKS && first + count <= high / step + 1e-9; count++) {
    const double mark = (first + count) * step + 0.0; /* the sum turns -0 into 0 */
    const double value = range.logarithmic ? pow(10, mark) : mark;
    ticks[count].position = scale_position(range, value);
    (void)snprintf(ticks[count].label, sizeof ticks[count].label, "%.*g", digits, value);
  }
  return count;
}
