/* Primal cell averages, in batches. */
#ifndef PD_EXCHANGE_EXPORT_H
#define PD_EXCHANGE_EXPORT_H

#include "exchange/arrays.h"
#include "state/state.h"

/* Writes the averages of the cells in the shape's box to those of the arrays that are not NULL. */
posdiv_status pd_export_cells(const posdiv_state *state, posdiv_form form,
                              const pd_array_shape *shape, double *const *cells);

#endif
