/* The gas beyond the outflow sides, on another mesh. Without it, whatever has reached a side by
 * now, such as a jet's cocoon, would be taken for the surroundings and flow in. */
#ifndef PD_EXCHANGE_RESAMPLE_OUTSIDE_H
#define PD_EXCHANGE_RESAMPLE_OUTSIDE_H

#include "state/state.h"

/* For a filled draft. It does nothing unless the source knows the gas beyond all of the draft's
 * outflow sides. Collective. */
posdiv_status pd_resample_outside(const posdiv_state *source, posdiv_state *draft);

#endif
