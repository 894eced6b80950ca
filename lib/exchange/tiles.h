/* A host's field on a tile of cells, from one call. The points form a tensor grid with x slowest,
 * so a host can share work between them, and one whose calls are dear makes few. */
#ifndef PD_EXCHANGE_TILES_H
#define PD_EXCHANGE_TILES_H

#include "exchange/packs.h"

typedef struct {
  const posdiv_state *state;
  pd_grid grid;
  pd_pack_sampling plan;
  pd_box box;
  size_t count;                   /* of points */
  ptrdiff_t stride[3];            /* between the cells of the box */
  int offset[PD_MAX_SAMPLES];     /* of each sample from its cell's first */
  bool uniform[PD_MAX_VARIABLES]; /* over the whole tile */
  double *points;
  double *values;
} pd_tile;

/* For a field of `components` components, sampled with or without the ends of each axis. Release it
 * with pd_free. */
posdiv_status pd_tile_create(const posdiv_state *state, pd_grid grid, int components, bool ends,
                             pd_tile **tile);

/* Calls `visit` for boxes that cover a grid's cells, until one fails. */
posdiv_status pd_for_tiles(const pd_layout *layout, pd_grid grid,
                           posdiv_status (*visit)(void *context, const pd_box *box), void *context);

/* Each asks for its field in such a box, and fails on values that no state can have. */
posdiv_status pd_tile_ask_primitives(pd_tile *tile, const pd_box *box, posdiv_field_fn primitives,
                                     void *context);
posdiv_status pd_tile_ask_potential(pd_tile *tile, const pd_box *box, posdiv_field_fn potential,
                                    void *context);

void pd_tile_gather(const pd_tile *tile, const pd_slots *slots, int component, pd_pack *samples);

/* The modes of degree <= k of a component, as it was given. */
void pd_tile_project(const pd_tile *tile, const pd_slots *slots, int component, pd_pack *modes);

/* Those of the density times a scalar's fraction. */
void pd_tile_project_scalar(const pd_tile *tile, const pd_slots *slots, int scalar, pd_pack *modes);

/* Those of density, momentum and energy, which lacks its magnetic part. */
void pd_tile_project_gas(const pd_tile *tile, const pd_slots *slots,
                         pd_pack modes[PD_VARIABLES][PD_MAX_MODES]);

#endif
