/* A run's checkpoints: the newest, and some before it. */
#ifndef RUN_CHECKPOINTS_H
#define RUN_CHECKPOINTS_H

#include "input/request.h"
#include "run/simulation.h"

typedef struct checkpoints {
  const request *work;
  const simulation *sim;
  double first_step;    /* of this process */
  double last_step;     /* that this process saved, or -1 */
  double write_seconds; /* the longest that this rank has seen, or 0 */
} checkpoints;

/* All are collective. */
checkpoints checkpoints_start(const request *work, const simulation *sim);

/* Saves the state as the newest checkpoint, unless it is that already. */
bool checkpoints_add(checkpoints *saved);

/* Saves the state after a failed step. Returns the name of its file, or NULL. */
const char *checkpoints_rescue(checkpoints *saved);

#endif
