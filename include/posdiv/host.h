/* For a host that changes the gas between steps, and keeps its own checkpoints. */
#ifndef POSDIV_HOST_H
#define POSDIV_HOST_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Adds to the conserved averages. The dual mesh follows; the higher modes, the time and the run
 * record stay. Arrays are laid out as in posdiv/exchange.h, and a NULL list or array stands for 0.
 *
 * cells[v] is added to variable v. The energy is the total, so it includes any change of the
 * kinetic and magnetic energy. The field along the mesh's directions has no such array: it changes
 * by the curl of a vector potential, and its average by the mean of that on the cell's two faces.
 * edges[c] holds the mean of the potential's component c on the edges along c, with one more entry
 * than there are cells along each other direction of the mesh. Its stride along direction o is
 * edge_strides[3 * c + o]. Only edges[2] exists in 2D, and none in 1D.
 *
 * It fails with POSDIV_ERROR_INADMISSIBLE, naming the cell, if a density or pressure would not be
 * positive; and with POSDIV_ERROR_DIVERGENCE if neighbours disagree about a shared face, or field
 * would cross a wall. Collective. */
posdiv_status posdiv_state_add(posdiv_state *state, const double *const *cells,
                               const ptrdiff_t *cell_strides, const double *const *edges,
                               const ptrdiff_t *edge_strides);

/* The length, in doubles, of a parcel: all that a state holds for one patch of this rank, in the
 * layout of doc/embedding.md. Without posdiv/patches.h the rank's block is patch 0. */
posdiv_status posdiv_state_get_parcel_size(const posdiv_state *state, int patch, size_t *doubles);

/* Writes a patch's parcel. `capacity` is the room in `parcel`, in doubles. */
posdiv_status posdiv_state_export_parcel(const posdiv_state *state, int patch, double *parcel,
                                         size_t capacity);

/* Fills the state from `count` parcels of one moment, with the given lengths, which together cover
 * this rank's patches. They may come from any other split of the same mesh, with the same
 * boundaries and degree. The run then goes on bit for bit. The state takes the parcels' ideal gas;
 * if a callback gave the gas, set that first. Collective. */
posdiv_status posdiv_state_import_parcels(posdiv_state *state, int count,
                                          const double *const *parcels, const size_t *lengths);

#ifdef __cplusplus
}
#endif

#endif
