/* The names inside a snapshot, which a series refers to. */
#ifndef PD_IO_SNAPSHOT_H
#define PD_IO_SNAPSHOT_H

#define PD_SNAPSHOT_GRID "/data/grid_0000000000"
#define PD_SNAPSHOT_EDGES "/cell_edges"

/* Of a primitive variable. */
const char *pd_snapshot_field(int variable);

#endif
