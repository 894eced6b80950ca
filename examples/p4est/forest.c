#include "forest.h"

#include <stdio.h>
#include <string.h>

void check(posdiv_status status) {
  if (status == POSDIV_OK)
    return;
  (void)fprintf(stderr, "forest: %s\n", posdiv_error_message());
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static int reduce(void *context, posdiv_reduction reduction, size_t count, double *values) {
  const forest *const self = context;
  return MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE,
                       reduction == POSDIV_REDUCE_MAX ? MPI_MAX : MPI_SUM, self->p4est->mpicomm);
}

static double *room_in(const forest *self, double *rooms, ptrdiff_t quadrant, int side) {
  return rooms + (size_t)(2 * quadrant + side % 2) * self->halo_size;
}

static int start_halos(void *context, const posdiv_halos *halos) {
  forest *const self = context;
  int count = 0;
  check(posdiv_halos_count(halos, &count));
  for (int i = 0; i < count; ++i) {
    int patch = 0;
    posdiv_side side = POSDIV_X_LOWER;
    const double *outgoing = NULL;
    size_t doubles = 0;
    check(posdiv_halos_get_route(halos, i, &patch, &side, NULL, NULL));
    check(posdiv_halos_get_buffers(halos, i, &outgoing, &doubles, NULL, NULL));
    memcpy(room_in(self, self->sent, patch, (int)side), outgoing, doubles * sizeof(double));
  }
  self->exchange = p4est_ghost_exchange_custom_begin(self->p4est, self->ghost,
                                                     2 * self->halo_size * sizeof(double),
                                                     self->mirrors, self->received);
  return 0;
}

static ptrdiff_t ghost_with(const forest *self, const int *cell) {
  const p4est_qcoord_t length = P4EST_QUADRANT_LEN(self->level);
  p4est_quadrant_t quadrant = {.level = (int8_t)self->level};
  quadrant.x = cell[0] / self->patch_cells * length;
  quadrant.y = cell[1] / self->patch_cells * length;
#if DIMENSION == 3
  quadrant.z = cell[2] / self->patch_cells * length;
#endif
  return p4est_ghost_bsearch(self->ghost, -1, 0, &quadrant);
}

static int finish_halos(void *context, const posdiv_halos *halos) {
  const forest *const self = context;
  int count = 0;
  p4est_ghost_exchange_custom_end(self->exchange);
  check(posdiv_halos_count(halos, &count));
  for (int i = 0; i < count; ++i) {
    posdiv_side side = POSDIV_X_LOWER;
    int cell[3];
    double *incoming = NULL;
    size_t doubles = 0;
    check(posdiv_halos_get_route(halos, i, NULL, &side, NULL, cell));
    check(posdiv_halos_get_buffers(halos, i, NULL, NULL, &incoming, &doubles));
    const ptrdiff_t ghost = ghost_with(self, cell);
    if (ghost < 0)
      return 1;
    memcpy(incoming, room_in(self, self->received, ghost, (int)side + 1), doubles * sizeof(double));
  }
  return 0;
}

static void give_patches(const forest *self, posdiv_mesh *mesh) {
  p4est_tree_t *const tree = p4est_tree_array_index(self->p4est->trees, 0);
  const size_t count = tree->quadrants.elem_count;
  int *const first = P4EST_ALLOC_ZERO(int, 3 * count);
  int *const cells = P4EST_ALLOC(int, 3 * count);
  for (size_t p = 0; p < count; ++p) {
    const p4est_quadrant_t *const quadrant = p4est_quadrant_array_index(&tree->quadrants, p);
    const p4est_qcoord_t length = P4EST_QUADRANT_LEN(self->level);
    first[3 * p] = quadrant->x / length * self->patch_cells;
    first[3 * p + 1] = quadrant->y / length * self->patch_cells;
#if DIMENSION == 3
    first[3 * p + 2] = quadrant->z / length * self->patch_cells;
#endif
    cells[3 * p] = cells[3 * p + 1] = cells[3 * p + 2] = self->patch_cells;
  }
  check(posdiv_mesh_set_patches(mesh, (int)count, first, cells, NULL));
  P4EST_FREE(first);
  P4EST_FREE(cells);
}

