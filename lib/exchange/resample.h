#ifndef PD_EXCHANGE_RESAMPLE_H
#define PD_EXCHANGE_RESAMPLE_H

#include "mesh/mesh.h"

/* Fails unless the mesh has this dimension and these corners. `what` names their owner. */
posdiv_status pd_require_domain(const posdiv_mesh *mesh, const char *what, int dimension,
                                const double *lower, const double *upper);

#endif
