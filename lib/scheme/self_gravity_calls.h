/* What the calls that read self-gravity's field share. */
#ifndef PD_SCHEME_SELF_GRAVITY_CALLS_H
#define PD_SCHEME_SELF_GRAVITY_CALLS_H

#include "exchange/potential.h"

#include <posdiv/operator.h>

/* Fails, naming `caller`, unless the operator has self-gravity and the state suits it. pd_free
 * releases the modes. Collective. */
posdiv_status pd_operator_potential(posdiv_operator *cdg, const posdiv_state *state,
                                    const char *caller, pd_potential *potential);

#endif
