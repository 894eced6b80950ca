/* The constrained field of an import: from face means to divergence-free cells. */
#ifndef PD_EXCHANGE_IMPORT_FIELD_H
#define PD_EXCHANGE_IMPORT_FIELD_H

#include "state/state.h"

/* The mean of a primal cell's two face values: a host's idea of the cell's field. */
double pd_mean_of_faces(const posdiv_state *draft, const int *slot, int d);

/* Stores the host's faces, which may be NULL for zeros, or fails on one that is not finite. */
posdiv_status pd_import_faces(posdiv_state *draft, const double *const *faces,
                              const ptrdiff_t *strides);

/* After pd_unify_faces: refuses shared faces that were given two values, and a divergence above
 * round-off. Collective. */
posdiv_status pd_check_imported_faces(const posdiv_state *draft, const double *const *faces,
                                      const ptrdiff_t *strides);

/* Face slopes move a cell's mean field off the mean of its faces, which at a fixed total energy
 * changes the internal one. This drops slopes until no cell's changes by more than half. The
 * draft's energy must hold the internal energy, with no slopes yet. Collective. */
void pd_drop_costly_slopes(posdiv_state *draft);

/* Gives a cell the moments of the divergence-free field that its faces have at degree 1. */
void pd_import_cell_moments(const posdiv_state *draft, const int *slot);

#endif
