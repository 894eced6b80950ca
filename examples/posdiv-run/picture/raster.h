/* The cell averages of a line, plane or slice, reduced to the resolution of a picture. */
#ifndef RUN_RASTER_H
#define RUN_RASTER_H

#include "run/simulation.h"

typedef enum layer {
  LAYER_DENSITY,
  LAYER_PRESSURE,
  LAYER_MAGNETIC_PRESSURE,
  LAYER_VELOCITY_X, /* this and the rest in 1D only */
  LAYER_VELOCITY_Y,
  LAYER_FIELD_Y,
  LAYERS
} layer;

typedef struct raster {
  int axes[2];   /* the directions that run across and up */
  int pixels[2]; /* the second is 1 in 1D */
  int normal;    /* the direction that a 3D slice is normal to */
  int slice;     /* its index along that direction */
  int layers;
  double *values; /* [layer][up][across], complete on the root */
} raster;

/* The caller frees picture->values, even after a failure. Collective. */
bool raster_gather(const simulation *sim, const mesh_options *mesh, raster *picture);

size_t raster_size(const raster *picture);
const double *raster_layer(const raster *picture, layer which);

#endif
