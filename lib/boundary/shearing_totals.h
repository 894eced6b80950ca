/* The two shearing sides find their fluxes on cells that do not line up, so what leaves through one
 * differs by truncation error from what enters through the other. The totals show by how much, and
 * the cells on the sides get it back. All is collective, and no partition changes a bit. */
#ifndef PD_BOUNDARY_SHEARING_TOTALS_H
#define PD_BOUNDARY_SHEARING_TOTALS_H

#include "state/state.h"

/* Sums of averages by variable, as the mean of both grids. */
typedef struct {
  double of[PD_MAX_VARIABLES];
} pd_shearing_totals;

posdiv_status pd_measure_shearing_totals(const posdiv_state *state, pd_shearing_totals *totals);

/* Restores the mass, the scalars, By and Bz, as far as the z sides and the sources keep them. `fed`
 * says of each variable whether a source on this rank has changed it. */
posdiv_status pd_restore_shearing_totals(const posdiv_state *state,
                                         const pd_shearing_totals *totals, const int *fed);

#endif
