/* The parts of a picture, drawn with Cairo. Lengths are in pixels. */
#ifndef RUN_PLOT_H
#define RUN_PLOT_H

#include "picture/scale.h"

#include <cairo.h>

typedef struct box {
  double left;
  double top;
  double width;
  double height;
} box;

typedef struct axis {
  scale range;
  const char *name; /* or NULL */
} axis;

/* `anchor` is the part of the text that lies at x: 0 its start, 0.5 its middle, 1 its end. */
void plot_text(cairo_t *cairo, double x, double y, double anchor, double size, const char *text);

void plot_axes(cairo_t *cairo, box frame, const char *title, axis across, axis up);

/* Values at places from 0 to 1 across the frame. */
void plot_line(cairo_t *cairo, box frame, scale range, const double *places, const double *values,
               int count);

/* Rows of values from the bottom up, with a colour bar to the right of the frame. Unless it is
 * NULL, `lookup` says which value each pixel shows, or -1 for none. */
void plot_map(cairo_t *cairo, box frame, scale range, const double *values, const ptrdiff_t *lookup,
              const int pixels[2]);

#endif
