/* The check that a stated equilibrium is one. It asks the host's functions themselves, so that it
 * is as sharp on a coarse mesh as on a fine one. */
#ifndef PD_TERMS_FORCE_BALANCE_H
#define PD_TERMS_FORCE_BALANCE_H

#include "state/state.h"
#include "terms/sources.h"

typedef struct {
  posdiv_field_fn primitives;
  posdiv_field_fn potential; /* or NULL */
  void *context;
  double tolerance;
} pd_stated_equilibrium;

/* Fails, naming a cell, unless the gas is at rest and the forces on it cancel at time 0. The state
 * gives the mesh and the gas. Collective. */
posdiv_status pd_check_force_balance(const pd_stated_equilibrium *stated, const pd_sources *sources,
                                     const posdiv_state *model);

#endif
