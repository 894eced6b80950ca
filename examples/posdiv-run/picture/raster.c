#include "picture/raster.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"

#include <stdlib.h>

enum { MOST_QUANTITIES = LAYERS + 2 };

/* This rank's cells of the slice. Directions past the dimension have one, which is not divided. */
typedef struct slab {
  int first[3];
  int cells[3];
  int parts[3];            /* of a cell */
  int first_array[LAYERS]; /* of those that a layer is made from */
  int quantities[MOST_QUANTITIES];
  double *arrays[MOST_QUANTITIES];
  int count;
} slab;

size_t raster_size(const raster *picture) {
  return (size_t)picture->pixels[0] * (size_t)picture->pixels[1];
}

static int cells_along(const mesh_options *mesh, int direction) {
  return direction < mesh->dimension ? mesh->cells[direction] : 1;
}

/* A 3D mesh is cut across the direction with the fewest cells, z if there is a tie. */
raster raster_of(const mesh_options *mesh) {
  raster picture = {.normal = 2};
  for (int d = 1; d >= 0; d--)
    if (cells_along(mesh, d) < cells_along(mesh, picture.normal))
      picture.normal = d;
  picture.axes[0] = picture.normal == 0 ? 1 : 0;
  picture.axes[1] = picture.normal == 2 ? 1 : 2;
  return picture;
}

/* A polynomial of degree k has k + 1 values along an axis, which all show if there is room. */
static int choose_subcells(const problem *task, const raster *picture, int most_pixels) {
  int subcells = task->scheme.degree + 1;
  for (int a = 0; a < 2; a++)
    while (subcells > 1 && subcells * cells_along(&task->mesh, picture->axes[a]) > most_pixels)
      subcells--;
  return task->output.picture_subcells ? task->output.picture_subcells : subcells;
}

static bool is_shown(const problem *task, layer which) {
  if (which >= LAYER_CURRENT)
    return which == LAYER_CURRENT ? task->output.current_density : task->output.vorticity;
  return which < LAYER_VELOCITY_X || task->mesh.dimension == 1;
}

static void plan(const problem *task, raster *picture, slab *own) {
  const mesh_options *mesh = &task->mesh;
  const int most = mesh->dimension == 1 ? MAX_LINE_POINTS : MAX_MAP_PIXELS;
  picture->subcells = choose_subcells(task, picture, most);
  for (int d = 0; d < 3; d++)
    own->parts[d] = d < mesh->dimension ? picture->subcells : 1;
  for (int a = 0; a < 2; a++) {
    const int parts = cells_along(mesh, picture->axes[a]) * own->parts[picture->axes[a]];
    picture->pixels[a] = parts < most ? parts : most;
  }
  for (int l = 0; l < LAYERS; l++)
    if (is_shown(task, (layer)l))
      picture->layers[l] = allocate(raster_size(picture), sizeof(double));
}

static bool export_slab(const simulation *sim, const raster *picture, slab *own) {
  const int first_quantities[LAYERS] = {POSDIV_QUANTITY_DENSITY,
                                        POSDIV_QUANTITY_PRESSURE,
                                        POSDIV_QUANTITY_FIELD_X,
                                        POSDIV_QUANTITY_VELOCITY_X,
                                        POSDIV_QUANTITY_VELOCITY_Y,
                                        POSDIV_QUANTITY_FIELD_Y,
                                        POSDIV_QUANTITY_CURRENT_X + picture->normal,
                                        POSDIV_QUANTITY_VORTICITY_X + picture->normal};
  size_t size = 1;
  for (int d = 0; d < 3; d++)
    size *= (size_t)own->cells[d] * (size_t)own->parts[d];
  for (int l = 0; l < LAYERS; l++) {
    own->first_array[l] = own->count;
    for (int c = 0; picture->layers[l] && c < (l == LAYER_MAGNETIC_PRESSURE ? 3 : 1); c++) {
      own->quantities[own->count] = first_quantities[l] + c;
      own->arrays[own->count++] = allocate(size, sizeof(double));
    }
  }
  return succeeded(posdiv_state_export_subcells_box(sim->state, own->first, own->cells,
                                                    picture->subcells, (size_t)own->count,
                                                    own->quantities, own->arrays, NULL),
                   NULL);
}

