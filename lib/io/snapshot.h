/* The names inside a snapshot, which a series refers to. */
#ifndef PD_IO_SNAPSHOT_H
#define PD_IO_SNAPSHOT_H

#include "physics/variables.h"

#define PD_SNAPSHOT_GRID "/data/grid_0000000000"
#define PD_SNAPSHOT_EDGES "/cell_edges"

/* The primitive variables, then the total energy. A series lists only the first, which the
 * snapshots of every release have. */
enum { PD_SNAPSHOT_FIELDS = PD_VARIABLES + 1 };

const char *pd_snapshot_field(int variable);

#endif
