/* The magnetic energy of a draft's own field. */
#ifndef PD_EXCHANGE_FIELD_ENERGY_H
#define PD_EXCHANGE_FIELD_ENERGY_H

#include "state/state.h"

/* As pd_cell_add_field_energy, for all primal cells. */
void pd_add_field_energy(const posdiv_state *draft);

#endif
