/* Fills all the primal ghosts, from which the outermost dual cells are evolved. */
#ifndef PD_STATE_GHOSTS_H
#define PD_STATE_GHOSTS_H

#include "state/state.h"

/* While messages travel it runs the stage of `meanwhile`, unless that is NULL; that job may need no
 * ghosts. A failure goes to the report, and the exchange still completes. Collective. */
void pd_fill_ghosts(const posdiv_state *state, bool inflows, const pd_job *meanwhile,
                    pd_report *report);

#endif
