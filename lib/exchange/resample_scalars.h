/* The scalars of a source cell, cut into pieces whose fractions stay in their ranges. */
#ifndef PD_EXCHANGE_RESAMPLE_SCALARS_H
#define PD_EXCHANGE_RESAMPLE_SCALARS_H

#include "exchange/pieces.h"

/* Fails unless the meshes have the same scalars, in the same order. */
posdiv_status pd_require_same_scalars(const posdiv_mesh *source, const posdiv_mesh *target);

/* Lists, for each scalar of a primal cell, the modes of its amount less its mean fraction times
 * those of the density. That fraction takes the place of mode 0. */
void pd_list_scalars(const posdiv_state *source, const int *slot, double *listed);

/* The modes of one listed scalar's amount on the pieces' `density`, which may have been limited. */
void pd_split_scalar(const pd_pieces *pieces, const pd_box *own, const double *density,
                     int source_degree, const double *listed, const double *range, double *modes);

#endif
