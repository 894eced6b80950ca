#include "picture/plot.h"

#include "base/heap.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { TICK_LENGTH = 5, LABEL_SIZE = 13, NAME_SIZE = 15, TITLE_SIZE = 17 };
enum { BAR_GAP = 12, BAR_WIDTH = 16, BAR_SHADES = 256 };

static void use_ink(cairo_t *cairo) {
  cairo_set_source_rgb(cairo, 0.13, 0.13, 0.16);
  cairo_set_line_width(cairo, 1);
}

void plot_text(cairo_t *cairo, double x, double y, double anchor, double size, const char *text) {
  cairo_text_extents_t extents;
  use_ink(cairo);
  cairo_set_font_size(cairo, size);
  cairo_text_extents(cairo, text, &extents);
  cairo_move_to(cairo, round(x - anchor * extents.x_advance), round(y + 0.35 * size));
  cairo_show_text(cairo, text);
}

static void stroke(cairo_t *cairo, double x, double y, double dx, double dy) {
  use_ink(cairo);
  cairo_move_to(cairo, floor(x) + 0.5, floor(y) + 0.5);
  cairo_rel_line_to(cairo, dx, dy);
  cairo_stroke(cairo);
}

static void outline(cairo_t *cairo, box frame) {
  use_ink(cairo);
  cairo_rectangle(cairo, frame.left - 0.5, frame.top - 0.5, frame.width + 1, frame.height + 1);
  cairo_stroke(cairo);
}

/* `side` is -1 for the frame's left edge and 1 for its right edge. */
static void ticks_up(cairo_t *cairo, box frame, scale range, int side) {
  tick ticks[MAX_TICKS];
  const int count = scale_ticks(range, (int)fmax(3, frame.height / 36), ticks);
  const double x = side < 0 ? frame.left - 1 : frame.left + frame.width;
  for (int i = 0; i < count; i++) {
    const double y = frame.top + frame.height - ticks[i].position * (frame.height + 1);
    stroke(cairo, x, y, side * TICK_LENGTH, 0);
    plot_text(cairo, x + side * (TICK_LENGTH + 4), y, side < 0, LABEL_SIZE, ticks[i].label);
  }
}

static void ticks_across(cairo_t *cairo, box frame, scale range) {
  tick ticks[MAX_TICKS];
  const int count = scale_ticks(range, (int)fmax(2, frame.width / 60), ticks);
  const double y = frame.top + frame.height;
  for (int i = 0; i < count; i++) {
    const double x = frame.left - 1 + ticks[i].position * (frame.width + 1);
    stroke(cairo, x, y, 0, TICK_LENGTH);
    plot_text(cairo, x, y + TICK_LENGTH + 11, 0.5, LABEL_SIZE, ticks[i].label);
  }
}

void plot_axes(cairo_t *cairo, box frame, const char *title, axis across, axis up) {
  const double middle = frame.left + frame.width / 2;
  outline(cairo, frame);
  ticks_across(cairo, frame, across.range);
  ticks_up(cairo, frame, up.range, -1);
  plot_text(cairo, middle, frame.top - 18, 0.5, TITLE_SIZE, title);
  plot_text(cairo, middle, frame.top + frame.height + 36, 0.5, NAME_SIZE, across.name);
  if (up.name)
    plot_text(cairo, frame.left - 58, frame.top + frame.height / 2, 0.5, NAME_SIZE, up.name);
}

void plot_line(cairo_t *cairo, box frame, scale range, const double *places, const double *values,
               int count) {
  cairo_new_path(cairo);
  for (int i = 0; i < count; i++)
    cairo_line_to(cairo, frame.left + frame.width * places[i],
                  frame.top + frame.height * (1 - scale_position(range, values[i])));
  if (count == 1)
    cairo_rel_line_to(cairo, 2, 0);
  cairo_set_source_rgb(cairo, 0.10, 0.35, 0.65);
  cairo_set_line_width(cairo, 1.6);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cairo);
}

enum { STOPS = 7 };

/* From night blue through red to pale yellow. Lightness rises throughout, so it reads in grey. */
static const double rising[STOPS][3] = {{8, 10, 38},    {44, 28, 110}, {112, 38, 132},
                                        {182, 56, 112}, {234, 98, 70}, {250, 170, 62},
                                        {253, 246, 190}};

/* From blue through white to red. */
static const double two_signs[STOPS][3] = {{14, 40, 104},   {48, 112, 184},  {150, 192, 224},
                                           {246, 246, 244}, {240, 172, 140}, {200, 72, 56},
                                           {108, 10, 30}};

static uint32_t colour(scale range, double position) {
  const double(*stops)[3] = range.centred ? two_signs : rising;
  const size_t last = STOPS - 1;
  const double along = position * (double)last;
  const size_t below = position < 1 ? (size_t)along : last - 1;
  const double share = along - (double)below;
  uint32_t packed = 0;
  for (int c = 0; c < 3; c++)
    packed =
        packed << 8 | (uint32_t)lround((1 - share) * stops[below][c] + share * stops[below + 1][c]);
  return packed;
}

static void paint(cairo_t *cairo, box frame, uint32_t *colours, int columns, int rows) {
  cairo_surface_t *surface = cairo_image_surface_create_for_data(
      (unsigned char *)colours, CAIRO_FORMAT_RGB24, columns, rows, columns * (int)sizeof *colours);
  cairo_save(cairo);
  cairo_rectangle(cairo, frame.left, frame.top, frame.width, frame.height);
  cairo_translate(cairo, frame.left, frame.top + frame.height);
  cairo_scale(cairo, frame.width / columns, -frame.height / rows);
  cairo_set_source_surface(cairo, surface, 0, 0);
  cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
  /* Large cells are shown as they are; small ones are blended, or they would alias. */
  const bool large_cells = frame.width >= 3 * columns || frame.height >= 3 * rows;
  cairo_pattern_set_filter(cairo_get_source(cairo),
                           large_cells ? CAIRO_FILTER_NEAREST : CAIRO_FILTER_GOOD);
  cairo_fill(cairo);
  cairo_restore(cairo);
  cairo_surface_destroy(surface);
}

static void colour_bar(cairo_t *cairo, box beside, scale range) {
  const box bar = {beside.left + beside.width + BAR_GAP, beside.top, BAR_WIDTH, beside.height};
  uint32_t shades[BAR_SHADES];
  for (int i = 0; i < BAR_SHADES; i++)
    shades[i] = colour(range, (i + 0.5) / BAR_SHADES);
  paint(cairo, bar, shades, 1, BAR_SHADES);
  outline(cairo, bar);
  ticks_up(cairo, bar, range, 1);
}

void plot_map(cairo_t *cairo, box frame, scale range, const double *values, const ptrdiff_t *lookup,
              const int pixels[2]) {
  const uint32_t white = 0xffffff;
  const size_t count = (size_t)pixels[0] * (size_t)pixels[1];
  uint32_t *colours = allocate(count, sizeof *colours);
  for (size_t i = 0; i < count; i++)
    colours[i] = lookup && lookup[i] < 0
                     ? white
                     : colour(range, scale_position(range, values[lookup ? (size_t)lookup[i] : i]));
  paint(cairo, frame, colours, pixels[0], pixels[1]);
  free(colours);
  colour_bar(cairo, frame, range);
}
