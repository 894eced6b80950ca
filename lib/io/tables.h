/* The coefficients of a checkpoint. A table holds one kind of coefficient of one variable on one
 * grid, as [z][y][x][mode] over the whole mesh. */
#ifndef PD_IO_TABLES_H
#define PD_IO_TABLES_H

#include "io/writer.h"
#include "state/state.h"

typedef struct {
  pd_file_array array;
  pd_grid grid;
  int first; /* of its coefficients in a bundle */
  int modes;
  pd_box owned;  /* the slots that this rank writes and checks */
  pd_box needed; /* those, and the ones above them that it shares */
} pd_table;

/* Fills up to PD_MAX_ARRAYS tables, and returns their number. */
int pd_list_tables(const posdiv_state *state, pd_table *tables);

/* Cuts a box into slabs that each lie in one strip, and so use the whole of each line of the cache.
 */
typedef void (*pd_slab_fn)(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                           void *context);
void pd_table_visit(const posdiv_state *state, const pd_table *table, const pd_box *box,
                    pd_slab_fn visit, void *context);

/* Copies a slab out of the state, or into it. */
void pd_table_gather(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                     double *values);
void pd_table_scatter(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                      const double *values);

/* The same on any number of ranks. Collective. */
uint64_t pd_table_checksum(const posdiv_state *state, const pd_table *table);

#endif
