#include "input/driving.h"

#include "base/failure.h"

#include <limits.h>

static const setting *key(const document *doc, const char *name) {
  return document_find(doc, "driving", name);
}

static bool read_size(const setting *given, const constants *known, double *value) {
  return !given || (value_number(given, known, value) &&
                    (*value >= 0 || FAIL_AT(given, "must not be negative")));
}

bool driving_read(const document *doc, const constants *known, driving_options *driving) {
  *driving = (driving_options){.k_min = 1, .k_max = 2, .correlation_time = 1, .solenoidal = 1};
  if (!key(doc, NULL))
    return true;
  const setting *power = document_require(doc, "driving", "power");
  const setting *share = key(doc, "solenoidal");
  double seed = 0;
  const bool ok = power && read_size(power, known, &driving->power) &&
                  read_size(key(doc, "k_min"), known, &driving->k_min) &&
                  value_positive(key(doc, "k_max"), known, &driving->k_max) &&
                  value_positive(key(doc, "correlation_time"), known, &driving->correlation_time) &&
                  read_size(share, known, &driving->solenoidal) &&
                  (driving->solenoidal <= 1 || FAIL_AT(share, "must be at most 1")) &&
                  value_whole(key(doc, "seed"), known, INT_MIN, INT_MAX, &seed);
  driving->seed = ok ? (int)seed : 0;
  return ok;
}
