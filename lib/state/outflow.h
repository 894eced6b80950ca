/* Primal ghosts beyond an outflow side, and the normal field of any ghost that is not a copy. */
#ifndef PD_STATE_OUTFLOW_H
#define PD_STATE_OUTFLOW_H

#include "state/state.h"

/* The ghost cells of a side (0 lower, 1 upper), without the slots that hold only faces. */
pd_box pd_ghost_cells(const pd_layout *layout, int axis, int side);

/* Gives each ghost its neighbour's polynomials averaged along the normal, then completes it. */
void pd_outflow_fill(const posdiv_state *state, int axis, int side);

/* Sets a ghost's outer face and normal cell moments so that, with its inner face and its tangential
 * field, it is divergence-free. The energy changes so as to keep the mean internal energy.
 * `normal` gets the modes, of degree <= k, of the normal field. */
void pd_ghost_close_field(const posdiv_state *state, int axis, int side, const int *slot,
                          double *normal);

#endif
