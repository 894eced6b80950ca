/* The dual grid starts as the projection of the primal one, and so has the error of both. */
#ifndef PD_EXCHANGE_PROJECT_DUAL_H
#define PD_EXCHANGE_PROJECT_DUAL_H

#include "state/state.h"

/* Takes the higher modes of its density, momentum and energy from the initial data themselves. The
 * averages and the field stay, so totals and admissibility do too. */
posdiv_status pd_sharpen_dual(posdiv_state *draft, posdiv_field_fn primitives, void *context);

#endif
