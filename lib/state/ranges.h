/* The ranges within which a state keeps its scalars' fractions. */
#ifndef PD_STATE_RANGES_H
#define PD_STATE_RANGES_H

#include "state/state.h"

/* A scalar's, from any part. */
double *pd_range_of(const posdiv_state *part, int scalar);

/* Makes them empty. */
void pd_forget_ranges(posdiv_state *state);

/* Widens a scalar's to hold `count` fractions. It
 * fails on one that is not finite, which `what` gave. */
posdiv_status pd_widen_range(const posdiv_state *part, int scalar, size_t count,
                             const double *fractions, const char *what);

/* Gives every rank the widest. Collective. */
posdiv_status pd_share_ranges(const posdiv_state *state);

/* A scalar's mean fraction in a cell. */
double pd_cell_fraction(const posdiv_state *part, pd_grid grid, const int *slot, int scalar);

#endif
