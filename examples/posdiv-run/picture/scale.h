/* The range of an axis or colour bar, and its ticks. */
#ifndef RUN_SCALE_H
#define RUN_SCALE_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_TICKS = 16 };

/* One for each exponent of a double and each value of its next three bits. */
enum { SIZE_CLASSES = 1 << 14 };

typedef struct scale {
  double low;
  double high;
  bool logarithmic;
  bool centred; /* on 0, with a colour for each sign */
} scale;

typedef struct tick {
  double position;
  char label[32];
} tick;

/* What a scale needs to know of any number of values. A zeroed one has seen none. */
typedef struct tally {
  double low;
  double high;
  size_t count;
  size_t by_size[SIZE_CLASSES];
} tally;

void tally_add(tally *seen, const double *values, size_t count);

/* A scale that holds the values. It is logarithmic if they span decades, and the largest is less
 * than `widest_ratio` times all but a few, which it then leaves out. */
scale scale_of(const tally *seen, double widest_ratio);

/* A centred scale that holds all but the largest few, so that thin sheets leave colours for the
 * rest. */
scale scale_centred(const tally *seen);

bool scale_equals(scale a, scale b);

/* The same with a margin at both ends. */
scale scale_widened(scale tight);

/* From 0 at the low end to 1 at the high end, clamped. */
double scale_position(scale range, double value);

/* Up to about `wanted` ticks at round values. Returns their number. */
int scale_ticks(scale range, int wanted, tick ticks[MAX_TICKS]);

#endif
