/* The Cartesian split of a mesh over ranks, numbered with x fastest. */
#ifndef PD_MESH_PARTITION_H
#define PD_MESH_PARTITION_H

#include "mesh/mesh.h"

/* Sets ranks, place and the one block. `wanted` may be NULL, and its zeros are chosen here. */
posdiv_status pd_partition(posdiv_mesh *mesh, const int *wanted);

/* The rank beyond a side (0 lower, 1 upper) of this one's block, wrapping round. */
int pd_partition_peer(const posdiv_mesh *mesh, int axis, int side);

#endif
