/* From the primal density's modes to the lattice: a point bears the density's mean over its spline,
 * which is integrated exactly. */
#ifndef PD_TERMS_GRAVITY_DEPOSIT_H
#define PD_TERMS_GRAVITY_DEPOSIT_H

#include "terms/gravity_packs.h"

/* Along level 1 these regions count modes, so that each row is of one mode. On one rank they are
 * the same. */
typedef struct {
  pd_region own;    /* the block's cells */
  pd_region nearby; /* those that reach the lines */
} pd_gravity_deposit;

/* It starts as zeros, and must be released even after a failure. */
posdiv_status pd_gravity_deposit_build(const pd_gravity_lattice *lattice, const pd_box *lines,
                                       pd_gravity_team *team, pd_gravity_deposit *deposit);
void pd_gravity_deposit_release(pd_gravity_deposit *deposit);

/* Fills whole lines along level 0. `density` has the modes of each primal pack. Collective. */
posdiv_status pd_gravity_deposit_mass(const pd_gravity_lattice *lattice,
                                      const pd_gravity_team *team,
                                      const pd_gravity_deposit *deposit, const pd_pack *density,
                                      const pd_region *lines);

#endif
