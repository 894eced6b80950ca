/* A rank's cells as packs of neighbours along level 0, and the arrays that self-gravity keeps for
 * them. Two packs make a group, which covers the widest strip. */
#ifndef PD_TERMS_GRAVITY_PACKS_H
#define PD_TERMS_GRAVITY_PACKS_H

#include "numerics/pack.h"
#include "numerics/pair.h"
#include "state/state.h"
#include "terms/gravity_lattice.h"

enum { PD_GRAVITY_GROUP = 2 * PD_PACK };

/* The block's cells of a grid, by level. */
typedef struct {
  pd_grid grid;
  int cells[3];
  int groups;
  ptrdiff_t average_at[PD_VARIABLES]; /* in a bundle */
} pd_gravity_grid;

/* Lane i is in the slot `slot` + i along level 0. `cell` counts from the block's first. */
typedef struct {
  pd_grid grid;
  int slot;
  int cell[3];  /* of lane 0, so it is -1 along level 0 for the first pack */
  size_t index; /* in an array of packs */
  pd_pack_mask used;
  const ptrdiff_t *average_at;
  ptrdiff_t offset[2]; /* of each pair of lanes, in a state's data */
} pd_gravity_pack;

pd_gravity_grid pd_gravity_grid_of(const pd_gravity_lattice *lattice, pd_grid grid);

static inline size_t pd_gravity_pack_count(const pd_gravity_grid *grid) {
  return 2 * (size_t)grid->groups * (size_t)grid->cells[1] * (size_t)grid->cells[2];
}

/* In the order of a state's memory. */
static inline size_t pd_gravity_pack_index(const pd_gravity_grid *grid, int slot, int row,
                                           int column) {
  const size_t line = (size_t)(slot / PD_GRAVITY_GROUP) * (size_t)grid->cells[1] + (size_t)row;
  return 2 * (line * (size_t)grid->cells[2] + (size_t)column) + (size_t)(slot / PD_PACK % 2);
}

typedef void (*pd_gravity_visit)(const void *context, const pd_gravity_pack *pack, void *room);

/* Visits each pack that has a cell, on the team's threads. */
void pd_gravity_visit_packs(const pd_gravity_team *team, const pd_gravity_grid *grid,
                            const pd_layout *layout, pd_gravity_visit visit, const void *context);

/* Of a coefficient, which `data` points to in the state's first slot. */
PD_INLINE pd_pack pd_gravity_load(const pd_gravity_pack *pack, const double *data) {
  const pd_pair lower = pd_load_pair(data + pack->offset[0]);
  const pd_pair upper = pd_load_pair(data + pack->offset[1]);
  return (pd_pack){lower[0], lower[1], upper[0], upper[1]};
}

/* Lanes without a cell keep their values. */
PD_INLINE void pd_gravity_add(const pd_gravity_pack *pack, const pd_pack *added, double *data) {
  const pd_pack sum = pd_gravity_load(pack, data) + (pd_pack)(pack->used & (pd_pack_mask)*added);
  memcpy(data + pack->offset[0], &(pd_pair){sum[0], sum[1]}, sizeof(pd_pair));
  memcpy(data + pack->offset[1], &(pd_pair){sum[2], sum[3]}, sizeof(pd_pair));
}

/* The internal energy of the averages. */
PD_INLINE pd_pack pd_gravity_heat(const pd_gravity_pack *pack, const posdiv_state *state) {
  pd_pack mean[PD_VARIABLES];
#pragma GCC unroll 8
  for (int v = 0; v < PD_VARIABLES; ++v)
    mean[v] =
        pd_gravity_load(pack, state->data[pack->grid] + pack->average_at[v] * state->layout.lanes);
  const pd_pack *const m = mean + PD_MOMENTUM;
  const pd_pack *const b = mean + PD_FIELD;
  return mean[PD_ENERGY] - 0.5 * ((b[0] * b[0] + b[1] * b[1] + b[2] * b[2]) +
                                  (m[0] * m[0] + m[1] * m[1] + m[2] * m[2]) / mean[PD_DENSITY]);
}

#endif
