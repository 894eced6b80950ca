/* How far a grid's reconstructed field is from the constraint, on this rank. */
#ifndef PD_STATE_DIVERGENCE_H
#define PD_STATE_DIVERGENCE_H

#include "state/state.h"

typedef struct {
  double error; /* the larger of |div B| dx and the normal jump, bounded over whole cells */
  double field; /* the largest |B| of a cell's mean, or mode of a component */
  int slot[3];  /* of the worst cell */
} pd_divergence;

pd_divergence pd_measure_divergence(const posdiv_state *state, pd_grid grid);

#endif
