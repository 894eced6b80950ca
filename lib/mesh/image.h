/* The cell of the domain that a ghost stands for, so that callbacks see only points of the domain
 * and a ghost gets exactly what its image gets. */
#ifndef PD_MESH_IMAGE_H
#define PD_MESH_IMAGE_H

#include "mesh/layout.h"

typedef struct {
  double cell[3];            /* for pd_mesh_coordinate */
  double direction[3];       /* -1 where the image is reflected */
  double sign[PD_VARIABLES]; /* that those reflections give each variable */
} pd_image;

/* The axis `kept`, unless it is -1, is left as it is. */
pd_image pd_image_of(const posdiv_mesh *mesh, pd_grid grid, const int *slot, int kept);

/* Of the point at `node`, in [-1, 1], along an axis of the cell. A point beyond a periodic side is
 * wrapped, and one beyond another side is moved onto it. */
static inline double pd_image_coordinate(const posdiv_mesh *mesh, const pd_image *image, int axis,
                                         double node) {
  const double offset = 0.5 * image->direction[axis] * node;
  const bool wraps = image->cell[axis] + offset < -0.5 && pd_mesh_periodic(mesh, axis);
  const double cell = image->cell[axis] + (wraps ? mesh->cells[axis] : 0);
  return pd_mesh_clamp(mesh, axis, pd_mesh_coordinate(mesh, axis, cell, offset));
}

#endif
