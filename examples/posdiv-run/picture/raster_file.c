/* The file has a header, and then the layers as floats. Those run from 0 at a layer's least value
 * to 1 at its greatest, which suits both a small ripple and many decades. */
#include "picture/raster_file.h"

#include "base/files.h"
#include "base/heap.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Another byte order changes it. */
enum { FORMAT = 0x70645231 };

typedef struct header {
  int32_t format;
  int32_t shown; /* a bit for each layer */
  int32_t pixels[2];
  double time;
  double depth;
  double ranges[LAYERS][2];
} header;

static header header_of(const raster *picture) {
  header head = {FORMAT,         0,    {picture->pixels[0], picture->pixels[1]}, picture->time,
                 picture->depth, {{0}}};
  for (int l = 0; l < LAYERS; l++) {
    const double *values = picture->layers[l];
    if (!values)
      continue;
    head.shown |= 1 << l;
    head.ranges[l][0] = head.ranges[l][1] = values[0];
    for (size_t i = 0; i < raster_size(picture); i++) {
      head.ranges[l][0] = fmin(head.ranges[l][0], values[i]);
      head.ranges[l][1] = fmax(head.ranges[l][1], values[i]);
    }
  }
  return head;
}

static bool write_raster(FILE *stream, const void *content) {
  const raster *picture = content;
  const header head = header_of(picture);
  const size_t size = raster_size(picture);
  float *shares = allocate(size, sizeof *shares);
  bool ok = fwrite(&head, sizeof head, 1, stream) == 1;
  for (int l = 0; ok && l < LAYERS; l++) {
    const double *values = picture->layers[l];
    const double spread = head.ranges[l][1] - head.ranges[l][0];
    for (size_t i = 0; values && i < size; i++)
      shares[i] = spread > 0 ? (float)((values[i] - head.ranges[l][0]) / spread) : 0;
    ok = !values || fwrite(shares, sizeof *shares, size, stream) == size;
  }
  free(shares);
  return ok;
}

bool raster_save(const raster *picture, const char *dir, const char *name) {
  return file_replace(dir, name, write_raster, picture);
}

static bool read_layer(FILE *stream, const double range[2], size_t size, double *values) {
  float *shares = allocate(size, sizeof *shares);
  bool ok = fread(shares, sizeof *shares, size, stream) == size;
  for (size_t i = 0; ok && i < size; i++) {
    values[i] = range[0] + shares[i] * (range[1] - range[0]);
    ok = isfinite(values[i]);
  }
  free(shares);
  return ok;
}

static bool read_raster(FILE *stream, raster *picture) {
  header head;
  if (fread(&head, sizeof head, 1, stream) != 1 || head.format != FORMAT || !(head.shown & 1) ||
      head.pixels[0] < 1 || head.pixels[0] > MAX_LINE_POINTS || head.pixels[1] < 1 ||
      head.pixels[1] > MAX_MAP_PIXELS)
    return false;
  picture->time = head.time;
  picture->depth = head.depth;
  picture->pixels[0] = head.pixels[0];
  picture->pixels[1] = head.pixels[1];
  for (int l = 0; l < LAYERS; l++) {
    if (!(head.shown >> l & 1))
      continue;
    picture->layers[l] = allocate(raster_size(picture), sizeof(double));
    if (!read_layer(stream, head.ranges[l], raster_size(picture), picture->layers[l]))
      return false;
  }
  return true;
}

bool raster_load(raster *picture, const char *dir, const char *name) {
  char *path = path_join(dir, name);
  FILE *stream = fopen(path, "rb");
  free(path);
  if (!stream)
    return false;
  const bool ok = read_raster(stream, picture);
  (void)fclose(stream);
  return ok;
}
