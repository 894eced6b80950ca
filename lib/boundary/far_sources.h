/* What sources do to the gas beyond an outflow side. */
#ifndef PD_BOUNDARY_FAR_SOURCES_H
#define PD_BOUNDARY_FAR_SOURCES_H

#include "boundary/edge_cell.h"

/* Lets the host's source act on a gas, unless that would drain it of heat. */
posdiv_status pd_heat_far_gas(const pd_edge_cell *edge, double *gas);

/* Gas that nothing held up falls, until it has the speed that gravity's range can give it. Returns
 * in `held` the outward gravity that is borne. What curved coordinates add counts as gravity. */
posdiv_status pd_let_far_gas_fall(const pd_edge_cell *edge, pd_outside_memory *memory,
                                  double *held);

#endif
