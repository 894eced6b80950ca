/* Moving an array over the whole mesh from one split among the ranks to another. */
#ifndef PD_BLOCK_REGROUP_H
#define PD_BLOCK_REGROUP_H

#include "block/layout.h"

/* A box of cells, counted from 0 in the whole mesh, with `depth` doubles a cell and x fastest. The
 * box may be empty. */
typedef struct {
  pd_box box;
  size_t depth;
  double *values;
} pd_region;

/* This rank's block. */
pd_box pd_block_box(const posdiv_mesh *mesh);

/* pd_free releases the values, which start as zeros. */
posdiv_status pd_region_create(const pd_box *box, size_t depth, pd_region *region);

double *pd_region_at(const pd_region *region, const int *cell);

/* The held regions of the ranks do not overlap, and cover the wanted ones. Collective. */
posdiv_status pd_regroup(const pd_comm *comm, const pd_region *held, const pd_region *wanted);

#endif
