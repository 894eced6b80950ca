/* What the projection of initial data needs besides on a mapped mesh. */
#ifndef PD_EXCHANGE_MAPPED_TILES_H
#define PD_EXCHANGE_MAPPED_TILES_H

#include "exchange/tiles.h"

/* Multiplies the field by the areas normal to it. */
void pd_tile_weigh_field(pd_tile *tile);

/* Makes a vector potential's plain curl that product. */
void pd_tile_weigh_potential(pd_tile *tile);

/* Each sample's share of its cell's volume. */
void pd_tile_find_shares(const pd_tile *tile, const pd_slots *slots, pd_pack *shares);

/* As pd_pack_project, with the mean by volume in place of mode 0. */
void pd_tile_project_by_volume(const pd_tile *tile, const pd_pack *shares, pd_pack *samples,
                               pd_pack *modes);

/* Completes the primal cells, as pd_add_field_energy does. */
void pd_complete_mapped_cells(const posdiv_state *draft);

#endif
