/* Primal ghosts beyond an outflow side, and the normal field of any ghost that is not a copy. */
#ifndef PD_BOUNDARY_OUTFLOW_H
#define PD_BOUNDARY_OUTFLOW_H

#include "state/state.h"

/* Gives each ghost its neighbour's polynomials averaged along the normal, completes its field and,
 * unless `entries` is NULL, applies its entry's change. */
void pd_outflow_fill(const posdiv_state *state, int axis, int side,
                     const pd_outside_entry *entries);

/* Sets a ghost's outer face and normal cell moments so that, with its inner face and its tangential
 * field, it is divergence-free. `normal` gets the modes, of degree <= k, of the normal field. */
void pd_ghost_integrate_normal(const posdiv_state *state, int axis, int side, const int *slot,
                               double *normal);

/* The same for a ghost whose averages are complete. Its energy changes so as to keep the mean
 * internal energy. */
void pd_ghost_close_field(const posdiv_state *state, int axis, int side, const int *slot,
                          double *normal);

#endif
