/* The plane in which a raster is shown: its true shape, on a stretched or curvilinear mesh too. */
#ifndef RUN_VIEW_H
#define RUN_VIEW_H

#include "picture/plot.h"
#include "picture/raster.h"

typedef enum view_kind {
  VIEW_RECTANGLE,
  VIEW_AROUND_AXIS, /* a radius, and phi from the x axis */
  VIEW_THROUGH_AXIS /* r, and theta from the z axis */
} view_kind;

typedef struct view {
  view_kind kind;
  axis across;
  axis up; /* not in 1D */
} view;

view view_of(const mesh_options *mesh, const raster *picture);

/* The name of a direction, or of a vector's component along it. */
const char *view_direction_name(const mesh_options *mesh, int direction);

/* For each of these pixels, from the bottom row up, the raster's pixel that it shows; or -1 outside
 * the mesh. The caller frees it. */
ptrdiff_t *view_lookup(const view *shown, const mesh_options *mesh, const raster *picture,
                       const int pixels[2]);

/* The places, from 0 to 1, of a 1D raster's pixels along the view. The caller frees them. */
double *view_places(const view *shown, const mesh_options *mesh, const raster *picture);

#endif
