/* A stage shifts some of an equilibrium's mass between primal cells, as the two grids differ in how
 * they share it out. That mass is returned as flows through the faces, so that it is conserved also
 * where balancing fades. */
#ifndef PD_TERMS_MASS_RETURN_H
#define PD_TERMS_MASS_RETURN_H

#include "terms/departure.h"

/* Finds the flows for a stage of weight 1, which the caller frees. Fails if they are too large for
 * the density to stay positive. It overwrites `scratch`. Collective. */
posdiv_status pd_mass_return_create(const posdiv_state *rest, posdiv_state *scratch,
                                    double **flows);

/* Balances one grid after a stage that gave the other grid this weight, or after a kick, whose
 * weight is 0. It overwrites `scratch`. Collective. */
posdiv_status pd_balance_grid(const pd_departures *cells, const double *flows, double weight,
                              const posdiv_state *scratch);

#endif
