/* The potential whose gradient has a given divergence. */
#ifndef PD_EXCHANGE_POISSON_H
#define PD_EXCHANGE_POISSON_H

#include "block/regroup.h"
#include "numerics/waves.h"

/* The potential is even at a wall, so that the field there stays, and odd at other sides. */
pd_end pd_potential_end(const posdiv_mesh *mesh, int axis, int side);

/* Replaces the values in this rank's block by those whose discrete Laplacian they are, with lengths
 * in cells along x. Each line is transformed whole, so the partition does not matter. Collective.
 */
posdiv_status pd_solve_poisson(const posdiv_mesh *mesh, const pd_region *block);

#endif
