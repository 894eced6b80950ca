/* The curl of the field or of the velocity, as polynomials of degree k on the primal cells.
 *
 * Derivatives are taken by parts. The values on a cell's faces come from the dual grid, which is
 * smooth there, so a jump between two cells counts, and no neighbour is needed. */
#ifndef PD_EXCHANGE_CURL_H
#define PD_EXCHANGE_CURL_H

#include "exchange/packs.h"

typedef struct pd_curl pd_curl;

/* For a box of primal slots. `first` is PD_FIELD, or PD_MOMENTUM for the velocity. The state and
 * the plan must outlive the result, which pd_free releases. */
posdiv_status pd_curl_create(const posdiv_state *state, const pd_box *cells,
                             const pd_pack_sampling *plan, int first, pd_curl **curl);

void pd_curl_modes(const pd_curl *curl, const pd_slots *slots, const pd_cells *cells,
                   pd_pack modes[3][PD_MAX_MODES]);

#endif
