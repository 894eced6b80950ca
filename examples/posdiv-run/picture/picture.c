#include "picture/picture.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/text.h"
#include "output/folder.h"
#include "picture/view.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

enum { HEADING_HEIGHT = 48, MARGIN_LEFT = 76, MARGIN_TOP = 40, MARGIN_BOTTOM = 56 };

static const char *const layer_titles[LAYERS] = {
    "density",   "pressure", "magnetic pressure", "velocity ",
    "velocity ", "field ",   "current density ",  "vorticity "};

typedef struct layout {
  int columns;
  int rows;
  double width; /* of one frame */
  double height;
  double margin_right;
} layout;

static layout with_columns(int columns, int panels, double width, double height, double margin) {
  return (layout){columns, (panels + columns - 1) / columns, width, height, margin};
}

/* Maps keep the domain's shape up to a ratio of 4. Wide ones are stacked, others side by side. They
 * grow by up to a half to show more pixels. Their sizes are even, as video encoders need. */
static layout lay_out(const mesh_options *mesh, const raster *picture) {
  int panels = 0;
  for (int l = 0; l < LAYERS; l++)
    panels += picture->layers[l] != NULL;
  if (mesh->dimension == 1)
    return with_columns(panels > 6 ? 4 : 3, panels, 400, 280, 24);
  const view shown = view_of(mesh, picture);
  const double shape = (shown.up.range.high - shown.up.range.low) /
                       (shown.across.range.high - shown.across.range.low);
  const double ratio = fmin(4, fmax(0.25, shape));
  const bool is_wide = ratio < 0.55;
  const double least = is_wide ? 800 : fmin(400, 720 / ratio);
  const double wanted = fmin(picture->pixels[0], picture->pixels[1] / ratio);
  const double width = 2 * round(fmin(1.5 * least, fmax(least, wanted)) / 2);
  const double height = 2 * round(width * ratio / 2);
  if (is_wide)
    return with_columns(panels > 3 ? 2 : 1, panels, width, height, 116);
  return with_columns(ratio > 1.4 ? panels : 3 - (panels == 4), panels, width, height, 104);
}

static double panel_width(layout grid) {
  return MARGIN_LEFT + grid.width + grid.margin_right;
}

static double panel_height(layout grid) {
  return MARGIN_TOP + grid.height + MARGIN_BOTTOM;
}

/* Where the field vanishes its pressure is round-off, to which a log scale would give most room. */
static double widest_log_ratio(layer which) {
  if (which == LAYER_DENSITY || which == LAYER_PRESSURE)
    return INFINITY;
  return which == LAYER_MAGNETIC_PRESSURE ? 1e10 : 1;
}

void picture_tally(layer_tallies *seen, const raster *picture) {
  for (int l = 0; l < LAYERS; l++)
    if (picture->layers[l])
      tally_add(&seen->of[l], picture->layers[l], raster_size(picture));
}

layer_scales picture_scales(const layer_tallies *seen, int dimension) {
  layer_scales scales = {0};
  for (int l = 0; l < LAYERS; l++)
    scales.of[l] = l >= LAYER_CURRENT && dimension > 1
                       ? scale_centred(&seen->of[l])
                       : scale_of(&seen->of[l], widest_log_ratio((layer)l));
  return scales;
}

/* A mapped mesh is sampled twice as finely as the frame shows it. */
static void draw_map(cairo_t *cairo, box frame, const view *shown, const mesh_options *mesh,
                     const raster *picture, layer which, scale range) {
  const int pixels[2] = {2 * (int)frame.width, 2 * (int)frame.height};
  ptrdiff_t *lookup = mesh_is_mapped(mesh) ? view_lookup(shown, mesh, picture, pixels) : NULL;
  plot_map(cairo, frame, range, picture->layers[which], lookup, lookup ? pixels : picture->pixels);
  free(lookup);
}

static const char *component_of(const mesh_options *mesh, const raster *picture, layer which) {
  if (which < LAYER_VELOCITY_X)
    return "";
  return view_direction_name(mesh,
                             which >= LAYER_CURRENT ? picture->normal : which != LAYER_VELOCITY_X);
}

