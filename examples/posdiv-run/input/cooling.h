/* The [cooling] section, and its table. */
#ifndef RUN_COOLING_H
#define RUN_COOLING_H

#include "input/values.h"

typedef struct cooling_options {
  const setting *table; /* NULL without cooling */
  int logarithms;       /* a bit for each of the two columns */
  size_t columns[2];    /* from 1; 0 if not given */
  double temperature_unit;
  double rate_unit;
  double floor; /* 0 if not given */

  char *text; /* of the table's file, for checkpoints */
  size_t count;
  double *temperatures;
  double *rates;
} cooling_options;

/* Reads the keys into zeroed options, which must be freed even after a failure. */
bool cooling_read(const document *doc, const constants *known, cooling_options *cooling);

/* Fills the table, from a checkpoint's `stored` text if the setting is that checkpoint's too.
 * Collective. */
bool cooling_load(const document *doc, const char *stored, cooling_options *cooling);

void cooling_free(cooling_options *cooling);

#endif
