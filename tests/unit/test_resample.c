/* A state from one of another mesh or degree, and from a field at the cells' centres. */
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/low_beta.h"
#include "support/shapes.h"

#include <math.h>

static staged resampled(const staged *source, scene setup) {
  staged run = {.setup = setup};
  run.state = scene_empty_state(&setup, &run.mesh);
  ASSERT_OK(posdiv_state_resample(run.state, source->state));
  for (int total = POSDIV_TOTAL_MASS; total <= POSDIV_TOTAL_ENERGY; ++total)
    ck_assert_double_eq_tol(client_measure(run.state, total) / client_measure(source->state, total),
                            1, 1e-14);
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-12);
  ck_assert_double_eq(client_time(run.state), client_time(source->state));
  ck_assert_double_eq(client_measure(run.state, POSDIV_STEPS), 0);
  return run;
}

START_TEST(any_ratio_and_degree_keeps_totals_and_constraint) {
  staged source = stage(scene_of_shape(_i));
  scene_advance(&source.setup, source.mesh, source.state, 1);
  scene setup = source.setup;
  setup.degree = 1 + (setup.degree + _i / SHAPES) % (setup.dimension == 3 ? 3 : 7);
  for (int d = 0; d < 3; ++d)
    setup.cells[d] = (int[]){7, 2, 3, 10, 1}[(_i + d) % 5];
  staged run = resampled(&source, setup);
  /* Dual cells on a wall or a mirror have no normal momentum, and one cell has no others. */
  for (int d = 0; d < 3; ++d)
    if (_i < SHAPES || setup.cells[d] > 1)
      ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_MOMENTUM_X + d),
                              client_measure(source.state, POSDIV_TOTAL_MOMENTUM_X + d), 1e-14);
  scene_advance(&run.setup, run.mesh, run.state, 1);
  unstage(&run);
  unstage(&source);
}
END_TEST

START_TEST(the_order_is_kept) {
  double errors[2][POSDIV_MHD_VARIABLES][4];
  for (int i = 0; i < 2; ++i) {
    scene setup = {.dimension = 2, .degree = _i, .cells = {10 << i, 12 << i}, .sides = "ppoo"};
    staged source = stage(setup);
    setup.cells[0] = 17 << i;
    setup.cells[1] = 9 << i;
    staged run = resampled(&source, setup);
    ASSERT_OK(posdiv_state_errors(run.state, scene_exact, &run.setup, errors[i][0]));
    unstage(&run);
    unstage(&source);
  }
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v) {
    const double order = log2(errors[0][v][POSDIV_NORM_L1] / errors[1][v][POSDIV_NORM_L1]);
    ck_assert_msg(order > _i + 0.8, "variable %d has order %g", v, order);
  }
}
END_TEST

START_TEST(the_second_blast_goes_on_from_any_mesh) {
  staged source = stage_blast(20, _i, true);
  scene_advance(&source.setup, source.mesh, source.state, 10);
  for (int i = 0; i < 4; ++i) {
    scene setup = source.setup;
    setup.degree = 2;
    setup.cells[0] = setup.cells[1] = (int[]){40, 20, 27, 9}[i];
    staged run = resampled(&source, setup);
    scene_advance(&run.setup, run.mesh, run.state, 2);
    unstage(&run);
  }
  unstage(&source);
}
END_TEST

START_TEST(a_finer_mesh_finds_no_pressure_in_the_truncation_error) {
  staged source = stage_force_free(16, 2);
  staged run =
      resampled(&source, (scene){.dimension = 2, .degree = 2, .cells = {32, 32}, .sides = "pppp"});
  double least = 0;
  double most = 0;
  range_of(&run, POSDIV_QUANTITY_PRESSURE, &least, &most);
  ck_assert_double_eq_tol(least / FORCE_FREE_PRESSURE, 1, 0.01);
  ck_assert_double_eq_tol(most / FORCE_FREE_PRESSURE, 1, 0.01);
  unstage(&run);
  unstage(&source);
}
END_TEST

