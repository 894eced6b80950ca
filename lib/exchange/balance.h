/* Giving a new state the totals of the data that it was made from. The results do not depend on the
 * partition. All of these are collective. */
#ifndef PD_EXCHANGE_BALANCE_H
#define PD_EXCHANGE_BALANCE_H

#include "numerics/exact_sum.h"
#include "state/state.h"

/* Means over the domain. */
typedef struct {
  double energy;             /* of the primal grid */
  bool has_dual;             /* without, the dual grid only repays what the limiter adds to it */
  double dual[PD_VARIABLES]; /* the field's are not used */
} pd_totals;

/* Adds up the sums of all ranks, and divides by the mesh's number of cells. */
double pd_domain_mean(const posdiv_mesh *mesh, pd_exact_sum *sum);

pd_totals pd_totals_of(const posdiv_state *state);

/* Scales the heat of a grid's averages until its mean energy is this, but takes at most half.
 * Returns the mean energy that is then left over. */
double pd_balance_energy(const posdiv_state *draft, pd_grid grid, double energy);

/* Scales the primal gas, at fixed velocity and heat, to a source's mass. */
void pd_balance_mass(const posdiv_state *draft, const posdiv_state *source);

/* As pd_balance_energy, for the dual grid's mass, momentum and energy. Gas at rest stays so. */
double pd_balance_dual(const posdiv_state *draft, const double *totals);

#endif
