/* A picture, with a panel for each layer of a raster. */
#ifndef RUN_PICTURE_H
#define RUN_PICTURE_H

#include "input/request.h"
#include "picture/raster.h"
#include "picture/scale.h"

/* What each layer has held, in one raster or in many. A zeroed one has seen none. */
typedef struct layer_tallies {
  tally of[LAYERS];
} layer_tallies;

typedef struct layer_scales {
  scale of[LAYERS];
} layer_scales;

void picture_tally(layer_tallies *seen, const raster *picture);
layer_scales picture_scales(const layer_tallies *seen, int dimension);

/* Writes a PNG file of this name to the output folder. */
bool picture_draw(const request *work, const raster *picture, const layer_scales *scales,
                  const char *name);

/* Collective. */
bool picture_write_final(const request *work, const simulation *sim);

#endif
