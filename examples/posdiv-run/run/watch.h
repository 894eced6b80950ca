/* Warns, once each, of what a run comes to resolve too poorly for its results to hold. */
#ifndef RUN_WATCH_H
#define RUN_WATCH_H

#include "run/simulation.h"

typedef struct watch {
  const problem *task;
  const simulation *sim;
  double first_peak; /* of the density; 0 until it is known */
  bool warned_of_diffusion;
  bool warned_of_clump;
} watch;

/* Collective. It is to be called before the first step too. */
bool watch_step(watch *guard, double step);

#endif
