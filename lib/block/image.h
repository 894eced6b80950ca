/* The part of the domain that a ghost, or a dual cell on the boundary, stands for. Callbacks then
 * see only points of the domain, and a point outside gets exactly what its image gets. */
#ifndef PD_BLOCK_IMAGE_H
#define PD_BLOCK_IMAGE_H

#include "block/layout.h"

typedef enum {
  PD_UPRIGHT,
  PD_REFLECTED,
  PD_LOWER_HALF_REFLECTED,
  PD_UPPER_HALF_REFLECTED
} pd_orientation;

typedef struct {
  double cell[3]; /* for pd_mesh_coordinate */
  pd_orientation orientation[3];
  posdiv_boundary boundary[3]; /* that reflects */
} pd_image;

/* The axis `kept`, unless it is -1, is left as it is. */
pd_image pd_image_of(const pd_layout *layout, pd_grid grid, const int *slot, int kept);

/* Of the point at `node`, in [-1, 1], along an axis of the cell. Beyond an outflow side it is the
 * side's. */
double pd_image_coordinate(const posdiv_mesh *mesh, const pd_image *image, int axis, double node);

/* Turns each variable, `stride` apart, between the cell's frame and its image's, on the tensor grid
 * of `line` nodes an axis with x slowest. The nodes are `step` apart, ascending and symmetric. An
 * odd variable becomes 0 on the plane of reflection. */
void pd_image_reflect(const posdiv_mesh *mesh, const pd_image *image, int line, size_t stride,
                      size_t step, double *values);

#endif
