/* COS flattens the density within a cell, and so lifts mass against gravity. This takes the work
 * from the cell's heat. Else a clump of a few cells would gain energy in every step. */
#ifndef PD_TERMS_GRAVITY_LIFT_H
#define PD_TERMS_GRAVITY_LIFT_H

#include "terms/gravity_field.h"

/* `after` is `before` with that grid's modes damped. The field is that of the step's start. */
void pd_gravity_pay_for_lift(const pd_gravity_field *field, pd_grid grid,
                             const posdiv_state *before, const posdiv_state *after);

#endif
