/* The lengths, areas and volumes of a mesh's coordinates. Each is a product of one factor for each
 * axis, and is over that of the Cartesian mesh with equal cells and the same extent. */
#ifndef PD_MESH_GEOMETRY_H
#define PD_MESH_GEOMETRY_H

#include "mesh/mesh.h"
#include "numerics/node_rule.h"

/* One axis's factors at a point. */
typedef struct {
  double volume;
  double length[3]; /* along each component */
  double area[3];   /* normal to each */
  double radius;    /* the distance from the z axis */
  double bend; /* the slope of the area normal to this axis, for each length that it grows with */
} pd_factors;

/* `position` counts cells from the lower end. Beyond an end the factors go on smoothly. */
pd_factors pd_factors_at(const posdiv_mesh *mesh, int axis, double position);

/* As that, but what lies beyond a reflecting side is the image of what lies within. */
pd_factors pd_reflected_factors_at(const posdiv_mesh *mesh, int axis, double position);

/* Whether the length along a component grows with an axis's coordinate. */
static inline bool pd_bends(posdiv_coordinates coordinates, int axis, int component) {
  if (coordinates == POSDIV_SPHERICAL)
    return component > axis;
  return axis == 0 && component == (coordinates == POSDIV_CYLINDRICAL    ? 1
                                    : coordinates == POSDIV_AXISYMMETRIC ? 2
                                                                         : -1);
}

/* The component along phi, or -1. */
static inline int pd_azimuth(const posdiv_mesh *mesh) {
  return mesh->coordinates == POSDIV_CARTESIAN     ? -1
         : mesh->coordinates == POSDIV_CYLINDRICAL ? 1
                                                   : 2;
}

/* R, z and phi are left-handed. */
static inline int pd_handedness(const posdiv_mesh *mesh) {
  return mesh->coordinates == POSDIV_AXISYMMETRIC ? -1 : 1;
}

/* These two are at a point whose coordinates lie `stride` apart. This is the true length along
 * component c of a unit of its coordinate. */
double pd_unit_length(const posdiv_mesh *mesh, int c, const double *point, size_t stride);

/* The share by which a length that bends grows in a unit of true length along an axis. */
double pd_curvature_at(int axis, const double *point, size_t stride);

static inline bool pd_mesh_stretched(const posdiv_mesh *mesh) {
  return mesh->stretch[0] != NULL || mesh->stretch[1] != NULL || mesh->stretch[2] != NULL;
}

/* Whether none of an axis's factors varies. */
bool pd_axis_is_plain(const posdiv_mesh *mesh, int axis);

static inline bool pd_is_boundary(int value) {
  return value >= POSDIV_PERIODIC && value <= POSDIV_AXIS;
}

static inline bool pd_side_reflects(const posdiv_mesh *mesh, int axis, int side) {
  const posdiv_boundary boundary = mesh->side[axis][side].boundary;
  return boundary == POSDIV_WALL || boundary == POSDIV_MIRROR || boundary == POSDIV_AXIS;
}

/* The Radau nodes on each half of a cell, with the centre. Only a 1D mesh reaches an origin. */
static inline int pd_half_nodes(const posdiv_mesh *mesh, int degree) {
  return mesh->coordinates == POSDIV_SPHERICAL && mesh->side[0][0].boundary == POSDIV_AXIS
             ? PD_ORIGIN_HALF_NODES
             : PD_HALF_NODES(PD_RULE_RADAU, degree);
}

/* The angle that the mesh stands for, along the axes that it lacks; or 1. */
double pd_absent_angle(const posdiv_mesh *mesh);

/* Checks the maps and the coordinates against the boundaries. */
posdiv_status pd_check_geometry(const posdiv_mesh *mesh);

/* For what serves only Cartesian meshes with equal cells. `what` starts the message. */
posdiv_status pd_mesh_refuse_mapped(const posdiv_mesh *mesh, const char *what);

const char *pd_coordinates_name(posdiv_coordinates coordinates);

#endif
