/* A step between shearing sides. The stages see the velocity less the shear flow, so that flow does
 * not limit them; it carries the cells for half a step before the stages and half after. */
#ifndef PD_SCHEME_ORBIT_H
#define PD_SCHEME_ORBIT_H

#include "scheme/attempt.h"

/* Refuses what does not work with shearing sides. */
posdiv_status pd_check_orbit(const posdiv_stepper *stepper);

/* Gives the state by which a step from `state` is sized: that itself, or with shearing sides a
 * comoving copy, which holds until the stages begin. */
posdiv_status pd_enter_orbit(posdiv_stepper *stepper, const posdiv_state *state,
                             const posdiv_state **start);

/* As pd_try_with_terms, from such a start. The result has the whole velocity. */
posdiv_status pd_try_in_orbit(pd_attempt *step, posdiv_status (*method)(pd_attempt *step));

#endif
