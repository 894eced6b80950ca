/* Under gravity a wave meets a wall with a slope, so with its mirror image it has a kink. A dual
 * cell that straddles the wall is symmetric and cannot hold that, which would limit the order to 2.
 * So, while it is a donor, it is lent the slope of the departure from the equilibrium. */
#ifndef PD_TERMS_WALL_KINKS_H
#define PD_TERMS_WALL_KINKS_H

#include "terms/departure.h"

/* Changes those cells, and keeps the old ones in `saved`. Their averages stay admissible, and their
 * inner halves keep their content. */
void pd_lend_kinks(const posdiv_state *state, const posdiv_state *rest, const posdiv_state *saved);

void pd_take_kinks_back(const posdiv_state *state, const posdiv_state *saved);

#endif
