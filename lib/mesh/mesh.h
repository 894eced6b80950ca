/* The mesh handle. Arrays have three entries; an absent axis has one cell. */
#ifndef PD_MESH_MESH_H
#define PD_MESH_MESH_H

#include "core/memory.h"
#include "mesh/comm.h"
#include "mesh/isa.h"

#include <posdiv/geometry.h>
#include <posdiv/mesh.h>
#include <posdiv/scalars.h>

typedef struct {
  posdiv_boundary boundary;
  posdiv_inflow_fn inflow;
  void *context;
} pd_side;

enum { PD_TIMERS = POSDIV_TIMER_FILES + 1, PD_SCALAR_NAME_SIZE = 32 };

enum { PD_REMOTE = -1, PD_BOUNDARY = -2 };

/* A box of cells that this rank holds. */
typedef struct {
  int first[3];
  int cells[3];
  int beyond[3][2]; /* one of the rank's blocks, PD_REMOTE or PD_BOUNDARY */
} pd_block;

enum { PD_BULGE_TERMS = 6, PD_MAX_MAPPED_DEGREE = 3 };

/* A cell of a stretched axis; mesh/stretch.c has the map. */
typedef struct {
  double face; /* the lower one */
  double bulge[PD_BULGE_TERMS];
} pd_stretched_cell;

typedef struct pd_metric pd_metric;
/* All 0 in an inertial frame. */
typedef struct {
  double omega;
  double shear;
  int azimuth; /* an axis */
  bool box;    /* a tidal force takes the place of the centrifugal one */
} pd_rotation;

struct posdiv_mesh {
  int references;
  bool in_use; /* a state or operator has been made, so the boundaries are final */
  int dimension;
  int cells[3];
  double lower[3];
  double upper[3];
  double spacing[3];   /* of equal cells, also on a stretched axis */
  double aspect[3][3]; /* spacing[d] / spacing[e] */
  posdiv_coordinates coordinates;
  pd_stretched_cell *stretch[3]; /* one more than the cells, or NULL */
  pd_metric *metric[PD_MAX_MAPPED_DEGREE];
  pd_side side[3][2];
  pd_rotation rotation;
  int scalars;
  char scalar_names[POSDIV_MAX_SCALARS][PD_SCALAR_NAME_SIZE];
  pd_isa isa;
  int threads;
  double seconds[PD_TIMERS];

  pd_comm comm;
  bool patched; /* the host has split the mesh */
  int ranks[3]; /* else the library has, with these along each axis */
  int place[3]; /* of this rank among them */
  int asked_ranks[3];
  int block_count;
  pd_block *blocks;

  posdiv_halos halos;  /* of the exchange under way */
  pd_buffer halo;      /* messages; reserved when a state is made, so that no exchange can fail */
  pd_buffer workspace; /* of the kernels */
  pd_buffer jobs;
  pd_buffer increments;
  pd_buffer samples; /* batches for callbacks */
};

/* Blocks of one cell. There is always a first, which a rank without any uses for its shape. */
pd_block *pd_allocate_blocks(int count);

/* Checks the boundaries and the split, before a state or operator is made. Collective. */
posdiv_status pd_mesh_settle(posdiv_mesh *mesh);

/* Takes a reference for one that has been made. */
void pd_mesh_attach(posdiv_mesh *mesh);

posdiv_status pd_mesh_require_patch(const posdiv_mesh *mesh, int patch);

/* For what has one array for a rank. `instead` names the call that serves for patches. */
posdiv_status pd_mesh_require_one_block(const posdiv_mesh *mesh, const char *caller,
                                        const char *instead);

/* For what needs the library's own split. */
posdiv_status pd_mesh_refuse_patches(const posdiv_mesh *mesh, const char *caller);

bool pd_mesh_has_inflow(const posdiv_mesh *mesh);
int pd_mesh_threads(const posdiv_mesh *mesh);
double pd_mesh_cell_volume(const posdiv_mesh *mesh);
double pd_mesh_cell_count(const posdiv_mesh *mesh);

static inline bool pd_mesh_periodic(const posdiv_mesh *mesh, int axis) {
  return mesh->side[axis][0].boundary == POSDIV_PERIODIC;
}

/* Whether a block touches a side (0 lower, 1 upper) of the mesh that is not periodic. */
static inline bool pd_block_at_boundary(const posdiv_mesh *mesh, const pd_block *block, int axis,
                                        int side) {
  return !pd_mesh_periodic(mesh, axis) &&
         block->first[axis] == (side == 0 ? 0 : mesh->cells[axis] - block->cells[axis]);
}

/* Whether it is stretched or curvilinear. */
static inline bool pd_mesh_mapped(const posdiv_mesh *mesh) {
  return mesh->coordinates != POSDIV_CARTESIAN || mesh->stretch[0] != NULL ||
         mesh->stretch[1] != NULL || mesh->stretch[2] != NULL;
}

/* `position` counts cells from the lower end. */
double pd_stretched_coordinate(const posdiv_mesh *mesh, int axis, double position);

/* The coordinate of the point `offset` cells above the centre of primal cell `cell` of the whole
 * mesh. It is measured from the domain's centre, so that mirrored points mirror exactly. */
static inline double pd_mesh_coordinate(const posdiv_mesh *mesh, int axis, double cell,
                                        double offset) {
  if (mesh->stretch[axis] != NULL)
    return pd_stretched_coordinate(mesh, axis, (cell + 0.5) + offset);
  const double from_centre = (cell + 0.5 - 0.5 * mesh->cells[axis]) + offset;
  return 0.5 * (mesh->lower[axis] + mesh->upper[axis]) + from_centre * mesh->spacing[axis];
}

static inline double pd_mesh_clamp(const posdiv_mesh *mesh, int axis, double x) {
  return x < mesh->lower[axis] ? mesh->lower[axis] : x > mesh->upper[axis] ? mesh->upper[axis] : x;
}

typedef struct {
  char text[160];
} pd_label;

/* "(1, 2.5)", for messages. */
pd_label pd_point_label(int dimension, const double *point, size_t stride);
const char *pd_side_name(int axis, int side);

#endif
