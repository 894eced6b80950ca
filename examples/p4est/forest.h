/* A uniform p4est forest, each of whose quadrants is a patch of a libposdiv mesh. */
#ifndef FOREST_H
#define FOREST_H

#ifndef DIMENSION
#define DIMENSION 2
#endif

#if DIMENSION == 3
#include <p4est_to_p8est.h>

#include <p8est_communication.h>
#include <p8est_extended.h>
#else
#include <p4est_communication.h>
#include <p4est_extended.h>
#endif

#include <posdiv/posdiv.h>

typedef struct {
  p4est_t *p4est;
  p4est_ghost_t *ghost;
  int level;
  int patch_cells;  /* along each axis */
  size_t halo_size; /* in doubles; a quadrant has room for one on each of two sides */
  double *sent;     /* by local quadrant */
  double *received; /* by ghost quadrant */
  void **mirrors;
  p4est_ghost_exchange_t *exchange;
} forest;

/* Ends the job if a call has failed. */
void check(posdiv_status status);

/* Gives a new mesh this rank's quadrants, and the forest as its transport. */
void forest_attach(forest *self, posdiv_mesh *mesh, int degree);
void forest_detach(forest *self);

/* A state's parcels, one after the other. */
typedef struct {
  int count;
  int *bytes;
  double *data;
} cargo;

/* Partitions the forest anew, and returns the parcels of the quadrants that this rank then has. */
cargo forest_repartition(forest *self, const posdiv_state *state, p4est_weight_t weight);

/* Fills the state, and frees the cargo. */
void cargo_unload(cargo *self, posdiv_state *state);

#endif
