/* The library turns an inflow on or off for whole ghost cells, by their centres. This compares what
 * the centres show with a finer sampling of the side. */
#include "input/doubts.h"

#include "base/heap.h"
#include "base/warnings.h"

#include <math.h>
#include <stdlib.h>

enum { TIMES = 5, MOST_SAMPLES_ALONG = 255 };
static const double most_samples = 4e6;

/* A side's ghost cells, in rows along the first of its two directions. */
typedef struct survey {
  const mesh_options *mesh;
  const inflow_fields *inflow;
  int side;
  int directions[2];
  int cells[2];
  int samples[2];                            /* in a cell; odd, so that one is at its centre */
  double *shares;                            /* of each cell's samples that are open */
  bool *seen;                                /* whether its centre is */
  double ranges[POSDIV_MHD_VARIABLES][2][2]; /* [at centres, anywhere][least, greatest] */
} survey;

static survey plan(const problem *task, int side) {
  survey view = {&task->mesh, &task->fields.inflows[side], side,
                 .directions = {side / 2 == 0 ? 1 : 0, side / 2 == 2 ? 1 : 2}};
  for (int a = 0; a < 2; a++)
    view.cells[a] =
        view.directions[a] < task->mesh.dimension ? task->mesh.cells[view.directions[a]] : 1;
  const double per_cell = most_samples / view.cells[0] / view.cells[1];
  const double along = task->mesh.dimension == 3 ? fmin(15, sqrt(per_cell)) : per_cell;
  view.samples[0] = task->mesh.dimension > 1 ? (int)fmin(MOST_SAMPLES_ALONG, along) | 1 : 1;
  view.samples[1] = task->mesh.dimension == 3 ? view.samples[0] : 1;
  for (int v = 0; v < POSDIV_MHD_VARIABLES; v++)
    for (int fine = 0; fine < 2; fine++) {
      view.ranges[v][fine][0] = INFINITY;
      view.ranges[v][fine][1] = -INFINITY;
    }
  return view;
}

/* `place` is in cells from the side's lower edge. */
static double coordinate(const survey *view, int a, double place) {
  const int d = view->directions[a];
  return d < view->mesh->dimension ? mesh_coordinate(view->mesh, d, place) : 0;
}

static void place_samples(const survey *view, const int cell[2], size_t count, double *points) {
  const mesh_options *mesh = view->mesh;
  const int normal = view->side / 2;
  const double outside =
      mesh_coordinate(mesh, normal, view->side % 2 ? mesh->cells[normal] + 0.5 : -0.5);
  for (size_t i = 0; i < count; i++) {
    const int sample[2] = {(int)i / view->samples[1], (int)i % view->samples[1]};
    points[(size_t)normal * count + i] = outside;
    for (int a = 0; a < 2; a++)
      points[(size_t)view->directions[a] * count + i] =
          coordinate(view, a, cell[a] + (sample[a] + 0.5) / view->samples[a]);
  }
}

static void widen(double range[2], double value) {
  range[0] = fmin(range[0], value);
  range[1] = fmax(range[1], value);
}

static void sample_cell(survey *view, size_t index, double time) {
  double points[3 * MOST_SAMPLES_ALONG];
  double open[MOST_SAMPLES_ALONG] = {0};
  double values[MOST_SAMPLES_ALONG] = {0};
  const size_t count = (size_t)view->samples[0] * (size_t)view->samples[1];
  const size_t row = (size_t)view->cells[0];
  place_samples(view, (int[]){(int)(index % row), (int)(index / row)}, count, points);
  const batch at = batch_of(time, count, points, NULL);
  for (size_t i = 0; i < count; i++)
    open[i] = 1;
  if (view->inflow->where.formula)
    (void)expression_evaluate(view->inflow->where.formula, &at, NULL, open);
  view->seen[index] = open[count / 2] != 0;
  view->shares[index] = 0;
  for (size_t i = 0; i < count; i++)
    view->shares[index] += (open[i] != 0) / (double)count;
  for (int v = 0; v < POSDIV_MHD_VARIABLES && view->seen[index]; v++) {
    const expression *formula = view->inflow->primitives[v].formula;
    if (!formula || !expression_uses_place(formula))
      continue;
    (void)expression_evaluate(formula, &at, NULL, values);
    widen(view->ranges[v][0], values[count / 2]);
    for (size_t i = 0; i < count; i++)
      if (open[i] != 0)
        widen(view->ranges[v][1], values[i]);
  }
}

