/* The gas pressure's mean over a cell. The pressure of the averages exceeds it by the energy in the
 * variation of the field and the velocity, which at low beta can be most of it. */
#ifndef PD_EXCHANGE_MEAN_PRESSURE_H
#define PD_EXCHANGE_MEAN_PRESSURE_H

#include "exchange/arrays.h"
#include "state/state.h"

posdiv_status pd_export_mean_pressure(const posdiv_state *state, const pd_array_shape *shape,
                                      double *cells);

#endif
