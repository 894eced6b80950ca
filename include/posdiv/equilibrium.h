/* A state of rest that the scheme keeps exactly; doc/equilibrium.md describes it. */
#ifndef POSDIV_EQUILIBRIUM_H
#define POSDIV_EQUILIBRIUM_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* States an equilibrium under the operator's gravity at time 0, which must be set before, and
 * cannot be changed while the equilibrium is. A state projected from the same functions then stays
 * exactly at rest, and a small departure from it has errors in proportion to its own size.
 *
 * `model` gives the gas, and may be empty; the operator then takes only states of that gas. The
 * callbacks are those of posdiv_state_project, with a velocity of 0, and are used only during this
 * call, at time 0. The potential is also asked within a sixteenth of a cell outside the domain, and
 * the primitives within a cell beyond an inflow. NULL `primitives` remove the equilibrium.
 *
 * Set the mesh's inflows before it. The operator's gravity must include the equilibrium's own, if
 * any: self-gravity then comes from the departure's density alone.
 *
 * It is refused unless pressure, magnetic forces and gravity cancel in every cell, to the share
 * `tolerance` of their sizes; 0 stands for 1e-6. A state holds nothing of it, so a restart sets it
 * again. Collective. */
posdiv_status posdiv_operator_set_equilibrium(posdiv_operator *cdg, const posdiv_state *model,
                                              posdiv_field_fn primitives, posdiv_field_fn potential,
                                              void *context, double tolerance);

#ifdef __cplusplus
}
#endif

#endif