static double layer_value(const slab *own, size_t part, int which) {
  double *const *arrays = own->arrays + own->first_array[which];
  if (which != LAYER_MAGNETIC_PRESSURE)
    return arrays[0][part];
  double square = 0;
  for (int c = 0; c < 3; c++)
    square += arrays[c][part] * arrays[c][part];
  return square / 2;
}

/* Adds the slab's parts at one depth to their pixels, and counts them. */
static void add_slab(const slab *own, const mesh_options *mesh, int depth, raster *picture,
                     double *counts) {
  const int *axes = picture->axes;
  size_t length[3];
  size_t at[3] = {0};
  for (int d = 0; d < 3; d++)
    length[d] = (size_t)own->cells[d] * (size_t)own->parts[d];
  at[picture->normal] = (size_t)depth;
  for (at[axes[1]] = 0; at[axes[1]] < length[axes[1]]; at[axes[1]]++) {
    for (at[axes[0]] = 0; at[axes[0]] < length[axes[0]]; at[axes[0]]++) {
      const size_t part = (at[2] * length[1] + at[1]) * length[0] + at[0];
      size_t pixel = 0;
      for (int a = 1; a >= 0; a--) {
        const size_t parts = (size_t)own->parts[axes[a]];
        const size_t index = (size_t)own->first[axes[a]] * parts + at[axes[a]];
        const size_t pixels = (size_t)picture->pixels[a];
        pixel = pixel * pixels + index * pixels / ((size_t)cells_along(mesh, axes[a]) * parts);
      }
      for (int l = 0; l < LAYERS; l++)
        if (picture->layers[l])
          picture->layers[l][pixel] += layer_value(own, part, l);
      counts[pixel] += 1;
    }
  }
}

/* The slice is the layer of parts at the middle of the mesh, or just above it. */
static bool add_own_share(const simulation *sim, const mesh_options *mesh, raster *picture,
                          slab *own, double *counts) {
  const int normal = picture->normal;
  const int parts = own->parts[normal];
  const int middle = cells_along(mesh, normal) * parts / 2;
  const int cell = middle / parts;
  if (normal < mesh->dimension)
    picture->depth = mesh_coordinate(mesh, normal, (middle + 0.5) / parts);
  if (!succeeded(posdiv_mesh_get_block(sim->mesh, own->first, own->cells), NULL))
    return false;
  if (cell < own->first[normal] || cell >= own->first[normal] + own->cells[normal])
    return true;
  own->first[normal] = cell;
  own->cells[normal] = 1;
  const bool ok = export_slab(sim, picture, own);
  if (ok)
    add_slab(own, mesh, middle % parts, picture, counts);
  for (int i = 0; i < own->count; i++)
    free(own->arrays[i]);
  return ok;
}

bool raster_gather(const simulation *sim, const problem *task, raster *picture) {
  slab own = {.cells = {1, 1, 1}};
  *picture = raster_of(&task->mesh);
  picture->time = simulation_time(sim);
  plan(task, picture, &own);
  const size_t size = raster_size(picture);
  double *counts = allocate(size, sizeof *counts);
  const bool ok = parallel_all(add_own_share(sim, &task->mesh, picture, &own, counts));
  if (ok)
    parallel_sum(counts, size);
  for (int l = 0; ok && l < LAYERS; l++) {
    if (!picture->layers[l])
      continue;
    parallel_sum(picture->layers[l], size);
    for (size_t i = 0; parallel_is_root() && i < size; i++)
      picture->layers[l][i] /= counts[i];
  }
  free(counts);
  return ok;
}

void raster_free(raster *picture) {
  for (int l = 0; l < LAYERS; l++)
    free(picture->layers[l]);
}
