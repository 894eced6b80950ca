/* The range of an axis or colour bar, and its ticks. */
#ifndef RUN_SCALE_H
#define RUN_SCALE_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_TICKS = 16 };

typedef struct scale {
  double low;
  double high;
  bool logarithmic;
} scale;

typedef struct tick {
  double position;
  char label[32];
} tick;

/* A scale that holds the values. It is logarithmic if they span decades, and the largest is less
 * than `widest_ratio` times all but a few, which it then leaves out. */
scale scale_of(const double *values, size_t count, double widest_ratio);

/* The same with a margin at both ends. */
scale scale_widened(scale tight);

/* From 0 at the low end to 1 at the high end, clamped. */
double scale_position(scale range, double value);

/* Up to about `wanted` ticks at round values. Returns their number. */
int scale_ticks(scale range, int wanted, tick ticks[MAX_TICKS]);

#endif
