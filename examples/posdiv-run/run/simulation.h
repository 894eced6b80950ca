/* The library's five handles, assembled for a problem. All calls are collective. */
#ifndef RUN_SIMULATION_H
#define RUN_SIMULATION_H

#include "input/options.h"
#include "input/problem.h"

typedef struct simulation {
  posdiv_mesh *mesh;
  posdiv_state *state;
  posdiv_operator *cdg;
  posdiv_limiter *cos;
  posdiv_limiter *positivity;
  posdiv_stepper *stepper;
  double field_change; /* that made the field of a file divergence-free, relative to that field */
  bool self_gravity;
} simulation;

/* Fills a zeroed simulation from the command's checkpoint or data, or else from [initial]. The
 * problem must outlive it, and it must be destroyed even after a failure. */
bool simulation_create(simulation *sim, problem *task, const options *command);
void simulation_destroy(simulation *sim);

double simulation_time(const simulation *sim);

/* NaN, with the failure recorded, if it cannot be measured. */
double simulation_measure(const simulation *sim, posdiv_diagnostic diagnostic);

#endif
