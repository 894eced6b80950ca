/* A host's increments as a state of degree 0: the means of the primal cells and faces. */
#ifndef PD_EXCHANGE_INCREMENT_ARRAYS_H
#define PD_EXCHANGE_INCREMENT_ARRAYS_H

#include "state/state.h"

/* The arguments of posdiv_state_add. */
typedef struct {
  const double *const *cells;
  const ptrdiff_t *cell_strides;
  const double *const *edges;
  const ptrdiff_t *edge_strides;
} pd_increment_arrays;

/* Fills a view of degree 0, ghosts included, in the mesh's room for increments. Its ranges become
 * those that the state needs with them. Collective. */
posdiv_status pd_load_increments(const pd_increment_arrays *arrays, const posdiv_state *state,
                                 posdiv_state *increments);

#endif
