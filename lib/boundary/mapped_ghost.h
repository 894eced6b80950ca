/* What the ghosts of open sides need besides on a mapped mesh. Slots are the ghost's own. */
#ifndef PD_BOUNDARY_MAPPED_GHOST_H
#define PD_BOUNDARY_MAPPED_GHOST_H

#include "state/state.h"

/* For a ghost that has its neighbour's coefficients averaged along the normal: lets the true
 * tangential field, and not the stored one, be constant along that. */
void pd_ghost_follow_areas(const posdiv_state *state, int axis, int side, const int *slot);

/* As pd_ghost_integrate_normal, for a ghost that has true averages. Those stay as they are, and
 * `normal` gets the true field, with its mean in place of mode 0. */
void pd_mapped_ghost_integrate_normal(const posdiv_state *state, int axis, int side,
                                      const int *slot, double *normal);

/* The acceleration that curved coordinates give uniform gas in a primal cell, as its inertia and
 * its field's tension. `gas` has the density, the velocity and the field. Returns the curvature. */
double pd_find_curvature_pull(const pd_layout *layout, const int *slot, const double *gas,
                              double *pull);

#endif
