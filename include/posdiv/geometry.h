/* Meshes that are stretched or curvilinear; doc/geometry.md describes them.
 *
 * On such a mesh every point is given in its coordinates, every vector in their orthonormal
 * components, and every average is by volume. Make these calls on every rank, before any state or
 * operator is made. */
#ifndef POSDIV_GEOMETRY_H
#define POSDIV_GEOMETRY_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What x, y and z stand for. Nothing varies along an axis that the mesh lacks. */
typedef enum posdiv_coordinates {
  POSDIV_CARTESIAN = 0,
  POSDIV_CYLINDRICAL = 1,  /* R, phi, z */
  POSDIV_AXISYMMETRIC = 2, /* R, z, phi, in 1D or 2D */
  POSDIV_SPHERICAL = 3     /* r, theta, phi */
} posdiv_coordinates;

/* No radius may be negative, theta lies in [0, pi], and phi spans at most 2 pi. A side at R = 0,
 * r = 0 or a pole needs the boundary POSDIV_AXIS. */
posdiv_status posdiv_mesh_set_coordinates(posdiv_mesh *mesh, posdiv_coordinates coordinates);
posdiv_status posdiv_mesh_get_coordinates(const posdiv_mesh *mesh, posdiv_coordinates *coordinates);

/* Stretches an axis, counted from 0. `faces` has one more entry than the whole mesh has cells along
 * it, and rises smoothly from the mesh's lower end to its upper one. It is copied. NULL makes the
 * cells equal again. */
posdiv_status posdiv_mesh_set_faces(posdiv_mesh *mesh, int axis, const double *faces);

/* The faces of the whole mesh along an axis, with each cell split as by
 * posdiv_state_export_subcells: `subcells` times the cells, and one more. */
posdiv_status posdiv_mesh_get_faces(const posdiv_mesh *mesh, int axis, int subcells, double *faces);

/* The same of a checkpoint's mesh. `faces` gets one more entry than that has cells along the axis.
 */
posdiv_status posdiv_checkpoint_describe_coordinates(const char *path,
                                                     posdiv_coordinates *coordinates);
posdiv_status posdiv_checkpoint_describe_faces(const char *path, int axis, double *faces);

#ifdef __cplusplus
}
#endif

#endif
