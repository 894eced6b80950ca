#include "support/low_beta.h"

#include "support/harness.h"

#include <math.h>
#include <stdlib.h>

static double bump(const double *points, size_t count, size_t i) {
  return sin(2 * M_PI * points[i]) * sin(2 * M_PI * points[count + i]);
}

static int force_free(void *context, double time, size_t count, const double *points,
                      double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    values[i] = 1;
    values[POSDIV_FIELD_Z * count + i] = M_SQRT2 * bump(points, count, i);
    values[POSDIV_PRESSURE * count + i] = FORCE_FREE_PRESSURE;
  }
  return 0;
}

static int its_potential(void *context, double time, size_t count, const double *points,
                         double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i)
    values[2 * count + i] = bump(points, count, i) / (2 * M_PI);
  return 0;
}

staged stage_force_free(int cells, int degree) {
  staged run = {
      .setup = {.dimension = 2, .degree = degree, .cells = {cells, cells}, .sides = "pppp"}};
  run.state = scene_empty_state(&run.setup, &run.mesh);
  ASSERT_OK(posdiv_state_project(run.state, force_free, its_potential, NULL));
  return run;
}

static int blast(void *context, double time, size_t count, const double *points, double *values) {
  (void)time;
  const double strength = *(const bool *)context ? 1000 : 100;
  for (size_t i = 0; i < count; ++i) {
    values[i] = 1;
    values[POSDIV_FIELD_X * count + i] = strength / sqrt(4 * M_PI);
    values[POSDIV_PRESSURE * count + i] =
        hypot(points[i] - 0.5, points[count + i] - 0.5) < 0.1 ? 10 * strength : 0.1;
  }
  return 0;
}

staged stage_blast(int cells, int degree, bool second) {
  staged run = {
      .setup = {.dimension = 2, .degree = degree, .cells = {cells, cells}, .sides = "oooo"}};
  run.state = scene_empty_state(&run.setup, &run.mesh);
  ASSERT_OK(posdiv_state_set_ideal_gas(run.state, 1.4));
  ASSERT_OK(posdiv_state_project(run.state, blast, NULL, &second));
  return run;
}

void range_of(const staged *run, posdiv_quantity quantity, double *least, double *most) {
  const size_t count = (size_t)run->setup.cells[0] * run->setup.cells[1];
  double *const values = malloc(count * sizeof *values);
  ASSERT_OK(posdiv_state_export_subcells(run->state, 1, 1, &(int){quantity}, &values, NULL));
  *least = INFINITY;
  *most = -INFINITY;
  for (size_t i = 0; i < count; ++i) {
    *least = fmin(*least, values[i]);
    *most = fmax(*most, values[i]);
  }
  free(values);
}
