/* What lies beyond each side of a rank's blocks. */
#ifndef PD_MESH_NEIGHBOURS_H
#define PD_MESH_NEIGHBOURS_H

#include "mesh/mesh.h"

/* Sets every block's `beyond`, and checks what a rank can check of the split. Collective. */
posdiv_status pd_find_neighbours(posdiv_mesh *mesh);

/* The index of the cell just beyond a block's first, through a side (0 lower, 1 upper). */
void pd_cell_beyond(const posdiv_mesh *mesh, const pd_block *block, int axis, int side, int *cell);

/* "cells (0, 8) to (7, 15)", for messages. */
pd_label pd_block_label(const posdiv_mesh *mesh, const pd_block *block);

#endif
