/* The last part of projection and import. Both fill the primal cells of a draft, made with
 * pd_state_create_like, so that a failure leaves the host's state as it was. */
#ifndef PD_EXCHANGE_START_H
#define PD_EXCHANGE_START_H

#include "exchange/balance.h"

/* Gives every face that two ranks, or the two ends of a periodic axis, share the value of the cell
 * above it. Run it before anything is derived from the faces. Collective. */
void pd_unify_faces(posdiv_state *draft);

/* Checks that the field is solenoidal and does not cross a wall, projects the primal solution onto
 * the dual grid, checks the averages and starts the run record. On success the state and the draft
 * trade contents, unless they are one. Collective. */
posdiv_status pd_start_from_primal(posdiv_state *draft, posdiv_state *state);

/* The same, and gives both grids these totals. Energy that positivity needs, and that the heat
 * cannot repay, is in the record as the limiter's. */
posdiv_status pd_start_with_totals(posdiv_state *draft, const pd_totals *totals,
                                   posdiv_state *state);

/* Replaces the dual grid by the projection of the primal one, and gives the energy that the limiter
 * added to it. Collective. */
posdiv_status pd_project_onto_dual(posdiv_state *draft, double *added_energy);

#endif
