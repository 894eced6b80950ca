/* Primal ghosts given by a side's inflow callback, at the state's time. */
#ifndef PD_BOUNDARY_INFLOW_H
#define PD_BOUNDARY_INFLOW_H

#include "state/state.h"

typedef struct {
  posdiv_inflow_fn call;
  void *context;
  /* Unless NULL, the block's part of an equilibrium, whose ghosts are those without inflows, and
   * those with inflows of itself. Gas near the latter is shifted by the difference. */
  const posdiv_state *rest;
  const posdiv_state *inflowing;
} pd_inflow;

/* Replaces the ghosts that the side's own boundary has filled, where the inflow is active. */
posdiv_status pd_inflow_fill(const posdiv_state *state, int axis, int side,
                             const pd_inflow *inflow);

/* Raises the PD_SPEEDS signal speeds to those of this rank's inflows. */
posdiv_status pd_inflow_raise_speeds(const posdiv_state *state, double *speed);

#endif
