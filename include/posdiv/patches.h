/* A mesh whose boxes belong to the host: any number of patches on each rank, with the host's own
 * messages and reductions. The library needs no MPI for this.
 *
 * Other calls then work on all of a rank's patches at once. A list of arrays has patch p's after
 * those of patch p - 1: each patch has an entry of `cells` for every variable, 3 of `faces` or
 * `edges`, 3 cell strides, and 9 strides for faces or edges. Refused are the calls that read or
 * write files, posdiv_state_resample, posdiv_state_import_centered, and, unless the rank has one
 * patch, those that fill one array with its block. */
#ifndef POSDIV_PATCHES_H
#define POSDIV_PATCHES_H

#include <posdiv/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The messages of one exchange, between this rank's patches and their neighbours on other ranks. */
typedef struct posdiv_halos posdiv_halos;

typedef enum posdiv_reduction { POSDIV_REDUCE_MAX = 0, POSDIV_REDUCE_SUM = 1 } posdiv_reduction;

/* Replaces each value by its reduction over all ranks, which must all get the same bits. Called
 * from the calling thread. Returns 0 on success; after a failure the mesh is of no further use. */
typedef int (*posdiv_reduce_fn)(void *context, posdiv_reduction reduction, size_t count,
                                double *values);

/* Moves halos: what a patch sends through a side goes to the neighbour there, as what that receives
 * through the opposite side. Called from the calling thread of every rank, also of one that has no
 * message. The handle and its buffers hold until the exchange is finished. Returns 0 on success. */
typedef int (*posdiv_halos_fn)(void *context, const posdiv_halos *halos);

/* Makes this process one of `ranks`, numbered from 0. `start` begins an exchange, and `finish`
 * waits for it; the library may compute in between. If `finish` is NULL, `start` does both. Set it
 * on a mesh from posdiv_mesh_create, before any state or operator is made. One process needs none.
 */
posdiv_status posdiv_mesh_set_transport(posdiv_mesh *mesh, int rank, int ranks,
                                        posdiv_reduce_fn reduce, posdiv_halos_fn start,
                                        posdiv_halos_fn finish, void *context);

/* Gives this rank `count` patches, which may be none, in place of the whole mesh. Along direction d
 * patch p has cells[3 * p + d] cells from index first[3 * p + d]; entries past the dimension are
 * not read. Over all ranks the patches cover the mesh once, and neighbours share whole sides.
 * `levels` is NULL or holds each patch's level of refinement, which must be 0 in this release. Set
 * them as the transport is set. */
posdiv_status posdiv_mesh_set_patches(posdiv_mesh *mesh, int count, const int *first,
                                      const int *cells, const int *levels);

/* The number of this rank's patches. A mesh that was given none has one: the rank's block. */
posdiv_status posdiv_mesh_count_patches(const posdiv_mesh *mesh, int *count);

/* As posdiv_mesh_get_block, for one of them. Any output may be NULL. */
posdiv_status posdiv_mesh_get_patch(const posdiv_mesh *mesh, int patch, int *first, int *cells,
                                    int *level);

/* The most doubles that one message of this rank holds, for states of a degree. */
posdiv_status posdiv_mesh_get_halo_size(const posdiv_mesh *mesh, int degree, size_t *doubles);

posdiv_status posdiv_halos_count(const posdiv_halos *halos, int *count);

/* A message's patch and side, and its neighbour: the level of that, and the index along each of 3
 * directions of one of its cells, wrapped round periodic sides. Messages are in the order of their
 * patches, then sides. Any output may be NULL. */
posdiv_status posdiv_halos_get_route(const posdiv_halos *halos, int message, int *patch,
                                     posdiv_side *side, int *level, int *cell);

/* A message's buffers, with their lengths in doubles. Any output may be NULL. */
posdiv_status posdiv_halos_get_buffers(const posdiv_halos *halos, int message,
                                       const double **outgoing, size_t *sent, double **incoming,
                                       size_t *received);

#ifdef __cplusplus
}
#endif

#endif
