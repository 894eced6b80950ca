/* The gas far beyond an outflow side, which says what comes in. doc/boundaries.md gives the
 * reasons. */
#ifndef PD_BOUNDARY_FAR_GAS_H
#define PD_BOUNDARY_FAR_GAS_H

#include "state/state.h"
#include "terms/sources.h"

/* Makes the side's updated entries: its memory at `time`, and its ghosts' changes. The ghosts of
 * earlier axes must be filled. */
posdiv_status pd_far_gas_update(const posdiv_state *state, int axis, int side,
                                const pd_sources *sources, double time);

/* A ghost in a corner between open sides takes the entry of the nearest that is not. */
size_t pd_ghost_entry(const posdiv_state *state, int axis, int side, const int *slot);

#endif
