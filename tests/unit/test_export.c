/* Averages, faces, modes, point values and error norms, against polynomials that are known. */
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/scene.h"
#include "support/shapes.h"

#include <gsl/gsl_sf_legendre.h>
#include <math.h>
#include <stdlib.h>

/* The velocity and the pressure are uniform. The field along x is 0.5 + y, and `shift`, which the
 * context may give, adds shift * (x - 0.3) to the density. */
static int ramp(void *context, double time, size_t count, const double *points, double *values) {
  (void)time;
  const double shift = context == NULL ? 0 : *(const double *)context;
  for (size_t i = 0; i < count; ++i) {
    const double x = points[i];
    const double y = points[count + i];
    values[i] = 1 + x + 10 * y + 100 * points[2 * count + i] + shift * (x - 0.3);
    values[POSDIV_VELOCITY_Y * count + i] = 2;
    values[POSDIV_FIELD_X * count + i] = 0.5 + y;
    values[POSDIV_PRESSURE * count + i] = 3;
  }
  return 0;
}

static staged stage_ramp(scene setup) {
  setup.sides = "oooooo";
  staged self = {.setup = setup};
  self.state = scene_empty_state(&setup, &self.mesh);
  ASSERT_OK(posdiv_state_project(self.state, ramp, NULL, NULL));
  return self;
}

/* Of the entry with this number in an array that has `extra` more entries along x than cells. */
static void centre_of(const scene *setup, int number, int extra, double *point) {
  point[1] = point[2] = 0;
  for (int d = 0; d < setup->dimension; ++d) {
    const int count = setup->cells[d] + (d == 0 ? extra : 0);
    point[d] = (number % count + 0.5) / setup->cells[d];
    number /= count;
  }
}

