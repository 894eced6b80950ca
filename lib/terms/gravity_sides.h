/* Self-gravity in the cells along the outflow sides, for the gas beyond them. */
#ifndef PD_TERMS_GRAVITY_SIDES_H
#define PD_TERMS_GRAVITY_SIDES_H

#include "terms/gravity_field.h"
#include "terms/sources.h"

/* Fills an element for each entry of the state's outside. The field must be the state's. */
void pd_gravity_at_sides(const pd_gravity_field *field, const posdiv_state *state,
                         pd_side_pull *pulls);

#endif
