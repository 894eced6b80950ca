/* Ghosts that copy other cells: across ranks, periodic sides, walls and mirrors. Axes are filled in
 * order, each over the ghosts of those before it, so that the corners agree. */
#ifndef PD_BLOCK_HALO_H
#define PD_BLOCK_HALO_H

#include "block/layout.h"

posdiv_status pd_halo_reserve(posdiv_mesh *mesh, const pd_layout *layout);

/* The ghost layer on a side (0 lower, 1 upper), with the slots of its cells' upper side faces. */
pd_box pd_ghost_box(const pd_layout *layout, pd_grid grid, int axis, int side);

/* Work that needs no ghosts may run between the two. Outflow sides are left alone. Collective. */
void pd_halo_begin(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, int axis,
                   double *data);
void pd_halo_finish(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, int axis,
                    double *data);

/* Both, for every axis. */
void pd_halo_fill(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, double *data);

/* The sign that a wall or mirror normal to `axis` gives a variable. */
int pd_reflection_sign(posdiv_boundary boundary, int axis, int variable);

#endif
