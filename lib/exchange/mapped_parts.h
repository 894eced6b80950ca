/* The parts of cells on a mapped mesh, whose means are by volume. */
#ifndef PD_EXCHANGE_MAPPED_PARTS_H
#define PD_EXCHANGE_MAPPED_PARTS_H

#include <posdiv/exchange.h>

#include "exchange/packs.h"

/* Of each mode along each axis, over each part and over the whole cell. */
typedef struct {
  pd_pack part[3][POSDIV_MAX_SUBCELLS][PD_MAX_MAPPED_DEGREE + 1];
  pd_pack whole[3][PD_MAX_MAPPED_DEGREE + 1];
} pd_part_means;

void pd_find_part_means(const pd_layout *layout, const pd_slots *slots, const int *parts,
                        pd_part_means *means);

/* The means over the row of parts at (y, z), of a polynomial that has its mean in place of mode 0.
 */
void pd_average_mapped_row(const pd_layout *layout, const pd_part_means *means, int parts,
                           const pd_pack *modes, int y, int z, pd_pack *row);

/* As pd_cells_load, with the modes of the true variables. */
void pd_load_true_cells(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                        const pd_slots *slots, pd_cells *cells);

/* As pd_cells_load, and pd_heat_modes unless `heat` is NULL, with the mean in place of mode 0. */
void pd_load_mapped_cells(const posdiv_state *state, const pd_pack_sampling *plan,
                          const pd_slots *slots, pd_cells *cells, pd_pack *heat);

#endif
