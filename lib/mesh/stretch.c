#include "mesh/stretch.h"

#include "core/error.h"

#include <gsl/gsl_poly.h>
#include <math.h>

/* Within a cell the map's slope stays within this factor of its mean. */
static const double MOST_UNEVEN = 3;

/* A periodic axis's faces go on beyond its ends. */
static double face_at(const posdiv_mesh *mesh, int axis, int index) {
  const int cells = mesh->cells[axis];
  const int turns = (int)floor((double)index / cells);
  if (!pd_mesh_periodic(mesh, axis))
    return mesh->stretch[axis][index].face;
  return mesh->stretch[axis][index - turns * cells].face +
         turns * (mesh->upper[axis] - mesh->lower[axis]);
}

/* The polynomial through the nearest faces is the chord plus t (1 - t) times the bulge. */
static void fit_cell(posdiv_mesh *mesh, int axis, int cell) {
  enum { OTHERS = PD_BULGE_TERMS };
  const int cells = mesh->cells[axis];
  const bool periodic = pd_mesh_periodic(mesh, axis);
  const int count = periodic || cells > OTHERS ? OTHERS : cells - 1;
  int first = cell - OTHERS / 2;
  if (!periodic)
    first = first < 0 || count < OTHERS  ? 0
            : first + OTHERS + 1 > cells ? cells - OTHERS - 1
                                         : first;
  pd_stretched_cell *const fitted = mesh->stretch[axis] + cell;
  const double width = fitted[1].face - fitted->face;
  double places[OTHERS];
  double bulges[OTHERS];
  double differences[OTHERS];
  double room[OTHERS];
  for (int i = 0; i < count; ++i) {
    const int index = first + i + (first + i >= cell ? 2 : 0);
    const double t = places[i] = index - cell;
    bulges[i] = (face_at(mesh, axis, index) - fitted->face - t * width) / (t * (1 - t));
  }
  *fitted = (pd_stretched_cell){.face = fitted->face};
  if (count == 0)
    return;
  (void)gsl_poly_dd_init(differences, places, bulges, (size_t)count);
  (void)gsl_poly_dd_taylor(fitted->bulge, 0, differences, places, (size_t)count, room);
}

void pd_stretch_fit(posdiv_mesh *mesh, int axis) {
  for (int cell = 0; cell < mesh->cells[axis] && mesh->stretch[axis] != NULL; ++cell)
    fit_cell(mesh, axis, cell);
}

static double in_cell(const pd_stretched_cell *cell, double t, double *slope) {
  double bulge = 0;
  double rise = 0;
  for (int i = PD_BULGE_TERMS - 1; i >= 0; --i) {
    rise = rise * t + bulge;
    bulge = bulge * t + cell->bulge[i];
  }
  *slope = (cell[1].face - cell->face) + (1 - 2 * t) * bulge + t * (1 - t) * rise;
  return (1 - t) * cell->face + t * cell[1].face + t * (1 - t) * bulge;
}

double pd_stretch_at(const posdiv_mesh *mesh, int axis, double position, double *slope) {
  const pd_stretched_cell *const stretch = mesh->stretch[axis];
  const int cells = mesh->cells[axis];
  double found = mesh->spacing[axis];
  double x = mesh->lower[axis] + position * found;
  if (stretch != NULL) {
    const bool periodic = pd_mesh_periodic(mesh, axis);
    const double turns = periodic && position != cells ? floor(position / cells) : 0;
    position -= turns * cells;
    const int cell = (int)fmin(fmax(floor(position), 0), cells - 1);
    x = in_cell(stretch + cell, position - cell, &found) +
        turns * (mesh->upper[axis] - mesh->lower[axis]);
    /* On a face the two cells' slopes differ a little. */
    double below = found;
    if (position == cell && (cell > 0 || periodic))
      (void)in_cell(stretch + (cell + cells - 1) % cells, 1, &below);
    found = 0.5 * (found + below);
  } else if (position == cells) {
    x = mesh->upper[axis];
  }
  if (slope != NULL)
    *slope = found / mesh->spacing[axis];
  return x;
}

double pd_stretched_coordinate(const posdiv_mesh *mesh, int axis, double position) {
  return pd_stretch_at(mesh, axis, position, NULL);
}

double pd_stretch_position(const posdiv_mesh *mesh, int axis, double x) {
  const pd_stretched_cell *const stretch = mesh->stretch[axis];
  if (stretch == NULL)
    return (x - mesh->lower[axis]) / mesh->spacing[axis];
  int cell = 0;
  for (int beyond = mesh->cells[axis]; beyond - cell > 1;)
    *(x >= stretch[(cell + beyond) / 2].face ? &cell : &beyond) = (cell + beyond) / 2;
  double t = (x - stretch[cell].face) / (stretch[cell + 1].face - stretch[cell].face);
  for (int turn = 0; turn < 8 && t > 0 && t < 1; ++turn) {
    double slope = 1;
    const double miss = in_cell(stretch + cell, t, &slope) - x;
    t = fmin(fmax(t - miss / slope, 0), 1);
  }
  return cell + t;
}

posdiv_status pd_stretch_check(const posdiv_mesh *mesh, int axis) {
  enum { PARTS = 8 };
  const int cells = mesh->cells[axis];
  for (int cell = -1; cell <= cells && mesh->stretch[axis] != NULL; ++cell) {
    const double from = pd_stretched_coordinate(mesh, axis, cell);
    const double mean =
        (pd_stretched_coordinate(mesh, axis, cell + 1) - from) / mesh->spacing[axis];
    for (int part = 0; part < PARTS; ++part) {
      double slope = 0;
      (void)pd_stretch_at(mesh, axis, cell + (part + 0.5) / PARTS, &slope);
      PD_REQUIRE(slope > mean / MOST_UNEVEN && slope < mean * MOST_UNEVEN,
                 "the faces along %c are not smooth near %c = %g: the widths of cells must change "
                 "gradually%s",
                 "xyz"[axis], "xyz"[axis], pd_mesh_clamp(mesh, axis, from),
                 pd_mesh_periodic(mesh, axis) ? ", also across the periodic sides"
                                              : ", and not tend to 0 at a side");
    }
  }
  return POSDIV_OK;
}
