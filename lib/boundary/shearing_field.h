/* The normal field at shearing sides that slide. Each side has its own faces, which differ from the
 * other's slid ones by truncation error. */
#ifndef PD_BOUNDARY_SHEARING_FIELD_H
#define PD_BOUNDARY_SHEARING_FIELD_H

#include "state/state.h"

/* Makes a part's primal ghosts divergence-free with their inner faces. */
void pd_close_shearing_ghosts(const posdiv_state *part, int side);

/* Refuses a field that differs between the sides at time 0, when they line up. `field` is its size.
 * Collective.
 */
posdiv_status pd_check_shearing_field(const posdiv_state *state, double field);

/* Moves both sides' primal faces to their mean, by the curl of a potential in the cells next to
 * them. That is what one electric field on both sides would have done. Collective. */
posdiv_status pd_match_shearing_faces(const posdiv_state *state);

#endif
