/* The Orszag-Tang vortex, with the pipeline assembled by hand. Build it with
 *     cc tutorial.c $(pkg-config --cflags --libs posdiv) */
#include <math.h>
#include <posdiv/posdiv.h>
#include <stdio.h>
#include <stdlib.h>

static void check(posdiv_status status) {
  if (status != POSDIV_OK) {
    (void)fprintf(stderr, "%s: %s\n", posdiv_status_string(status), posdiv_error_message());
    exit(EXIT_FAILURE);
  }
}

/* Callbacks take a batch of points: all x, then all y, then all z. Values arrive zeroed. */
static int fluid(void *context, double time, size_t count, const double *points, double *values) {
  (void)time;
  const double gamma = *(const double *)context;
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_DENSITY * count + i] = gamma * gamma;
    values[POSDIV_VELOCITY_X * count + i] = -sin(points[count + i]);
    values[POSDIV_VELOCITY_Y * count + i] = sin(points[i]);
    values[POSDIV_PRESSURE * count + i] = gamma;
  }
  return 0;
}

/* The field is the curl of this potential, so it starts free of divergence. */
static int potential(void *context, double time, size_t count, const double *points, double *a) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i)
    a[2 * count + i] = cos(points[count + i]) + cos(2 * points[i]) / 2;
  return 0;
}

static void print(const posdiv_state *state, const char *name, posdiv_diagnostic diagnostic) {
  double value = 0;
  check(posdiv_state_measure(state, diagnostic, &value));
  printf("%s = %g\n", name, value);
}

int main(void) {
  const double pi = acos(-1);
  const int cells[2] = {48, 48};
  const double lower[2] = {0, 0};
  const double upper[2] = {2 * pi, 2 * pi};
  const int degree = 2;
  double gamma = 5.0 / 3;

  /* 1. The mesh, periodic unless told otherwise, and the solution on it. */
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  check(posdiv_mesh_create(2, cells, lower, upper, &mesh));
  check(posdiv_state_create(mesh, degree, &state));
  check(posdiv_state_set_ideal_gas(state, gamma));
  check(posdiv_state_project(state, fluid, potential, &gamma));

  /* 2. The operator, a limiter against oscillations and one that keeps the state positive. */
  posdiv_operator *cdg = NULL;
  posdiv_limiter *damping = NULL;
  posdiv_limiter *positivity = NULL;
  check(posdiv_operator_create(mesh, degree, &cdg));
  check(posdiv_limiter_create_cos(cdg, &damping));
  check(posdiv_limiter_create_positivity(cdg, &positivity));

  /* 3. The time stepper ties them together. */
  posdiv_stepper *stepper = NULL;
  check(posdiv_stepper_create(cdg, POSDIV_SSPRK3, &stepper));
  check(posdiv_stepper_add_limiter(stepper, damping));
  check(posdiv_stepper_add_limiter(stepper, positivity));
  check(posdiv_stepper_advance(stepper, state, 2.0));

  print(state, "steps", POSDIV_STEPS);
  print(state, "min_pressure", POSDIV_MIN_PRESSURE);
  print(state, "div_b", POSDIV_DIV_B);
  print(state, "mass_drift", POSDIV_MASS_DRIFT);
  check(posdiv_snapshot_write(state, "orszag_tang.h5"));
  puts("wrote orszag_tang.h5, which yt opens");

  /* 4. Handles count their references, so any order will do. */
  posdiv_mesh_destroy(&mesh);
  posdiv_state_destroy(&state);
  posdiv_operator_destroy(&cdg);
  posdiv_limiter_destroy(&damping);
  posdiv_limiter_destroy(&positivity);
  posdiv_stepper_destroy(&stepper);
  return EXIT_SUCCESS;
}
