/* A line, plane or slice of the solution, at the resolution of a picture. */
#ifndef RUN_RASTER_H
#define RUN_RASTER_H

#include "run/simulation.h"

typedef enum layer {
  LAYER_DENSITY,
  LAYER_PRESSURE,
  LAYER_MAGNETIC_PRESSURE,
  LAYER_VELOCITY_X, /* these three in 1D only */
  LAYER_VELOCITY_Y,
  LAYER_FIELD_Y,
  LAYER_CURRENT, /* these two on request: the component along `normal` */
  LAYER_VORTICITY,
  LAYERS
} layer;

enum { MAX_LINE_POINTS = 4096, MAX_MAP_PIXELS = 1024 };

typedef struct raster {
  double time;
  double depth;  /* the coordinate of a 3D slice */
  int axes[2];   /* the directions that run across and up */
  int normal;    /* the third */
  int pixels[2]; /* the second is 1 in 1D */
  int subcells;
  double *layers[LAYERS]; /* [up][across], complete on the root; NULL if not shown */
} raster;

/* The directions of a mesh's pictures, and no values. */
raster raster_of(const mesh_options *mesh);

/* The raster must be freed even after a failure. Collective. */
bool raster_gather(const simulation *sim, const problem *task, raster *picture);
void raster_free(raster *picture);

size_t raster_size(const raster *picture);

#endif
