/* SSP Runge-Kutta methods as chains of equal Euler stages, and their default settings. */
#ifndef PD_SCHEME_INTEGRATORS_H
#define PD_SCHEME_INTEGRATORS_H

#include <posdiv/stepper.h>

enum { PD_MAX_STAGES = 10 };

/* A default step over the longest stable one. */
#define PD_STABILITY_MARGIN 0.9

/* After stage i, u <- base + weight[i] (u - base). The base is the step's start, until a fork
 * replaces it by start + fork_base (u - start), and u by start + fork_stage (u - start). */
typedef struct {
  int stages;
  double span; /* the step's length over a stage's */
  double weight[PD_MAX_STAGES];
  int fork_after; /* a number of stages; 0 for no fork */
  double fork_base;
  double fork_stage;
} pd_integrator;

const pd_integrator *pd_integrator_of(posdiv_integrator integrator);

posdiv_integrator pd_default_integrator(int degree);
double pd_default_theta(int degree);

/* Of one stage, with a margin. It refers to the crossing rate. */
double pd_default_cfl(posdiv_integrator integrator, int dimension, int degree, double theta);

/* The largest stable CFL number of a stage, over all theta, when tau has the CFL number `tau`. */
double pd_longest_stable(posdiv_integrator integrator, int dimension, int degree, double tau);

#endif
