/* What a state remembers of the gas beyond its outflow sides: an entry for each ghost cell there.
 */
#ifndef PD_STATE_OUTSIDE_H
#define PD_STATE_OUTSIDE_H

#include "block/layout.h"

/* The part that a checkpoint holds. Gas is density, velocity, field and internal energy. */
typedef struct {
  double far[PD_VARIABLES];    /* far outside, as it would be at the level of the last cell */
  double near[PD_VARIABLES];   /* that has left and lies between: the last cell's, delayed */
  double depth;                /* of that */
  double inside[PD_VARIABLES]; /* the last cell's, at the last update */
  double gap;                  /* its recent largest distance from the cell before it */
  double pace;                 /* its recent largest change while a wave crosses a cell */
  double support[3];           /* the gravity that would have kept the first gas steady */
  double density_slope;        /* of its logarithm at the start, outwards, over one cell */
} pd_outside_memory;

enum { PD_OUTSIDE_DOUBLES = sizeof(pd_outside_memory) / sizeof(double) };

/* How a ghost differs from a copy of its neighbour, from one update to the next. */
typedef struct {
  double density; /* factors */
  double internal;
  double velocity[3];
  double density_slope; /* of the logarithms, along the axis, over one cell */
  double internal_slope;
  double velocity_slope; /* of the normal velocity itself */
} pd_ghost_change;

typedef struct {
  pd_outside_memory memory;
  pd_ghost_change change;
} pd_outside_entry;

typedef struct {
  bool known; /* else the next update starts from the gas inside */
  double time;
  pd_box box[3][2]; /* empty where the block has no outflow side */
  size_t first[3][2];
  size_t count;
  pd_outside_entry *entries;
  pd_outside_entry *updated; /* scratch, like the ghosts: a stage hands these to its output */
} pd_outside;

/* The ghost cells of a side (0 lower, 1 upper), without the slots that hold only faces. */
pd_box pd_ghost_cells(const pd_layout *layout, int axis, int side);

/* Those, if the side is an outflow of the mesh; else none. */
pd_box pd_outside_box(const pd_layout *layout, int axis, int side);

posdiv_status pd_outside_create(const pd_layout *layout, pd_outside **outside);
void pd_outside_destroy(pd_outside *outside);
void pd_outside_copy(pd_outside *target, const pd_outside *source);

/* Takes the source's updated entries, which are of `time`. */
void pd_outside_adopt(pd_outside *target, const pd_outside *source, double time);

/* target += weight (other - target), or the one that is known. */
void pd_outside_mix(pd_outside *target, double weight, const pd_outside *other);

size_t pd_outside_index(const pd_outside *outside, int axis, int side, const int *slot);

#endif
