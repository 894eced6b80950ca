/* Integrals over the domain. All are collective. */
#ifndef PD_STATE_TOTALS_H
#define PD_STATE_TOTALS_H

#include "state/state.h"

/* Of a conserved variable. The scheme conserves the mean of the two grids' totals. */
double pd_total(const posdiv_state *state, int variable);

/* Of the primal averages. */
double pd_angular_momentum(const posdiv_state *state); /* on a curvilinear mesh */
double pd_magnetic_energy(const posdiv_state *state);
double pd_kinetic_energy(const posdiv_state *state);

#endif
