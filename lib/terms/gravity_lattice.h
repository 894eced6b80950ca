/* The lattice on which self-gravity is solved. The potential is a sum of B-splines, one for each
 * point. Points lie on the faces of both grids, and go on beyond the sides as far as a spline
 * reaches a primal ghost. Only the transforms know what the sides are.
 *
 * Its axes are levels, from the mesh's last axis to its first. Boxes are by level, so level 0 is
 * contiguous, as lanes are. A level that the mesh lacks has one cell and one point. */
#ifndef PD_TERMS_GRAVITY_LATTICE_H
#define PD_TERMS_GRAVITY_LATTICE_H

#include "block/regroup.h"
#include "numerics/fourier.h"
#include "numerics/splines.h"

typedef struct {
  int axis; /* negative if the mesh lacks it */
  int cells;
  int points;
  double spacing; /* of the points */
  pd_splines splines;

  bool open;      /* there is no mass beyond some side */
  bool reflected; /* some side is a plane of symmetry */
  int origin;     /* the point on that plane, or else on the lower side */
  int length;     /* of a line's transform */
  int entries;    /* of its spectrum that are kept: of a reflected line only the real parts */
  pd_fourier fourier;
} pd_gravity_level;

typedef struct {
  const posdiv_mesh *mesh;
  int dimension;
  int degree;
  int modes;
  unsigned char degrees[PD_MAX_MODES][3]; /* of each mode, by level */
  pd_gravity_level level[3];
} pd_gravity_lattice;

/* Refuses a mesh whose sides or split do not suit self-gravity. */
posdiv_status pd_gravity_check_mesh(const posdiv_mesh *mesh);

/* It starts as zeros, and must be released even after a failure. */
posdiv_status pd_gravity_lattice_build(const posdiv_mesh *mesh, int degree,
                                       pd_gravity_lattice *lattice);
void pd_gravity_lattice_release(pd_gravity_lattice *lattice);

/* This rank's primal cells, counted from 0 in the whole mesh. */
pd_box pd_gravity_block(const pd_gravity_lattice *lattice);

/* The first point whose spline reaches a cell. */
static inline int pd_gravity_first_point(const pd_gravity_level *level, pd_grid grid, int cell) {
  if (level->axis < 0)
    return 0;
  return level->splines.intervals * cell + level->splines.intervals / (grid == PD_PRIMAL ? 1 : 2);
}

/* The wave that an entry of a spectrum belongs to. */
static inline int pd_gravity_wave(const pd_gravity_level *level, int entry) {
  return level->reflected ? entry : entry / 2;
}

/* Calls `work` for each item, in default arithmetic, and on the mesh's threads if there is enough
 * to do. Each thread has its own `room`, of `bytes` that pd_gravity_reserve has made. */
typedef struct {
  const posdiv_mesh *mesh;
  pd_buffer rooms;
  size_t bytes;
} pd_gravity_team;

typedef void (*pd_gravity_work)(const void *context, size_t item, void *room);

/* Collective. */
posdiv_status pd_gravity_reserve(pd_gravity_team *team);
void pd_gravity_share(const pd_gravity_team *team, size_t items, pd_gravity_work work,
                      const void *context);

static inline void pd_gravity_need_room(pd_gravity_team *team, size_t bytes) {
  team->bytes = bytes > team->bytes ? bytes / 64 * 64 + 64 : team->bytes;
}

static inline void *pd_gravity_room(const pd_gravity_team *team, int thread) {
  return (char *)team->rooms.data + (size_t)thread * team->bytes;
}

#endif
