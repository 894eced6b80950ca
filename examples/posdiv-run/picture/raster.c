#include "picture/raster.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"

#include <stdlib.h>

enum { MAX_LINE_POINTS = 4096, MAX_MAP_PIXELS = 800 };

/* This rank's cells. Directions past the dimension have one. */
typedef struct block {
  int first[3];
  int cells[3];
  double *primitives[POSDIV_MHD_VARIABLES]; /* NULL where the picture needs none */
} block;

size_t raster_size(const raster *picture) {
  return (size_t)picture->pixels[0] * (size_t)picture->pixels[1];
}

const double *raster_layer(const raster *picture, layer which) {
  return picture->values + which * raster_size(picture);
}

static int cells_along(const mesh_options *mesh, int direction) {
  return direction < mesh->dimension ? mesh->cells[direction] : 1;
}

/* A 3D mesh is cut across the direction with the fewest cells, z if there is a tie. */
static raster plan(const mesh_options *mesh) {
  raster picture = {.normal = 2, .layers = mesh->dimension == 1 ? LAYERS : LAYER_VELOCITY_X};
  for (int d = 1; d >= 0; d--)
    if (cells_along(mesh, d) < cells_along(mesh, picture.normal))
      picture.normal = d;
  picture.slice = cells_along(mesh, picture.normal) / 2;
  picture.axes[0] = picture.normal == 0 ? 1 : 0;
  picture.axes[1] = picture.normal == 2 ? 1 : 2;
  const int most = mesh->dimension == 1 ? MAX_LINE_POINTS : MAX_MAP_PIXELS;
  for (int a = 0; a < 2; a++) {
    const int cells = cells_along(mesh, picture.axes[a]);
    picture.pixels[a] = cells < most ? cells : most;
  }
  return picture;
}

static bool export_block(const simulation *sim, int layers, block *own) {
  const size_t count = (size_t)own->cells[0] * (size_t)own->cells[1] * (size_t)own->cells[2];
  for (int v = 0; v < POSDIV_MHD_VARIABLES; v++) {
    const bool is_velocity = v >= POSDIV_VELOCITY_X && v <= POSDIV_VELOCITY_Z;
    if (!is_velocity || layers == LAYERS)
      own->primitives[v] = allocate(count, sizeof(double));
  }
  return succeeded(
             posdiv_state_export(sim->state, POSDIV_PRIMITIVE, own->primitives, NULL, NULL, NULL),
             NULL) &&
         succeeded(
             posdiv_state_export_mean_pressure(sim->state, own->primitives[POSDIV_PRESSURE], NULL),
             NULL);
}

static double layer_value(const block *own, size_t cell, int which) {
  static const posdiv_variable shown[LAYERS] = {[LAYER_DENSITY] = POSDIV_DENSITY,
                                                [LAYER_PRESSURE] = POSDIV_PRESSURE,
                                                [LAYER_VELOCITY_X] = POSDIV_VELOCITY_X,
                                                [LAYER_VELOCITY_Y] = POSDIV_VELOCITY_Y,
                                                [LAYER_FIELD_Y] = POSDIV_FIELD_Y};
  if (which != LAYER_MAGNETIC_PRESSURE)
    return own->primitives[shown[which]][cell];
  double square = 0;
  for (int v = POSDIV_FIELD_X; v <= POSDIV_FIELD_Z; v++)
    square += own->primitives[v][cell] * own->primitives[v][cell];
  return square / 2;
}

/* Adds the block's cells in the slice to their pixels, and counts them in an extra layer. */
static void add_block(const block *own, const mesh_options *mesh, raster *picture) {
  const size_t size = raster_size(picture);
  const int *axes = picture->axes;
  int at[3] = {0};
  at[picture->normal] = picture->slice - own->first[picture->normal];
  for (at[axes[1]] = 0; at[axes[1]] < own->cells[axes[1]]; at[axes[1]]++) {
    for (at[axes[0]] = 0; at[axes[0]] < own->cells[axes[0]]; at[axes[0]]++) {
      size_t cell = 0;
      for (int d = 2; d >= 0; d--)
        cell = cell * (size_t)own->cells[d] + (size_t)at[d];
      size_t pixel = 0;
      for (int a = 1; a >= 0; a--) {
        const size_t index = (size_t)own->first[axes[a]] + (size_t)at[axes[a]];
        const size_t pixels = (size_t)picture->pixels[a];
        pixel = pixel * pixels + index * pixels / (size_t)cells_along(mesh, axes[a]);
      }
      for (int l = 0; l < picture->layers; l++)
        picture->values[(size_t)l * size + pixel] += layer_value(own, cell, l);
      picture->values[(size_t)picture->layers * size + pixel] += 1;
    }
  }
}

bool raster_gather(const simulation *sim, const mesh_options *mesh, raster *picture) {
  *picture = plan(mesh);
  const size_t size = raster_size(picture);
  const size_t total = (size_t)picture->layers * size;
  picture->values = allocate(total + size, sizeof *picture->values);
  block own = {.cells = {1, 1, 1}};
  bool ok = succeeded(posdiv_mesh_get_block(sim->mesh, own.first, own.cells), NULL);
  const int depth = picture->slice - own.first[picture->normal];
  if (ok && depth >= 0 && depth < own.cells[picture->normal]) {
    ok = export_block(sim, picture->layers, &own);
    if (ok)
      add_block(&own, mesh, picture);
  }
  for (int v = 0; v < POSDIV_MHD_VARIABLES; v++)
    free(own.primitives[v]);
  if (!parallel_all(ok))
    return false;
  parallel_sum(picture->values, total + size);
  for (size_t i = 0; parallel_is_root() && i < total; i++)
    picture->values[i] /= picture->values[total + i % size];
  return true;
}