START_TEST(other_domains_are_refused) {
  staged plane = stage(scene_of_shape(8));
  staged line = stage(scene_of_shape(1));
  staged wider = {.setup = plane.setup};
  staged walled = {.setup = plane.setup};
  walled.setup.sides = "wwpp";
  ASSERT_OK(
      posdiv_mesh_create(2, wider.setup.cells, client_lower, (double[]){1, 1.5}, &wider.mesh));
  wider.state = scene_empty_state(&wider.setup, &wider.mesh);
  walled.state = scene_empty_state(&walled.setup, &walled.mesh);
  const posdiv_status bad = POSDIV_ERROR_ARGUMENT;
  ASSERT_FAILS(posdiv_state_resample(line.state, plane.state), bad, "source has dimension 2");
  ASSERT_FAILS(posdiv_state_resample(wider.state, plane.state), bad, "y runs from 0 to 1, but");
  ASSERT_FAILS(posdiv_state_resample(walled.state, plane.state), bad, "crosses the wall");
  ASSERT_FAILS(posdiv_state_resample(plane.state, walled.state), bad, "empty");
  ASSERT_FAILS(posdiv_state_resample(NULL, plane.state), bad, "target");
  ASSERT_FAILS(posdiv_state_resample(plane.state, NULL), bad, "source");
  unstage(&plane);
  unstage(&line);
  unstage(&wider);
  unstage(&walled);
}
END_TEST

static double import_centered(const staged *run, posdiv_form form, const host_arrays *host) {
  double change = NAN;
  ASSERT_OK(posdiv_state_import_centered(run->state, form, (const double *const *)host->array,
                                         host->strides, &change));
  ck_assert_double_lt(client_measure(run->state, POSDIV_DIV_B), 1e-12);
  return change;
}

START_TEST(a_rough_centered_field_becomes_solenoidal) {
  scene setup = scene_of_shape(_i % SHAPES);
  setup.sides = (const char *[]){"pppppp", "iomwwo", "wwppmm"}[_i / SHAPES];
  setup.cells[0] += _i % 3;
  staged run = stage(setup);
  host_arrays host = host_create(run.mesh, _i % ORDERS);
  ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host));
  const double energy = host_mean(&host, POSDIV_ENERGY);
  for (int n = 0; n < host_count(&host, 0); ++n)
    *host_entry(&host, POSDIV_FIELD_X, n) += 0.2 * sin(n * n);
  ck_assert_double_gt(import_centered(&run, POSDIV_CONSERVED, &host), 0.01);
  ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host));
  ck_assert_double_eq_tol(host_mean(&host, POSDIV_ENERGY), energy, 1e-14);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

/* A gradient is added to a solenoidal field. It must go, with its size reported, and nothing else.
 */
START_TEST(only_the_gradient_is_taken_away) {
  enum { CELLS = 30 };
  staged run = stage((scene){.dimension = 2, .degree = 2, .cells = {CELLS, 23}, .sides = "pppp"});
  host_arrays host = host_create(run.mesh, ORDER_GHOSTED);
  ASSERT_OK(host_export(run.state, POSDIV_MEAN_PRIMITIVE, &host));
  ck_assert_double_lt(import_centered(&run, POSDIV_MEAN_PRIMITIVE, &host), 1e-4);
  const double magnetic = client_measure(run.state, POSDIV_MAGNETIC_ENERGY);
  for (int n = 0; n < host_count(&host, 0); ++n)
    *host_entry(&host, POSDIV_FIELD_X, n) += 0.4 * sin(2 * M_PI * (n % CELLS) / CELLS);
  ck_assert_double_eq_tol(import_centered(&run, POSDIV_MEAN_PRIMITIVE, &host),
                          sqrt(0.04 / (0.04 + magnetic)), 1e-4);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_MAGNETIC_ENERGY), magnetic, 1e-5);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("resample", &tests);
  tcase_add_loop_test(tests, any_ratio_and_degree_keeps_totals_and_constraint, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, the_order_is_kept, 1, 5);
  tcase_add_loop_test(tests, the_second_blast_goes_on_from_any_mesh, 1, 4);
  tcase_add_test(tests, a_finer_mesh_finds_no_pressure_in_the_truncation_error);
  tcase_add_test(tests, other_domains_are_refused);
  tcase_add_loop_test(tests, a_rough_centered_field_becomes_solenoidal, 0, 3 * SHAPES);
  tcase_add_test(tests, only_the_gradient_is_taken_away);
  return suite;
}
