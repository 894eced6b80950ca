#include "picture/scale.h"

#include <math.h>
#include <stdio.h>

static const double logarithmic_ratio = 50;

/* A smaller spread is round-off, which is not worth a colour. */
static const double least_spread = 1e-11;

static double share_up_to(const double *values, size_t count, double bound) {
  size_t small = 0;
  for (size_t i = 0; i < count; i++)
    small += values[i] <= bound;
  return (double)small / (double)count;
}

scale scale_of(const double *values, size_t count, double widest_ratio) {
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
  /* A field's pressure passes through zero at its nulls. Those few cells do not set the scale. */
  const double least = range.high / widest_ratio;
  if (range.low >= 0 && share_up_to(values, count, least) < 0.01 &&
      share_up_to(values, count, range.high / logarithmic_ratio) > 0.1)
    return (scale){fmax(range.low, least), range.high, true};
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

static tick tick_at(scale range, double value, int digits) {
  tick mark = {.position = scale_position(range, value)};
  (void)snprintf(mark.label, sizeof mark.label, "%.*g", digits, value);
  return mark;
}

/* Powers of ten, and three times those if there is room. */
static int logarithmic_ticks(scale range, int wanted, tick ticks[MAX_TICKS]) {
  const double decades = log10(range.high) - log10(range.low);
  const int step = (int)ceil(decades / wanted);
  const int last_factor = 2 * decades <= wanted ? 3 : 1;
  int count = 0;
  for (int power = step * (int)floor(log10(range.low) / step); power <= log10(range.high);
       power += step)
    for (int factor = 1; factor <= last_factor && count < MAX_TICKS; factor += 2) {
      const double value = factor * pow(10, power);
      if (value >= range.low && value <= range.high)
        ticks[count++] = tick_at(range, value, 5);
    }
  return count;
}

int scale_ticks(scale range, int wanted, tick ticks[MAX_TICKS]) {
  wanted = wanted < MAX_TICKS ? wanted : MAX_TICKS - 1;
  if (range.logarithmic)
    return logarithmic_ticks(range, wanted, ticks);
  const double step = round_step((range.high - range.low) / wanted);
  const double size = fmax(fabs(range.low), fabs(range.high));
  const int digits = (int)fmin(15, fmax(5, floor(log10(size)) - floor(log10(step)) + 1));
  const double first = ceil(range.low / step - 1e-9);
  int count = 0;
  for (; count < MAX_TICKS && first + count <= range.high / step + 1e-9; count++)
    ticks[count] = tick_at(range, (first + count) * step, digits);
  return count;
}
