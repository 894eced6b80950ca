/* Where a snapshot's entries lie: their edges along each axis and, if those are curved, the
 * Cartesian coordinates of their corners. */
#ifndef PD_IO_VERTICES_H
#define PD_IO_VERTICES_H

#include "io/slabs.h"

#define PD_SNAPSHOT_EDGES "/cell_edges"
#define PD_SNAPSHOT_VERTICES "/vertices"

bool pd_has_vertices(const posdiv_mesh *mesh);

/* Adds their arrays to a plan. Cells are split into `parts` along each axis. */
void pd_list_vertices(const posdiv_mesh *mesh, const int *parts, pd_file_plan *plan);

/* Puts a pass's share of those arrays, of which `first` is the first, by way of a slab. */
void pd_write_vertices(pd_sink *sink, pd_pass pass, const posdiv_mesh *mesh, const int *parts,
                       int first, double *slab);

#endif
