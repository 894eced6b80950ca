#include "picture/scale.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static const double logarithmic_ratio = 50;

/* A smaller spread is round-off, which is not worth a colour. */
static const double least_spread = 1e-11;

enum { SIZE_SHIFT = 49 };

static size_t size_class(double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return (size_t)(bits >> SIZE_SHIFT) % SIZE_CLASSES;
}

static double least_of_class(size_t index) {
  const uint64_t bits = (uint64_t)index << SIZE_SHIFT;
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

void tally_add(tally *seen, const double *values, size_t count) {
  if (seen->count == 0)
    seen->low = seen->high = values[0];
  for (size_t i = 0; i < count; i++) {
    seen->low = values[i] < seen->low ? values[i] : seen->low;
    seen->high = values[i] > seen->high ? values[i] : seen->high;
    seen->by_size[size_class(values[i])]++;
  }
  seen->count += count;
}

/* A size that this share of the values stay below, to within an eighth. */
static double size_above(const tally *seen, double share) {
  size_t index = 0;
  for (size_t below = 0; index < SIZE_CLASSES && (double)below < share * (double)seen->count;)
    below += seen->by_size[index++];
  return least_of_class(index);
}

static double largest_size(const tally *seen) {
  return fmax(fabs(seen->low), fabs(seen->high));
}

scale scale_of(const tally *seen, double widest_ratio) {
  const double size = largest_size(seen);
  if (seen->high - seen->low <= least_spread * size) {
    const double margin = size > 0 ? 0.1 * size : 1;
    return (scale){.low = seen->low - margin, .high = seen->high + margin};
  }
  /* A field's pressure passes through zero at its nulls. Those few cells do not set the scale. */
  const double least = seen->high / widest_ratio;
  if (seen->low >= 0 && size_above(seen, 0.01) > least &&
      size_above(seen, 0.1) <= seen->high / logarithmic_ratio)
    return (scale){.low = fmax(seen->low, least), .high = seen->high, .logarithmic = true};
  return (scale){.low = seen->low, .high = seen->high};
}

scale scale_centred(const tally *seen) {
  const double largest = largest_size(seen);
  const double size = largest > 0 ? fmin(largest, fmax(size_above(seen, 0.995), largest / 20)) : 1;
  return (scale){.low = -size, .high = size, .centred = true};
}

bool scale_equals(scale a, scale b) {
  return a.low == b.low && a.high == b.high && a.logarithmic == b.logarithmic;
}

scale scale_widened(scale tight) {
  const double share = 0.05;
  if (tight.logarithmic) {
    const double factor = pow(tight.high / tight.low, share);
    return (scale){.low = tight.low / factor, .high = tight.high * factor, .logarithmic = true};
  }
  const double margin = share * (tight.high - tight.low);
  return (scale){.low = tight.low - margin, .high = tight.high + margin};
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