static void draw_panel(cairo_t *cairo, layout grid, int place, const mesh_options *mesh,
                       const raster *picture, layer which, scale range) {
  const int column = place % grid.columns;
  const int row = place / grid.columns;
  const box frame = {column * panel_width(grid) + MARGIN_LEFT,
                     HEADING_HEIGHT + row * panel_height(grid) + MARGIN_TOP, grid.width,
                     grid.height};
  view shown = view_of(mesh, picture);
  if (mesh->dimension == 1) {
    double *places = view_places(&shown, mesh, picture);
    shown.up = (axis){scale_widened(range), NULL};
    plot_line(cairo, frame, shown.up.range, places, picture->layers[which], picture->pixels[0]);
    free(places);
  } else {
    draw_map(cairo, frame, &shown, mesh, picture, which, range);
  }
  char *title = formatted("%s%s%s", layer_titles[which], component_of(mesh, picture, which),
                          range.logarithmic ? " (log scale)" : "");
  plot_axes(cairo, frame, title, shown.across, shown.up);
  free(title);
}

static char *heading(const request *work, const raster *picture) {
  const mesh_options *mesh = &work->task.mesh;
  char size[64] = "";
  char slice[64] = "";
  for (int d = 0, length = 0; d < mesh->dimension; d++)
    length += snprintf(size + length, sizeof size - (size_t)length, "%s%d", d ? " \u00D7 " : "",
                       mesh->cells[d]);
  if (mesh->dimension == 3)
    (void)snprintf(slice, sizeof slice, ",  slice at %s = %.4g",
                   view_direction_name(mesh, picture->normal), picture->depth);
  char *text = formatted("%.60s,  t = %g,  %s cells,  degree %d%s", work->note.name, picture->time,
                         size, work->task.scheme.degree, slice);
  char *valid = text_as_utf8(text);
  free(text);
  return valid;
}

/* Cairo's own writer compresses so hard that it can take longer than a small run. */
static bool write_png(FILE *stream, const void *content) {
  cairo_surface_t *surface = (cairo_surface_t *)content;
  cairo_surface_flush(surface);
  png_image png = {.version = PNG_IMAGE_VERSION,
                   .width = (png_uint_32)cairo_image_surface_get_width(surface),
                   .height = (png_uint_32)cairo_image_surface_get_height(surface),
                   .format = PNG_FORMAT_RGB,
                   .flags = PNG_IMAGE_FLAG_FAST};
  /* Rows of 32-bit pixels have no padding. */
  const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(surface);
  const size_t count = (size_t)png.width * png.height;
  png_byte(*colours)[3] = allocate(count, sizeof *colours);
  for (size_t i = 0; i < count; i++) {
    colours[i][0] = (png_byte)(pixels[i] >> 16);
    colours[i][1] = (png_byte)(pixels[i] >> 8);
    colours[i][2] = (png_byte)pixels[i];
  }
  const bool ok = png_image_write_to_stdio(&png, stream, 0, colours, 0, NULL);
  free(colours);
  return ok;
}

bool picture_draw(const request *work, const raster *picture, const layer_scales *scales,
                  const char *name) {
  const layout grid = lay_out(&work->task.mesh, picture);
  const double width = grid.columns * panel_width(grid);
  cairo_surface_t *surface = cairo_image_surface_create(
      CAIRO_FORMAT_RGB24, (int)width, (int)(HEADING_HEIGHT + grid.rows * panel_height(grid)));
  cairo_t *cairo = cairo_create(surface);
  cairo_set_source_rgb(cairo, 1, 1, 1);
  cairo_paint(cairo);
  cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  char *text = heading(work, picture);
  plot_text(cairo, width / 2, 0.55 * HEADING_HEIGHT, 0.5, 20, text);
  free(text);
  for (int l = 0, place = 0; l < LAYERS; l++)
    if (picture->layers[l])
      draw_panel(cairo, grid, place++, &work->task.mesh, picture, (layer)l, scales->of[l]);
  const cairo_status_t status = cairo_status(cairo);
  const bool ok = (status == CAIRO_STATUS_SUCCESS ||
                   FAIL("cannot draw %s: %s", name, cairo_status_to_string(status))) &&
                  file_replace(work->note.dir, name, write_png, surface);
  cairo_destroy(cairo);
  cairo_surface_destroy(surface);
  return ok;
}

static bool draw_alone(const request *work, const raster *picture) {
  layer_tallies *seen = allocate(1, sizeof *seen);
  picture_tally(seen, picture);
  const layer_scales scales = picture_scales(seen, work->task.mesh.dimension);
  free(seen);
  return picture_draw(work, picture, &scales, PICTURE_FILE);
}

bool picture_write_final(const request *work, const simulation *sim) {
  raster picture;
  const bool ok = raster_gather(sim, &work->task, &picture) &&
                  parallel_all(!parallel_is_root() || draw_alone(work, &picture));
  raster_free(&picture);
  return ok;
}
