/* The constrained field of an import: from face means to divergence-free cells. */
#ifndef PD_EXCHANGE_IMPORT_FIELD_H
#define PD_EXCHANGE_IMPORT_FIELD_H

#include "state/state.h"

/* On a primal cell's lower (0) or upper (1) face normal to d. */
double *pd_face_mean(const posdiv_state *draft, const int *slot, int d, int end);

/* div B times the cell's side along an axis. */
double pd_face_divergence(const posdiv_state *draft, const int *slot, int axis);

/* Refuses a divergence above this share of the largest field. Collective. */
posdiv_status pd_check_divergence(const posdiv_state *draft, double tolerance);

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
 * changes the internal one. This drops slopes until no cell's changes by more than half, and tells
 * whether it dropped any. The draft's energy must hold the internal energy, with no slopes yet.
 *
 * True averages hold the energy of that move. Given `notes` of the cells' variation,
 * slopes stay while half of that is left. Collective. */
bool pd_drop_costly_slopes(posdiv_state *draft, const posdiv_state *notes);

/* Gives a cell the moments and averages of the divergence-free field that its faces have, whose
 * degree is at most 2. */
void pd_import_cell_moments(const posdiv_state *draft, const int *slot);

#endif