void forest_attach(forest *self, posdiv_mesh *mesh, int degree) {
  give_patches(self, mesh);
  check(posdiv_mesh_set_transport(mesh, self->p4est->mpirank, self->p4est->mpisize, reduce,
                                  start_halos, finish_halos, self));
  /* The patches are alike, so every rank that has one gets the same size. */
  check(posdiv_mesh_get_halo_size(mesh, degree, &self->halo_size));
  self->ghost = p4est_ghost_new(self->p4est, P4EST_CONNECT_FACE);
  const size_t room = 2 * self->halo_size;
  self->sent = P4EST_ALLOC_ZERO(double, (size_t)self->p4est->local_num_quadrants *room);
  self->received = P4EST_ALLOC(double, self->ghost->ghosts.elem_count *room);
  self->mirrors = P4EST_ALLOC(void *, self->ghost->mirrors.elem_count);
  for (size_t i = 0; i < self->ghost->mirrors.elem_count; ++i)
    self->mirrors[i] =
        room_in(self, self->sent,
                p4est_quadrant_array_index(&self->ghost->mirrors, i)->p.piggy3.local_num, 0);
}

void forest_detach(forest *self) {
  p4est_ghost_destroy(self->ghost);
  P4EST_FREE(self->sent);
  P4EST_FREE(self->received);
  P4EST_FREE(self->mirrors);
}

static void make_room(cargo *self) {
  size_t bytes = 0;
  for (int p = 0; p < self->count; ++p)
    bytes += (size_t)self->bytes[p];
  self->data = P4EST_ALLOC(double, bytes / sizeof(double));
}

static cargo load(const posdiv_state *state, int count) {
  cargo loaded = {count, P4EST_ALLOC(int, count), NULL};
  for (int p = 0; p < count; ++p) {
    size_t doubles = 0;
    check(posdiv_state_get_parcel_size(state, p, &doubles));
    loaded.bytes[p] = (int)(doubles * sizeof(double));
  }
  make_room(&loaded);
  double *next = loaded.data;
  for (int p = 0; p < count; ++p) {
    const size_t doubles = (size_t)loaded.bytes[p] / sizeof(double);
    check(posdiv_state_export_parcel(state, p, next, doubles));
    next += doubles;
  }
  return loaded;
}

cargo forest_repartition(forest *self, const posdiv_state *state, p4est_weight_t weight) {
  enum { TAG = P4EST_COMM_TAG_LAST };
  p4est_t *const p4est = self->p4est;
  const cargo leaving = load(state, p4est->local_num_quadrants);
  p4est_gloidx_t *const before = P4EST_ALLOC(p4est_gloidx_t, p4est->mpisize + 1);
  memcpy(before, p4est->global_first_quadrant, (size_t)(p4est->mpisize + 1) * sizeof *before);
  p4est_partition(p4est, 0, weight);

  const p4est_gloidx_t *const after = p4est->global_first_quadrant;
  cargo arriving = {p4est->local_num_quadrants, P4EST_ALLOC(int, p4est->local_num_quadrants), NULL};
  p4est_transfer_fixed(after, before, p4est->mpicomm, TAG, arriving.bytes, leaving.bytes,
                       sizeof(int));
  make_room(&arriving);
  p4est_transfer_custom(after, before, p4est->mpicomm, TAG + 1, arriving.data, arriving.bytes,
                        leaving.data, leaving.bytes);
  P4EST_FREE(before);
  P4EST_FREE(leaving.bytes);
  P4EST_FREE(leaving.data);
  return arriving;
}

void cargo_unload(cargo *self, posdiv_state *state) {
  const double **const parcels = P4EST_ALLOC(const double *, self->count);
  size_t *const lengths = P4EST_ALLOC(size_t, self->count);
  for (int p = 0; p < self->count; ++p) {
    lengths[p] = (size_t)self->bytes[p] / sizeof(double);
    parcels[p] = p == 0 ? self->data : parcels[p - 1] + lengths[p - 1];
  }
  check(posdiv_state_import_parcels(state, self->count, parcels, lengths));
  P4EST_FREE(parcels);
  P4EST_FREE(lengths);
  P4EST_FREE(self->bytes);
  P4EST_FREE(self->data);
}
