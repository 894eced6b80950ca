/* The flow of a box with shearing sides, which the stages do not see. Both are collective, and give
 * the output, a state apart from the input, the input's run. */
#ifndef PD_TERMS_SHEAR_FLOW_H
#define PD_TERMS_SHEAR_FLOW_H

#include "numerics/mode_products.h"
#include "state/state.h"

/* Takes the flow out of the velocity, or puts it back into a comoving state. This may work in
 * place. */
void pd_change_frame(const posdiv_state *input, posdiv_state *output);

/* Lets the flow carry a comoving state's rings for `length`. */
posdiv_status pd_slide_state(const posdiv_state *input, const pd_mode_products *products,
                             double length, posdiv_state *output);

#endif
