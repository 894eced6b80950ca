/* A mesh's rotating frame, and what its shearing sides imply. */
#ifndef PD_MESH_ROTATION_H
#define PD_MESH_ROTATION_H

#include "mesh/mesh.h"

/* Refuses sides, and a split, that do not suit the frame. */
posdiv_status pd_check_rotation(const posdiv_mesh *mesh);

/* Refuses a box that is not the mesh's. `what` names where it comes from. */
posdiv_status pd_require_same_box(const pd_rotation *box, const char *what,
                                  const posdiv_mesh *mesh);

/* For what does not work with shearing sides, which `what` names. */
posdiv_status pd_refuse_shearing(const posdiv_mesh *mesh, const char *what);

static inline bool pd_mesh_shearing(const posdiv_mesh *mesh, int axis) {
  return mesh->side[axis][0].boundary == POSDIV_SHEARING;
}

static inline bool pd_mesh_repeats(const posdiv_mesh *mesh, int axis) {
  return pd_mesh_periodic(mesh, axis) || pd_mesh_shearing(mesh, axis);
}

/* The flow of a box with shearing sides runs along the mesh's y, in rings of cells. */
static inline bool pd_mesh_has_rings(const posdiv_mesh *mesh) {
  return pd_mesh_shearing(mesh, 0) && mesh->rotation.azimuth < mesh->dimension;
}

/* The slope along x of the shear flow. */
static inline double pd_shear_rate(const posdiv_mesh *mesh) {
  return -mesh->rotation.shear * mesh->rotation.omega;
}

/* How much faster the flow is on the upper x side than on the lower. */
static inline double pd_shear_jump(const posdiv_mesh *mesh) {
  return pd_shear_rate(mesh) * (mesh->upper[0] - mesh->lower[0]);
}

/* The cells by which the box beyond the upper x side has slid along y, less whole turns. */
double pd_shear_offset(const posdiv_mesh *mesh, double time);

#endif
