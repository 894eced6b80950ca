/* The scheme itself amplifies waves in an atmosphere that thins out too much within a cell. */
#include "input/doubts.h"

#include "base/warnings.h"

#include <math.h>

/* Cells are sampled evenly, with the first and the last. */
enum { MOST_ALONG = 33 };

/* The steepest ratios that were found stable, rounded up: to degree 2, and above. */
static const double STEEPEST[2] = {1.7, 3};

/* Of the pressures on a cell's two faces along an axis. */
static double ratio_across(const problem *task, const int *cell, int axis) {
  const mesh_options *mesh = &task->mesh;
  double points[3 * 2] = {0};
  double ends[2] = {1, 1};
  for (int i = 0; i < 2 * mesh->dimension; i++) {
    const int d = i / 2;
    const double place = cell[d] + (d == axis ? i % 2 : 0.5);
    points[i] = fmin(mesh_coordinate(mesh, d, place), mesh->upper[d]);
  }
  const int variable = task->fields.isothermal ? POSDIV_DENSITY : POSDIV_PRESSURE;
  const batch at = batch_of(0, 2, points, NULL);
  (void)expression_evaluate(task->fields.equilibrium[variable].formula, &at, NULL, ends);
  return fmax(ends[0] / ends[1], ends[1] / ends[0]);
}

void doubts_about_equilibrium(const problem *task) {
  const mesh_options *mesh = &task->mesh;
  if (!fields_any_given(task->fields.equilibrium, POSDIV_MHD_VARIABLES) ||
      !fields_any_nonzero(task->fields.gravity, 3))
    return;
  int samples[3] = {1, 1, 1};
  for (int d = 0; d < mesh->dimension && d < 3; d++)
    samples[d] = mesh->cells[d] < MOST_ALONG ? mesh->cells[d] : MOST_ALONG;
  double steepest = 1;
  for (int n = 0; n < samples[0] * samples[1] * samples[2]; n++) {
    int cell[3] = {0};
    for (int d = 0, left = n; d < 3; left /= samples[d++])
      if (samples[d] > 1)
        cell[d] = left % samples[d] * (mesh->cells[d] - 1) / (samples[d] - 1);
    for (int axis = 0; axis < mesh->dimension; axis++)
      steepest = fmax(steepest, ratio_across(task, cell, axis));
  }
  const double allowed = STEEPEST[task->scheme.degree > 2];
  if (steepest > allowed)
    warnings_add("[equilibrium]: its pressure changes by a factor of %.3g across a cell; above %g "
                 "the scheme can make a disturbance grow, so use more cells",
                 steepest, allowed);
}
