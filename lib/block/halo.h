/* Copies of cells into ghosts, along one axis. A side is 0 for the lower and 1 for the upper. */
#ifndef PD_BLOCK_HALO_H
#define PD_BLOCK_HALO_H

#include "block/layout.h"

/* One grid of one block. */
typedef struct {
  const pd_layout *layout;
  pd_grid grid;
  double *data;
} pd_block_grid;

/* The ghost layer on a side, with the slots of its cells' upper side faces. It includes the ghosts
 * of the axes before. */
pd_box pd_ghost_box(const pd_layout *layout, pd_grid grid, int axis, int side);

/* What one block packs for a side, the block beyond unpacks at the opposite one. */
size_t pd_halo_size(const pd_layout *layout, pd_grid grid, int axis);
void pd_halo_pack(pd_block_grid from, int axis, int side, double *buffer);
void pd_halo_unpack(pd_block_grid to, int axis, int side, const double *buffer);

/* The same, both ways and with no buffer, for two blocks of one rank. They may be one block. */
void pd_halo_join(pd_block_grid below, pd_block_grid above, int axis);

/* At a wall, a mirror or an axis. */
void pd_halo_reflect(pd_block_grid block, int axis, int side);

/* The sign that a reflecting side normal to `axis` gives a variable. */
int pd_reflection_sign(const posdiv_mesh *mesh, posdiv_boundary boundary, int axis, int variable);

#endif
