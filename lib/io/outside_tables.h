/* The gas beyond the outflow sides, in a checkpoint. A side's table is [z][y][x][value]. It has one
 * entry along the side's axis, and includes the ghosts of earlier axes. */
#ifndef PD_IO_OUTSIDE_TABLES_H
#define PD_IO_OUTSIDE_TABLES_H

#include "io/writer.h"
#include "state/state.h"

typedef struct {
  int count;
  posdiv_side side[6];
  pd_file_array array[6];
  uint64_t checksum[6];
} pd_outside_tables;

/* None if the state does not know its outside yet. Collective. */
void pd_outside_tables_list(const posdiv_state *state, pd_outside_tables *tables);

void pd_outside_tables_describe(pd_h5 *file, const posdiv_state *state, pd_outside_tables *tables);
void pd_outside_tables_write(pd_sink *sink, int first_array, const posdiv_state *state,
                             const pd_outside_tables *tables, double *values);

/* A file without them leaves the outside unknown. `tables` gets the file's checksums. */
void pd_outside_tables_read(pd_h5 *file, const posdiv_state *state, pd_outside_tables *tables,
                            double *slab);

#endif