/* Compares the open area around a cell with the number of open centres there. */
static const char *fault_at(const survey *view, int i, int j) {
  double area = 0;
  int centres = 0;
  for (int row = j > 0 ? j - 1 : 0; row <= j + 1 && row < view->cells[1]; row++)
    for (int column = i > 0 ? i - 1 : 0; column <= i + 1 && column < view->cells[0]; column++) {
      const size_t index = (size_t)row * (size_t)view->cells[0] + (size_t)column;
      area += view->shares[index];
      centres += view->seen[index];
    }
  const size_t own = (size_t)j * (size_t)view->cells[0] + (size_t)i;
  if (view->shares[own] > 0 && centres == 0)
    return "misses it";
  const bool widened = area < (centres == 1 ? 0.9 : 0.5) * centres;
  return view->seen[own] && widened ? "widens it to a whole cell" : NULL;
}

static bool warn_of_opening(const survey *view) {
  for (int j = 0; j < view->cells[1]; j++)
    for (int i = 0; i < view->cells[0]; i++) {
      const char *fault = fault_at(view, i, j);
      if (!fault)
        continue;
      char *second = view->mesh->dimension < 3
                         ? copy_of("")
                         : formatted(", %s = %g", variable_names[view->directions[1]],
                                     coordinate(view, 1, j + 0.5));
      warnings_add(
          "%s: the opening near %s = %g%s is narrower than a cell, and the mesh %s; use more cells",
          view->inflow->where.given->origin, variable_names[view->directions[0]],
          coordinate(view, 0, i + 0.5), second, fault);
      free(second);
      return true;
    }
  return false;
}

static void warn_of_profiles(const survey *view) {
  for (int v = 0; v < POSDIV_MHD_VARIABLES; v++) {
    const double *coarse = view->ranges[v][0];
    const double *fine = view->ranges[v][1];
    if (coarse[1] >= coarse[0] && coarse[1] - coarse[0] < (fine[1] - fine[0]) / 4)
      warnings_add(
          "%s: its profile is narrower than a cell: it spans %g to %g, but only %g to %g at "
          "the cells' centres; use more cells",
          view->inflow->primitives[v].given->origin, fine[0], fine[1], coarse[0], coarse[1]);
  }
}

static bool moves(const inflow_fields *inflow) {
  bool found = inflow->where.formula && expression_uses_time(inflow->where.formula);
  for (int v = 0; v < POSDIV_MHD_VARIABLES; v++)
    found |= inflow->primitives[v].formula && expression_uses_time(inflow->primitives[v].formula);
  return found;
}

static void check_side(const problem *task, int side, double start) {
  survey view = plan(task, side);
  const expression *where = view.inflow->where.formula;
  const size_t count = (size_t)view.cells[0] * (size_t)view.cells[1];
  view.shares = allocate(count, sizeof *view.shares);
  view.seen = allocate(count, sizeof *view.seen);
  bool warned = false;
  bool opens = false;
  for (int n = 0; n < (moves(view.inflow) ? TIMES : 1) && !warned; n++) {
    for (size_t i = 0; i < count; i++) {
      sample_cell(&view, i, start + (task->end - start) * n / (TIMES - 1));
      opens |= view.seen[i];
    }
    warned = where && warn_of_opening(&view);
  }
  if (where && !opens && !warned && expression_uses_place(where))
    warnings_add(
        "%s: this holds at the centre of no cell beyond the side%s, so the mesh misses the "
        "inflow; an opening cannot be narrower than a cell",
        view.inflow->where.given->origin,
        expression_uses_time(where) ? " at the times that were tried" : "");
  if (!warned)
    warn_of_profiles(&view);
  free(view.seen);
  free(view.shares);
}

void doubts_about_inflows(const problem *task, double start) {
  for (int side = 0; side < 2 * task->mesh.dimension; side++)
    if (fields_any_given(task->fields.inflows[side].primitives, POSDIV_MHD_VARIABLES))
      check_side(task, side, start);
}
