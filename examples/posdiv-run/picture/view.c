#include "picture/view.h"

#include "base/heap.h"

#include <math.h>

const char *view_direction_name(const mesh_options *mesh, int direction) {
  static const char *const names[][3] = {[POSDIV_CARTESIAN] = {"x", "y", "z"},
                                         [POSDIV_CYLINDRICAL] = {"R", "\u03C6", "z"},
                                         [POSDIV_AXISYMMETRIC] = {"R", "z", "\u03C6"},
                                         [POSDIV_SPHERICAL] = {"r", "\u03B8", "\u03C6"}};
  return names[mesh->coordinates][direction];
}

static axis mesh_axis(const mesh_options *mesh, int direction) {
  return (axis){{.low = mesh->lower[direction], .high = mesh->upper[direction]},
                view_direction_name(mesh, direction)};
}

static view_kind kind_of(const mesh_options *mesh, const int *axes) {
  if (mesh->dimension == 1 || axes[0] != 0)
    return VIEW_RECTANGLE;
  if (mesh->coordinates == POSDIV_SPHERICAL)
    return axes[1] == 1 ? VIEW_THROUGH_AXIS : VIEW_AROUND_AXIS;
  return mesh->coordinates == POSDIV_CYLINDRICAL && axes[1] == 1 ? VIEW_AROUND_AXIS
                                                                 : VIEW_RECTANGLE;
}

static void widen(scale *range, double value) {
  range->low = fmin(range->low, value);
  range->high = fmax(range->high, value);
}

/* The box round a sector of a ring. */
static view of_sector(view_kind kind, scale radii, scale angles) {
  enum { STEPS = 720 };
  const bool around = kind == VIEW_AROUND_AXIS;
  const scale empty = {.low = INFINITY, .high = -INFINITY};
  view shown = {kind, {empty, around ? "x" : "R"}, {empty, around ? "y" : "z"}};
  for (int i = 0; i <= STEPS; i++) {
    const double angle = angles.low + (angles.high - angles.low) * i / STEPS;
    for (int end = 0; end < 2; end++) {
      const double radius = end ? radii.high : radii.low;
      widen(&shown.across.range, radius * (around ? cos(angle) : sin(angle)));
      widen(&shown.up.range, radius * (around ? sin(angle) : cos(angle)));
    }
  }
  return shown;
}

/* A line over more than a decade of stretched cells has a logarithmic axis. */
view view_of(const mesh_options *mesh, const raster *picture) {
  view shown = {kind_of(mesh, picture->axes), mesh_axis(mesh, picture->axes[0]),
                mesh_axis(mesh, picture->axes[1])};
  shown.across.range.logarithmic = mesh->dimension == 1 && mesh->faces[0] && mesh->lower[0] > 0 &&
                                   mesh->upper[0] > 10 * mesh->lower[0];
  return shown.kind == VIEW_RECTANGLE ? shown
                                      : of_sector(shown.kind, shown.across.range, shown.up.range);
}

static ptrdiff_t pixel_at(const view *shown, const mesh_options *mesh, const raster *picture,
                          double across, double up) {
  double point[2] = {across, up};
  if (shown->kind != VIEW_RECTANGLE) {
    const double first = mesh->lower[picture->axes[1]];
    const double angle = shown->kind == VIEW_AROUND_AXIS ? atan2(up, across) : atan2(across, up);
    point[0] = hypot(across, up);
    point[1] = angle - 2 * M_PI * floor((angle - first) / (2 * M_PI));
  }
  ptrdiff_t pixel = 0;
  for (int a = 1; a >= 0; a--) {
    const int d = picture->axes[a];
    const double share = mesh_place(mesh, d, point[a]) / mesh->cells[d];
    if (!(share >= 0 && share < 1))
      return -1;
    pixel = pixel * picture->pixels[a] + (ptrdiff_t)(share * picture->pixels[a]);
  }
  return pixel;
}

static double centre(scale range, int pixel, int pixels) {
  return range.low + (range.high - range.low) * (pixel + 0.5) / pixels;
}

ptrdiff_t *view_lookup(const view *shown, const mesh_options *mesh, const raster *picture,
                       const int pixels[2]) {
  ptrdiff_t *lookup = allocate((size_t)pixels[0] * (size_t)pixels[1], sizeof *lookup);
  ptrdiff_t *next = lookup;
  for (int row = 0; row < pixels[1]; row++)
    for (int column = 0; column < pixels[0]; column++)
      *next++ = pixel_at(shown, mesh, picture, centre(shown->across.range, column, pixels[0]),
                         centre(shown->up.range, row, pixels[1]));
  return lookup;
}

double *view_places(const view *shown, const mesh_options *mesh, const raster *picture) {
  const int count = picture->pixels[0];
  double *places = allocate((size_t)count, sizeof *places);
  for (int i = 0; i < count; i++)
    places[i] = scale_position(shown->across.range,
                               mesh_coordinate(mesh, 0, (i + 0.5) / count * mesh->cells[0]));
  return places;
}
