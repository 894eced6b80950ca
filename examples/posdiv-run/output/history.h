/* history.csv: a row of diagnostics now and then. All calls are collective. */
#ifndef RUN_HISTORY_H
#define RUN_HISTORY_H

#include "run/simulation.h"

typedef struct history {
  char *path;
  double last_step; /* of the last row, or -1 */
} history;

/* Starts the file in `dir`. After a restart it keeps the rows up to the state's step, from the file
 * in `dir` or else the one beside `checkpoint`, which is NULL for a new run. */
bool history_start(history *log, const simulation *sim, const char *dir, const char *checkpoint);

/* Adds a row, unless the state's step has one. */
bool history_add(history *log, const simulation *sim);

void history_free(history *log);

#endif
