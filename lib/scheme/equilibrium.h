/* Balanced gravity. After a stage, a kick or COS, what that does to a stored equilibrium is taken
 * out again. All that touches cells is collective. */
#ifndef PD_SCHEME_EQUILIBRIUM_H
#define PD_SCHEME_EQUILIBRIUM_H

#include "scheme/operator.h"
#include "state/launch.h"

struct pd_equilibrium {
  posdiv_state *rest;      /* with its ghosts, as if no inflow were active */
  posdiv_state *inflowing; /* with those that inflows of itself would give it; NULL without any */
  posdiv_state *moved;     /* each grid after a stage */
  pd_job moved_by[2];      /* that stage; its rule is NULL if there is none to use again */
  posdiv_state *scratch;
  double *flows;
  pd_sources gravity; /* without the host's source */
};

void pd_equilibrium_destroy(pd_equilibrium *equilibrium);

/* The operator's gravity includes the equilibrium's own, so self-gravity must add only that of the
 * departure. This follows every change of either. */
void pd_balance_self_gravity(const posdiv_operator *cdg);

/* These enclose the primal part of a stage, and do nothing without an equilibrium. */
void pd_begin_primal_stage(const posdiv_operator *cdg, const posdiv_state *input);
void pd_end_primal_stage(const posdiv_operator *cdg, const posdiv_state *input);

/* Each balances the output of work that has been run on one grid, and has succeeded. */
posdiv_status pd_balance_stage(pd_equilibrium *equilibrium, const pd_work *stage);
posdiv_status pd_balance_kick(const pd_equilibrium *equilibrium, const pd_work *kick);

/* Runs COS, which near the equilibrium sees and damps only the departure from it. The input's halos
 * must be filled. */
void pd_run_balanced_cos(const pd_equilibrium *equilibrium, const pd_work *cos, pd_report *report);

#endif
