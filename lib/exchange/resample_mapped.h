/* Resampling between two meshes with the same coordinates and maps. The stored field has a plain
 * divergence, and goes over as on any mesh. The gas's means are taken by volume. */
#ifndef PD_EXCHANGE_RESAMPLE_MAPPED_H
#define PD_EXCHANGE_RESAMPLE_MAPPED_H

#include "exchange/packs.h"
#include "exchange/pieces.h"

posdiv_status pd_require_same_maps(const posdiv_mesh *source, const posdiv_mesh *target);

/* Lists a source's cells, with the modes of a pd_cell for each variable and scalar in turn. The
 * heat stands for the energy. They are scaled to be admissible everywhere. */
void pd_list_mapped_cells(const posdiv_state *source, const pd_pack_sampling *plan,
                          const pd_slots *slots, double *const *listed);

/* A piece of a listed cell. The sampling has the pieces' degree, less 1. */
typedef struct {
  const posdiv_state *source;
  const pd_pieces *pieces;
  const pd_sampling *sampling;
  const int *cell;
  const int *piece;
  const double *listed;
} pd_mapped_piece;

/* Adds to all of a slot but its faces, for which `field` gets the piece's constrained components.
 */
void pd_add_mapped_piece(const pd_mapped_piece *from, const posdiv_state *draft, const int *slot,
                         pd_cell *field);

/* Turns the sums into a cell's coefficients, once the faces are final. */
void pd_complete_resampled_cells(const posdiv_state *draft);

#endif
