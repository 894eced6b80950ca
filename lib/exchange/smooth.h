/* Where imported means are smooth, modes up to degree 2 from five cells along each axis take the
 * place of the limited slopes. `scratch` is a state of degree 2. The results do not depend on the
 * partition. All are collective. */
#ifndef PD_EXCHANGE_SMOOTH_H
#define PD_EXCHANGE_SMOOTH_H

#include "state/state.h"

/* Of the faces, the density, the momentum and the field across the mesh's directions. The
 * momentum's slopes come in the frame of their cell, and leave in that of the mesh. `rough`, a
 * packed array of the cells, is set where the field keeps its limited slopes. */
void pd_smooth_flow_and_field(const posdiv_state *draft, posdiv_state *scratch, bool *rough);

/* Of the heat, which the draft holds in place of its energy. */
void pd_smooth_heat(const posdiv_state *draft, posdiv_state *scratch);

#endif
