/* The [driving] section. */
#ifndef RUN_DRIVING_H
#define RUN_DRIVING_H

#include "input/values.h"

typedef struct driving_options {
  double power; /* 0 without driving */
  double k_min;
  double k_max;
  double correlation_time;
  double solenoidal;
  int seed;
} driving_options;

bool driving_read(const document *doc, const constants *known, driving_options *driving);

#endif
