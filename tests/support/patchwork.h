/* A scene's mesh cut into patches, on ranks that are threads of one process. Any failure fails the
 * test. */
#ifndef TEST_PATCHWORK_H
#define TEST_PATCHWORK_H

#include "support/scene.h"

#include <pthread.h>

enum { MOST_RANKS = 3, MOST_PATCHES = 64 };

typedef struct patchwork patchwork;

/* What a rank's thread is given. */
typedef struct {
  patchwork *whole;
  int rank;
  const posdiv_halos *halos;
  double *values;
} member;

struct patchwork {
  scene setup;
  int cuts;  /* patches along each axis but a box's rings, or the cells if those are fewer */
  int ranks; /* patch i is on rank (i + shift) % holders */
  int holders;
  int shift;
  bool misdeliver; /* rank 1 gets its own messages back */
  int start_code;  /* what rank 1 returns from the start of an exchange */
  void *context;
  pthread_barrier_t barrier;
  member members[MOST_RANKS];
};

/* A new mesh with the rank's patches and transport, and no boundaries yet. */
posdiv_mesh *patchwork_mesh(member *self);

/* Runs `body` on every rank. It gets the member. */
void patchwork_run(patchwork *whole, void *(*body)(void *));

typedef struct {
  int count;
  double *data[MOST_PATCHES];
  size_t lengths[MOST_PATCHES];
} parcel_list;

parcel_list parcels_export(const posdiv_mesh *mesh, const posdiv_state *state);
posdiv_status parcels_import(posdiv_state *state, const parcel_list *parcels);
void parcels_free(parcel_list *parcels);

#endif
