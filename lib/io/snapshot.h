/* What is inside a snapshot, for those that refer to one. */
#ifndef PD_IO_SNAPSHOT_H
#define PD_IO_SNAPSHOT_H

#include "exchange/subcells.h"
#include "io/vertices.h"

enum { PD_SNAPSHOT_FORMAT = 1, PD_MAPPED_SNAPSHOT_FORMAT = 2 };

#define PD_SNAPSHOT_GRID "/data/grid_0000000000"
#define PD_SNAPSHOT_PARAMETERS "simulation_parameters"

/* Lists up to PD_SNAPSHOT_QUANTITIES, and returns their number. */
size_t pd_snapshot_quantities(const posdiv_mesh *mesh, int extras, int *quantities);

enum { PD_SNAPSHOT_QUANTITIES = PD_QUANTITIES + POSDIV_MAX_SCALARS + 1 };

/* Self-gravity's potential, as an extra and as a quantity. It comes last, and from an operator. */
enum { PD_SNAPSHOT_POTENTIAL = 1 << 30, PD_QUANTITY_POTENTIAL = -1 };

/* Also of a scalar. */
const char *pd_dataset_name(const posdiv_mesh *mesh, int quantity);

#endif
