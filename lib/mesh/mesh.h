/* The mesh handle. Arrays have three entries; an absent axis has one cell. */
#ifndef PD_MESH_MESH_H
#define PD_MESH_MESH_H

#include "core/memory.h"
#include "mesh/comm.h"
#include "mesh/isa.h"

#include <posdiv/mesh.h>

typedef struct {
  posdiv_boundary boundary;
  posdiv_inflow_fn inflow;
  void *context;
} pd_side;

enum { PD_TIMERS = POSDIV_TIMER_FILES + 1 };

struct posdiv_mesh {
  int references;
  bool in_use; /* a state or operator has been made, so the boundaries are final */
  int dimension;
  int cells[3];
  double lower[3];
  double upper[3];
  double spacing[3];
  double aspect[3][3]; /* spacing[d] / spacing[e] */
  pd_side side[3][2];
  pd_isa isa;
  int threads;
  double seconds[PD_TIMERS];

  pd_comm comm;
  int ranks[3]; /* along each axis */
  int place[3]; /* of this rank among them */
  int first[3]; /* its block */
  int block[3];

  pd_buffer halo;      /* messages; reserved when a state is made, so that no exchange can fail */
  pd_buffer workspace; /* of the kernels */
  pd_buffer samples;   /* batches for callbacks */
};

/* Takes a reference for a state or operator, once the boundaries prove consistent. */
posdiv_status pd_mesh_attach(posdiv_mesh *mesh);

int pd_mesh_threads(const posdiv_mesh *mesh);
double pd_mesh_cell_volume(const posdiv_mesh *mesh);

static inline bool pd_mesh_periodic(const posdiv_mesh *mesh, int axis) {
  return mesh->side[axis][0].boundary == POSDIV_PERIODIC;
}

/* Whether this rank's block touches a side (0 lower, 1 upper) that is not periodic. */
static inline bool pd_mesh_at_boundary(const posdiv_mesh *mesh, int axis, int side) {
  return !pd_mesh_periodic(mesh, axis) &&
         mesh->place[axis] == (side == 0 ? 0 : mesh->ranks[axis] - 1);
}

/* The coordinate of the point `offset` cells above the centre of primal cell `cell` of the whole
 * mesh. It is measured from the domain's centre, so that mirrored points mirror exactly. */
static inline double pd_mesh_coordinate(const posdiv_mesh *mesh, int axis, double cell,
                                        double offset) {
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
