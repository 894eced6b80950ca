/* Fills all the primal ghosts, from which the outermost dual cells are evolved. */
#ifndef PD_BOUNDARY_GHOSTS_H
#define PD_BOUNDARY_GHOSTS_H

#include "state/launch.h"
#include "terms/sources.h"

typedef struct {
  bool inflows;
  /* Unless NULL, the gas beyond the outflow sides is updated to `time` under these. */
  const pd_sources *sources;
  double time;
  /* Unless NULL, work that needs no ghosts. It is done in parts while they travel. */
  const pd_work *meanwhile;
  /* Unless NULL, an equilibrium's ghosts without inflows, and with inflows of itself. */
  const posdiv_state *rest;
  const posdiv_state *inflowing;
} pd_ghost_plan;

/* A failure goes to the report, and the exchange still completes. Collective. */
void pd_fill_ghosts(const posdiv_state *state, const pd_ghost_plan *plan, pd_report *report);

#endif
