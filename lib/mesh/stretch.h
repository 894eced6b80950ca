/* The smooth map through a stretched axis's faces. Positions count cells from the lower end. */
#ifndef PD_MESH_STRETCH_H
#define PD_MESH_STRETCH_H

#include "mesh/mesh.h"

/* The coordinate at a position, on any axis. `slope`, unless NULL, gets its derivative over that of
 * an axis with equal cells. The map goes on for a cell beyond each end. */
double pd_stretch_at(const posdiv_mesh *mesh, int axis, double position, double *slope);

/* The inverse, for a coordinate in the mesh or near it. */
double pd_stretch_position(const posdiv_mesh *mesh, int axis, double x);

/* Fits the map to the faces and the axis's boundaries as they are now. */
void pd_stretch_fit(posdiv_mesh *mesh, int axis);

/* Refuses faces that no smooth and rising map goes through. */
posdiv_status pd_stretch_check(const posdiv_mesh *mesh, int axis);

#endif
