/* The wall-clock limit of a process, and the time that it must leave for stopping. */
#ifndef RUN_DEADLINE_H
#define RUN_DEADLINE_H

#include <stdbool.h>

/* All in seconds of this rank's clock. */
typedef struct deadline {
  double limit;        /* infinite if there is none */
  double longest_step; /* with the output that followed it */
  double last_lap;
} deadline;

deadline deadline_start(double limit);

/* Call after each step. */
void deadline_lap(deadline *due);

/* Whether to write a checkpoint now, just to learn how long that takes. */
bool deadline_needs_trial(const deadline *due, double write_seconds);

/* Whether another step might leave too little time to stop. */
bool deadline_is_near(const deadline *due, double write_seconds);

#endif
