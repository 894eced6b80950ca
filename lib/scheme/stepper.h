/* The stepper handle. */
#ifndef PD_SCHEME_STEPPER_H
#define PD_SCHEME_STEPPER_H

#include "numerics/mode_products.h"
#include "scheme/integrators.h"
#include "scheme/limiter.h"

typedef struct {
  posdiv_hook_fn call;
  void *context;
} pd_hook;

enum { PD_FORKED_BASE = 2, PD_KICKED_START, PD_SPLIT_START, PD_ORBIT_START, PD_REGISTERS };

struct posdiv_stepper {
  posdiv_operator *cdg;
  posdiv_limiter *limiter[PD_LIMITER_KINDS];
  posdiv_integrator integrator;
  double cfl; /* 0 for the default, which follows theta */
  double theta;
  bool theta_given;
  bool guaranteed;
  bool alternating; /* as asked; see pd_stepper_alternates */
  bool stepping;    /* guards the registers against a hook that steps */
  pd_hook stage_hook;
  pd_hook step_hook;
  /* Stages alternate between the first two, so the host's state stays as it is until a step has
   * succeeded. The others are made only if they are needed. */
  posdiv_state *registers[PD_REGISTERS];
  posdiv_state *latest;       /* a view, for alternating steps */
  pd_mode_products *products; /* for sliding rings, once needed */
};

bool pd_stepper_cfl_given(const posdiv_stepper *stepper);
double pd_stepper_cfl(const posdiv_stepper *stepper);

/* A CFL number, theta or the theorem's step refers to Runge-Kutta stages, and so rules it out. */
bool pd_stepper_alternates(const posdiv_stepper *stepper);

#endif