START_TEST(every_order_gets_each_value_in_its_place) {
  staged run = stage_ramp(scene_of_shape(_i / ORDERS * 7 + 1));
  host_arrays host = host_create(run.mesh, _i % ORDERS);
  ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host));
  double point[3];
  double exact[POSDIV_MHD_VARIABLES];
  for (int n = 0; n < host_count(&host, 0); ++n) {
    centre_of(&run.setup, n, 0, point);
    ramp(NULL, 0, 1, point, exact);
    ck_assert_double_eq_tol(*host_entry(&host, POSDIV_DENSITY, n), exact[0], 1e-13);
    ck_assert_double_eq_tol(*host_entry(&host, POSDIV_MOMENTUM_Y, n), 2 * exact[0], 1e-13);
    ck_assert_double_eq_tol(*host_entry(&host, POSDIV_FIELD_X, n), 0.5 + point[1], 1e-14);
  }
  for (int n = 0; n < host_count(&host, FACES); ++n) {
    centre_of(&run.setup, n, 1, point);
    ck_assert_double_eq_tol(*host_entry(&host, FACES, n), 0.5 + point[1], 1e-14);
  }
  int written = 0;
  for (size_t i = 0; i < host.doubles; ++i)
    written += !isnan(host.memory[i]);
  for (int array = 0; array < FACES + host.dimension; ++array)
    written -= host_count(&host, array);
  ck_assert_int_eq(written, 0);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(long_rows_give_primitives_and_skip_null_arrays) {
  enum { CELLS = 300 };
  staged run = stage_ramp((scene){.dimension = 1, .degree = 1, .cells = {CELLS}});
  double velocity[CELLS];
  double pressure[CELLS];
  double *const cells[] = {[POSDIV_VELOCITY_Y] = velocity, [POSDIV_PRESSURE] = pressure};
  ASSERT_OK(posdiv_state_export(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  for (int i = 0; i < CELLS; ++i) {
    ck_assert_double_eq_tol(velocity[i], 2, 1e-14);
    ck_assert_double_eq_tol(pressure[i], 3, 1e-13);
  }
  ASSERT_FAILS(
      posdiv_state_export(run.state, POSDIV_PRIMITIVE, cells, (ptrdiff_t[]){0}, NULL, NULL),
      POSDIV_ERROR_ARGUMENT, "cell_strides has a stride of 0 along x");
  unstage(&run);
}
END_TEST

/* In the last cell of the mesh, at `node`. */
static double sum_modes(const staged *run, int variable, const double *node) {
  int count = 0;
  int degrees[3 * 56];
  ASSERT_OK(posdiv_state_get_modes(run->state, variable, &count, degrees));
  size_t cells = 1;
  for (int d = 0; d < run->setup.dimension; ++d)
    cells *= (size_t)run->setup.cells[d];
  double *const modes = malloc(cells * count * sizeof *modes);
  ASSERT_OK(posdiv_state_export_modes(run->state, variable, modes));
  double sum = 0;
  for (int m = 0; m < count; ++m) {
    double term = modes[(cells - 1) * count + m];
    for (int d = 0; d < 3; ++d)
      term *= gsl_sf_legendre_Pl(degrees[3 * m + d], node[d]);
    sum += term;
  }
  free(modes);
  return sum;
}

START_TEST(modes_sum_to_the_point_values) {
  staged run = stage(scene_of_shape(_i));
  const double node[3] = {0.3, -0.8, 1};
  double point[3];
  double values[POSDIV_MHD_VARIABLES];
  for (int d = 0; d < 3; ++d)
    point[d] = 1 - 0.5 * (1 - node[d]) / run.setup.cells[d];
  ASSERT_OK(posdiv_state_evaluate(run.state, POSDIV_CONSERVED, 1, point, values));
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    ck_assert_double_eq_tol(sum_modes(&run, v, node), values[v], 1e-13);
  unstage(&run);
}
END_TEST

START_TEST(points_of_the_closed_block_are_evaluated) {
  enum { COUNT = 4 };
  const int dimension = _i + 1;
  staged run = stage_ramp(scene_of_shape(7 * _i + 1));
  double points[3 * COUNT] = {0, 1, 0.4, 0.41, 1, 0, 0.7, 0.71, 0, 1, 0.5, 0.2};
  double found[POSDIV_MHD_VARIABLES * COUNT];
  double exact[POSDIV_MHD_VARIABLES * COUNT] = {0};
  ASSERT_OK(posdiv_state_evaluate(run.state, POSDIV_PRIMITIVE, COUNT, points, found));
  memset(points + dimension * COUNT, 0, (3 - dimension) * COUNT * sizeof *points);
  ramp(NULL, 0, COUNT, points, exact);
  for (int i = 0; i < POSDIV_MHD_VARIABLES * COUNT; ++i)
    ck_assert_double_eq_tol(found[i], exact[i], 1e-12);
  const double outside[] = {-1e-9, 1 + 1e-9, NAN};
  for (int i = 0; i < 3; ++i) {
    points[_i * COUNT + 2] = outside[i];
    ASSERT_FAILS(posdiv_state_evaluate(run.state, POSDIV_PRIMITIVE, COUNT, points, found),
                 POSDIV_ERROR_ARGUMENT, "point 2");
  }
  unstage(&run);
}
END_TEST

/* The error 0.1 (x - 0.3) changes sign on a face, so that quadrature is exact for its size. */
START_TEST(norms_are_those_of_a_known_error) {
  scene setup = scene_of_shape(7 * _i + 1);
  setup.cells[0] = 10;
  staged run = stage_ramp(setup);
  double shift = 0.1;
  double errors[POSDIV_MHD_VARIABLES][4];
  ASSERT_OK(posdiv_state_errors(run.state, ramp, &shift, errors[0]));
  const double last_node = 0.95 + 0.05 * 0.9324695142031521; /* of the 6-point Gauss rule */
  const double expected[4] = {0.029, 0.1 * sqrt(0.37 / 3), 0.1 * (last_node - 0.3), 0.029};
  for (int n = 0; n < 4; ++n) {
    ck_assert_double_eq_tol(errors[POSDIV_DENSITY][n], expected[n], 1e-12);
    ck_assert_double_eq_tol(errors[POSDIV_ENERGY][n], 2 * expected[n], 1e-12);
    ck_assert_double_lt(errors[POSDIV_FIELD_X][n], 1e-14);
  }
  shift = 100;
  ASSERT_FAILS(posdiv_state_errors(run.state, ramp, &shift, errors[0]), POSDIV_ERROR_INADMISSIBLE,
               "exact density");
  unstage(&run);
}
END_TEST

START_TEST(mean_error_is_that_of_the_averages) {
  staged run = stage((scene){.dimension = 2, .degree = 2, .cells = {8, 8}, .sides = "pppp"});
  double errors[POSDIV_MHD_VARIABLES][4];
  ASSERT_OK(posdiv_state_errors(run.state, scene_exact, &run.setup, errors[0]));
  for (int v = POSDIV_DENSITY; v <= POSDIV_FIELD_Z; ++v)
    ck_assert_double_lt(errors[v][POSDIV_NORM_MEAN], 1e-4 * errors[v][POSDIV_NORM_L1]);
  unstage(&run);
}
END_TEST

/* The ramp's mean density is 6.5 in 2D, and it moves at 2 along y. */
START_TEST(momentum_and_kinetic_energy_are_integrals) {
  staged run = stage_ramp(scene_of_shape(8));
  ck_assert_double_eq(client_measure(run.state, POSDIV_TOTAL_MOMENTUM_X), 0);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_MOMENTUM_Y), 13, 1e-13);
  ck_assert_double_eq(client_measure(run.state, POSDIV_TOTAL_MOMENTUM_Z), 0);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_KINETIC_ENERGY), 13, 1e-13);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("export", &tests);
  tcase_add_loop_test(tests, every_order_gets_each_value_in_its_place, 0, 3 * ORDERS);
  tcase_add_test(tests, long_rows_give_primitives_and_skip_null_arrays);
  tcase_add_loop_test(tests, modes_sum_to_the_point_values, 0, SHAPES);
  tcase_add_loop_test(tests, points_of_the_closed_block_are_evaluated, 0, 3);
  tcase_add_loop_test(tests, norms_are_those_of_a_known_error, 0, 3);
  tcase_add_test(tests, mean_error_is_that_of_the_averages);
  tcase_add_test(tests, momentum_and_kinetic_energy_are_integrals);
  return suite;
}
