#include "support/patchwork.h"

#include "support/harness.h"

#include <math.h>
#include <stdlib.h>

static int cuts_along(const patchwork *whole, int d) {
  const int cells = d < whole->setup.dimension ? whole->setup.cells[d] : 1;
  if (d == 1 && whole->setup.azimuth == POSDIV_AZIMUTH_Y)
    return 1;
  return cells < whole->cuts ? cells : whole->cuts;
}

/* Returns the patch's rank, or -1 past the last patch. */
static int describe_patch(const patchwork *whole, int patch, int *first, int *cells) {
  int rest = patch;
  for (int d = 0; d < 3; ++d) {
    const int cuts = cuts_along(whole, d);
    const int all = d < whole->setup.dimension ? whole->setup.cells[d] : 1;
    first[d] = all * (rest % cuts) / cuts;
    cells[d] = all * (rest % cuts + 1) / cuts - first[d];
    rest /= cuts;
  }
  return rest > 0 ? -1 : (patch + whole->shift) % whole->holders;
}

static int reduce(void *context, posdiv_reduction reduction, size_t count, double *values) {
  member *const self = context;
  patchwork *const whole = self->whole;
  double *const result = malloc(count * sizeof *result);
  self->values = values;
  (void)pthread_barrier_wait(&whole->barrier);
  memcpy(result, whole->members[0].values, count * sizeof *result);
  for (int rank = 1; rank < whole->ranks; ++rank)
    for (size_t i = 0; i < count; ++i)
      result[i] = reduction == POSDIV_REDUCE_SUM ? result[i] + whole->members[rank].values[i]
                                                 : fmax(result[i], whole->members[rank].values[i]);
  (void)pthread_barrier_wait(&whole->barrier);
  memcpy(values, result, count * sizeof *result);
  free(result);
  return 0;
}

static int start(void *context, const posdiv_halos *halos) {
  member *const self = context;
  self->halos = halos;
  return self->rank == 1 ? self->whole->start_code : 0;
}

/* What the patch that holds `cell` sends through `side`. */
static const double *sent_from(const patchwork *whole, const int *cell, int side) {
  int held[MOST_RANKS] = {0};
  int rank = 0;
  for (int patch = 0;; ++patch) {
    int first[3];
    int cells[3];
    bool inside = true;
    rank = describe_patch(whole, patch, first, cells);
    for (int d = 0; d < 3; ++d)
      inside = inside && cell[d] >= first[d] && cell[d] < first[d] + cells[d];
    if (inside || rank < 0)
      break;
    ++held[rank];
  }
  int patch = 0;
  posdiv_side through = POSDIV_X_LOWER;
  const double *outgoing = NULL;
  for (int i = 0; rank >= 0 && posdiv_halos_get_route(whole->members[rank].halos, i, &patch,
                                                      &through, NULL, NULL) == POSDIV_OK;
       ++i)
    if (patch == held[rank] && (int)through == side) {
      (void)posdiv_halos_get_buffers(whole->members[rank].halos, i, &outgoing, NULL, NULL, NULL);
      break;
    }
  return outgoing;
}

static int finish(void *context, const posdiv_halos *halos) {
  member *const self = context;
  int count = 0;
  int failures = posdiv_halos_count(halos, &count) != POSDIV_OK;
  (void)pthread_barrier_wait(&self->whole->barrier);
  for (int i = 0; i < count; ++i) {
    posdiv_side side = POSDIV_X_LOWER;
    int cell[3];
    const double *own = NULL;
    double *incoming = NULL;
    size_t doubles = 0;
    failures += posdiv_halos_get_route(halos, i, NULL, &side, NULL, cell) != POSDIV_OK;
    failures += posdiv_halos_get_buffers(halos, i, &own, NULL, &incoming, &doubles) != POSDIV_OK;
    const double *const sent = self->whole->misdeliver && self->rank == 1
                                   ? own
                                   : sent_from(self->whole, cell, (int)side ^ 1);
    failures += sent == NULL;
    if (sent != NULL)
      memcpy(incoming, sent, doubles * sizeof *incoming);
  }
  (void)pthread_barrier_wait(&self->whole->barrier);
  return failures;
}

posdiv_mesh *patchwork_mesh(member *self) {
  const patchwork *const whole = self->whole;
  int first[MOST_PATCHES + 1][3];
  int cells[MOST_PATCHES + 1][3];
  int count = 0;
  for (int patch = 0, rank = 0; rank >= 0; ++patch) {
    rank = describe_patch(whole, patch, first[count], cells[count]);
    count += rank == self->rank;
  }
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create(whole->setup.dimension, whole->setup.cells,
                               (const double[]){0, 0, 0}, (const double[]){1, 1, 1}, &mesh));
  if (whole->ranks > 1) {
    ASSERT_OK(posdiv_mesh_set_threads(mesh, 1));
    ASSERT_OK(
        posdiv_mesh_set_transport(mesh, self->rank, whole->ranks, reduce, start, finish, self));
  }
  ASSERT_OK(posdiv_mesh_set_patches(mesh, count, first[0], cells[0], NULL));
  return mesh;
}

void patchwork_run(patchwork *whole, void *(*body)(void *)) {
  pthread_t threads[MOST_RANKS] = {0};
  const int ranks = whole->ranks;
  ck_assert_int_eq(pthread_barrier_init(&whole->barrier, NULL, (unsigned)ranks), 0);
  for (int rank = 0; rank < ranks; ++rank) {
    whole->members[rank] = (member){.whole = whole, .rank = rank};
    ck_assert_int_eq(pthread_create(&threads[rank], NULL, body, &whole->members[rank]), 0);
  }
  for (int rank = 0; rank < ranks; ++rank)
    ck_assert_int_eq(pthread_join(threads[rank], NULL), 0);
  (void)pthread_barrier_destroy(&whole->barrier);
}

parcel_list parcels_export(const posdiv_mesh *mesh, const posdiv_state *state) {
  parcel_list parcels = {0};
  ASSERT_OK(posdiv_mesh_count_patches(mesh, &parcels.count));
  for (int p = 0; p < parcels.count; ++p) {
    ASSERT_OK(posdiv_state_get_parcel_size(state, p, &parcels.lengths[p]));
    parcels.data[p] = malloc(parcels.lengths[p] * sizeof(double));
    ASSERT_OK(posdiv_state_export_parcel(state, p, parcels.data[p], parcels.lengths[p]));
  }
  return parcels;
}

posdiv_status parcels_import(posdiv_state *state, const parcel_list *parcels) {
  return posdiv_state_import_parcels(state, parcels->count, (const double *const *)parcels->data,
                                     parcels->lengths);
}

void parcels_free(parcel_list *parcels) {
  while (parcels->count > 0)
    free(parcels->data[--parcels->count]);
}
