/* Cells as plain polynomials, a pack at a time. state/cell.h does the same for one cell. */
#ifndef PD_EXCHANGE_PACKS_H
#define PD_EXCHANGE_PACKS_H

#include "numerics/pack.h"
#include "state/state.h"

/* Where there are too few cells to fill a pack, the last is repeated. */
typedef struct {
  int slot[PD_PACK][3];
} pd_slots;

/* Every variable has the modes of degree <= k + 1, as in a pd_cell. */
typedef struct {
  pd_pack modes[PD_VARIABLES][PD_MAX_MODES];
  pd_pack average[PD_VARIABLES]; /* as pd_cell_average gives them */
} pd_cells;

typedef posdiv_status (*pd_pack_visitor)(const void *context, const pd_slots *slots);

/* Visits a box in the order of memory, until a visit fails. One that fails on another thread
 * is repeated on the calling one, for its message, so it must fail again. */
posdiv_status pd_visit_packs(const pd_layout *layout, const pd_box *box, int threads,
                             pd_pack_visitor visit, const void *context);

/* Reads or writes `count` coefficients of the slots' bundles, from `first` on. */
void pd_pack_gather(const posdiv_state *state, pd_grid grid, const pd_slots *slots, int first,
                    int count, pd_pack *values);
void pd_pack_scatter(const posdiv_state *state, pd_grid grid, const pd_slots *slots, int first,
                     int count, const pd_pack *values);

/* The first loads only the modes of the field. */
void pd_cells_load_field(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                         const pd_slots *slots, pd_cells *cells);
void pd_cells_load(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                   const pd_slots *slots, pd_cells *cells);

#endif
