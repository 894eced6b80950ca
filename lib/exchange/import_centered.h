/* Faces for a field that is known only in the cells. */
#ifndef PD_EXCHANGE_IMPORT_CENTERED_H
#define PD_EXCHANGE_IMPORT_CENTERED_H

#include "state/state.h"

/* Interpolates the draft's field averages to its faces, and takes away the gradient that has their
 * divergence. `scratch` is any other state of the mesh. Collective. */
posdiv_status pd_faces_from_cells(posdiv_state *draft, posdiv_state *scratch);

#endif
