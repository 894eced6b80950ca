/* How far a grid's reconstructed field is from the constraint. */
#ifndef PD_STATE_DIVERGENCE_H
#define PD_STATE_DIVERGENCE_H

#include "state/state.h"

typedef struct {
  double error; /* the larger of |div B| dx and the normal jump, bounded over whole cells */
  double field; /* the largest |B| of a cell's mean, or mode of a constrained component */
  bool here;    /* this rank has the worst cell */
  const pd_layout *layout;
  int slot[3]; /* of this rank's worst */
} pd_divergence;

/* Collective. */
posdiv_status pd_measure_divergence(const posdiv_state *state, pd_grid grid, pd_divergence *found);

/* Relative to the largest field. It allows for the round-off of a large potential or a long run. */
#define PD_FIELD_TOLERANCE 1e-9

static inline bool pd_is_divergent_here(const pd_divergence *found) {
  return found->here && !(found->error <= PD_FIELD_TOLERANCE * found->field);
}

#endif
