/* Import: round trips, order of accuracy, low beta, and what it refuses. */
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/low_beta.h"
#include "support/scene.h"
#include "support/shapes.h"

#include <math.h>

/* What a constrained-transport code would hold: its energy has the mean of each pair of faces. */
static host_arrays host_data(const staged *run, posdiv_form form, array_order order) {
  host_arrays host = host_create(run->mesh, order);
  ASSERT_OK(host_export(run->state, form, &host));
  for (int n = 0; n < host_count(&host, 0); ++n) {
    double change = host_face_energy(&host, n);
    for (int v = POSDIV_FIELD_X; host_is_derived(&host, v); ++v) {
      change -= 0.5 * pow(*host_entry(&host, v, n), 2);
      *host_entry(&host, v, n) = NAN;
    }
    *host_entry(&host, POSDIV_ENERGY, n) += form == POSDIV_CONSERVED ? change : 0;
  }
  return host;
}

static void assert_round_trip(const staged *run, posdiv_form form, const host_arrays *given) {
  ASSERT_OK(host_import(run->state, form, given));
  host_arrays back = host_create(run->mesh, ORDER_PACKED);
  ASSERT_OK(host_export(run->state, form, &back));
  for (int array = 0; array < FACES + back.dimension; ++array) {
    double largest = 0;
    for (int n = 0; n < host_count(&back, array) && !host_is_derived(&back, array); ++n) {
      const double error = fabs(*host_entry(&back, array, n) - *host_entry(given, array, n));
      largest = error <= largest ? largest : isnan(error) ? INFINITY : error;
    }
    ck_assert_msg(largest < 4e-15, "array %d is off by %g", array, largest);
  }
  ck_assert_double_lt(client_measure(run->state, POSDIV_DIV_B), 1e-12);
  host_destroy(&back);
}

START_TEST(round_trips_are_exact_and_solenoidal) {
  staged run = stage(scene_of_shape(_i));
  for (int form = POSDIV_CONSERVED; form <= POSDIV_PRIMITIVE; ++form) {
    host_arrays host = host_data(&run, form, (_i + form) % ORDERS);
    assert_round_trip(&run, form, &host);
    host_destroy(&host);
  }
  unstage(&run);
}
END_TEST

static void errors_after_import(scene setup, int cells, posdiv_form form, double *errors) {
  setup.cells[0] = setup.cells[1] = setup.cells[2] = cells;
  staged run = stage(setup);
  host_arrays host = host_data(&run, form, ORDER_PACKED);
  ASSERT_OK(host_import(run.state, form, &host));
  ASSERT_OK(posdiv_state_errors(run.state, scene_exact, &run.setup, errors));
  host_destroy(&host);
  unstage(&run);
}

START_TEST(smooth_data_stays_second_order) {
  static const scene setups[] = {{.dimension = 1, .degree = 1, .cells = {32}, .sides = "pp"},
                                 {.dimension = 1, .degree = 6, .cells = {32}, .sides = "io"},
                                 {.dimension = 2, .degree = 2, .cells = {16}, .sides = "ppoo"},
                                 {.dimension = 2, .degree = 3, .cells = {16}, .sides = "oopp"},
                                 {.dimension = 3, .degree = 1, .cells = {8}, .sides = "ppppoo"}};
  const scene setup = setups[_i];
  double coarse[POSDIV_MHD_VARIABLES][4];
  double fine[POSDIV_MHD_VARIABLES][4];
  errors_after_import(setup, setup.cells[0], _i % 2, coarse[0]);
  errors_after_import(setup, 2 * setup.cells[0], _i % 2, fine[0]);
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v) {
    const double order = log2(coarse[v][POSDIV_NORM_L1] / fine[v][POSDIV_NORM_L1]);
    const bool uniform = setup.dimension == 1 && v == POSDIV_FIELD_X;
    ck_assert_msg(uniform || order > 1.9, "variable %d has order %g", v, order);
  }
}
END_TEST

START_TEST(resolved_data_is_third_order) {
  const scene setup = {.dimension = 2, .degree = 2 + _i % 2, .sides = "pppp"};
  double errors[2][POSDIV_MHD_VARIABLES][4];
  for (int i = 0; i < 2; ++i) {
    scene sized = setup;
    sized.cells[0] = sized.cells[1] = 20 << i;
    staged run = stage(sized);
    host_arrays host = host_create(run.mesh, ORDER_PACKED);
    ASSERT_OK(host_export(run.state, _i, &host));
    ASSERT_OK(host_import(run.state, _i, &host));
    ASSERT_OK(posdiv_state_errors(run.state, scene_exact, &run.setup, errors[i][0]));
    host_destroy(&host);
    unstage(&run);
  }
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v) {
    const double order = log2(errors[0][v][POSDIV_NORM_L1] / errors[1][v][POSDIV_NORM_L1]);
    ck_assert_msg(order > 2.85, "variable %d has order %g", v, order);
  }
}
END_TEST

static double density_error_later(const staged *run) {
  double least = 0;
  double most = 0;
  posdiv_stepper *stepper = scene_stepper(&run->setup, run->mesh);
  ASSERT_OK(posdiv_stepper_advance(stepper, run->state, 0.25));
  posdiv_stepper_destroy(&stepper);
  range_of(run, POSDIV_QUANTITY_DENSITY, &least, &most);
  return fmax(most - 1, 1 - least);
}

/* From its own export in each form, and from the gas's uniform pressure as POSDIV_PRIMITIVE. */
START_TEST(a_force_free_field_keeps_its_pressure) {
  const posdiv_form form = _i % 4 == 3 ? POSDIV_PRIMITIVE : _i % 4;
  staged run = stage_force_free(32, 2 + _i / 4);
  host_arrays host = host_create(run.mesh, ORDER_PACKED);
  ASSERT_OK(host_export(run.state, form, &host));
  for (int n = 0; n < host_count(&host, 0) && _i % 4 == 3; ++n)
    *host_entry(&host, POSDIV_PRESSURE, n) = FORCE_FREE_PRESSURE;
  const double projected = _i == 3 ? density_error_later(&run) : 0;
  ASSERT_OK(host_import(run.state, form, &host));
  double least = 0;
  double most = 0;
  range_of(&run, POSDIV_QUANTITY_PRESSURE, &least, &most);
  const double tolerance = _i % 4 < 2 ? 0.3 : 1e-10;
  ck_assert_double_eq_tol(least / FORCE_FREE_PRESSURE, 1, tolerance);
  ck_assert_double_eq_tol(most / FORCE_FREE_PRESSURE, 1, tolerance);
  if (_i == 3) {
    ASSERT_OK(posdiv_state_set_time(run.state, 0));
    ck_assert_double_lt(density_error_later(&run), 1.2 * projected);
  }
  host_destroy(&host);
  unstage(&run);
}
END_TEST

static int cells_without_heat(const host_arrays *host) {
  int count = 0;
  for (int n = 0; n < host_count(host, 0); ++n)
    count += *host_entry(host, POSDIV_ENERGY, n) <= host_face_energy(host, n);
  return count;
}

START_TEST(a_blast_takes_its_own_export_after_every_step) {
  staged run = stage_blast(24, 1 + _i / 2, _i % 2);
  host_arrays host = host_create(run.mesh, ORDER_C);
  int hard = 0;
  for (int step = 0; step < 12; ++step) {
    scene_advance(&run.setup, run.mesh, run.state, 1);
    ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host));
    hard += cells_without_heat(&host);
    const double energy = host_mean(&host, POSDIV_ENERGY);
    ASSERT_OK(host_import(run.state, POSDIV_CONSERVED, &host));
    ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host));
    ck_assert_double_eq_tol(host_mean(&host, POSDIV_ENERGY) / energy, 1, 1e-13);
  }
  ck_assert_int_gt(hard, 0);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(a_field_without_faces_is_refused) {
  staged run = stage((scene){.dimension = 2, .degree = 2, .cells = {3, 2}, .sides = "pppp"});
  const double ones[6] = {1, 1, 1, 1, 1, 1};
  const double zeros[9] = {0};
  const double *cells[] = {ones, NULL, NULL, NULL, zeros, ones, ones, ones};
  ASSERT_FAILS(posdiv_state_import(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL),
               POSDIV_ERROR_ARGUMENT, "y field is 1 in cell (0, 0)");
  ASSERT_FAILS(posdiv_state_import(run.state, POSDIV_PRIMITIVE, cells, NULL,
                                   (const double *[]){zeros, NULL}, NULL),
               POSDIV_ERROR_ARGUMENT, "faces[1] is NULL");
  cells[POSDIV_FIELD_Y] = zeros;
  ASSERT_OK(posdiv_state_import(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  unstage(&run);
}
END_TEST

/* Its conserved variables are linear too, but for the magnetic energy. */
static int linear(void *context, double time, size_t count, const double *points, double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double x[3] = {points[i], points[count + i], points[2 * count + i]};
    values[i] = 2 + x[0] - 0.5 * x[1] + 0.25 * x[2];
    values[POSDIV_PRESSURE * count + i] = 3 - x[0] + x[1] + x[2];
    for (int d = 0; d < 3; ++d) {
      values[(POSDIV_VELOCITY_X + d) * count + i] = 1 + d;
      values[(POSDIV_FIELD_X + d) * count + i] = 0.1 * (x[(d + 1) % 3] - (d + 2) * x[(d + 2) % 3]);
    }
  }
  return 0;
}

START_TEST(linear_data_is_exact_up_to_open_sides) {
  staged run = {.setup = scene_of_shape(_i)};
  run.setup.cells[2] = 3;
  run.setup.sides = "iooooo";
  run.state = scene_empty_state(&run.setup, &run.mesh);
  ASSERT_OK(posdiv_state_project(run.state, linear, NULL, NULL));
  double projected[POSDIV_MHD_VARIABLES][4];
  double imported[POSDIV_MHD_VARIABLES][4];
  ASSERT_OK(posdiv_state_errors(run.state, linear, NULL, projected[0]));
  host_arrays host = host_data(&run, POSDIV_CONSERVED, ORDER_PACKED);
  ASSERT_OK(host_import(run.state, POSDIV_CONSERVED, &host));
  ASSERT_OK(posdiv_state_errors(run.state, linear, NULL, imported[0]));
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    ck_assert_double_lt(imported[v][POSDIV_NORM_LINF], projected[v][POSDIV_NORM_LINF] + 1e-12);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(jumps_gain_no_new_extremes_and_null_is_zero) {
  enum { CELLS = 6, POINTS = 61 };
  staged run = stage((scene){.dimension = 1, .degree = 2, .cells = {CELLS}, .sides = "oo"});
  const double density[CELLS] = {1e-6, 1, 1, 0.4, 1e-6, 1e-6};
  const double *const cells[] = {[POSDIV_DENSITY] = density, [POSDIV_PRESSURE] = density};
  ASSERT_OK(posdiv_state_import(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  for (int i = 0; i < POINTS; ++i) {
    const double x = i / (POINTS - 1.0);
    double values[POSDIV_MHD_VARIABLES];
    ASSERT_OK(posdiv_state_evaluate(run.state, POSDIV_PRIMITIVE, 1, &x, values));
    for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
      ck_assert(cells[v] == NULL ? values[v] == 0 : values[v] > 0.99e-6 && values[v] < 1 + 1e-14);
  }
  unstage(&run);
}
END_TEST

START_TEST(low_beta_keeps_its_pressure_and_runs) {
  const double pressure = _i % 2 == 0 ? 1e-8 : 3e-3;
  const int degree = _i / 2 % 4 + 1;
  staged run = stage(
      (scene){.dimension = _i / 8 + 2, .degree = degree, .cells = {7, 6, 3}, .sides = "ppowpp"});
  host_arrays host = host_data(&run, POSDIV_CONSERVED, ORDER_PACKED);
  host_set_pressure(&host, pressure);
  assert_round_trip(&run, POSDIV_CONSERVED, &host);
  ASSERT_OK(host_export(run.state, POSDIV_PRIMITIVE, &host));
  for (int n = 0; n < host_count(&host, 0); ++n)
    ck_assert_double_eq_tol(*host_entry(&host, POSDIV_PRESSURE, n) / pressure, 1,
                            degree % 2 == 0 ? 0.5 : 1e-6);
  assert_round_trip(&run, POSDIV_PRIMITIVE, &host);
  scene_advance(&run.setup, run.mesh, run.state, 1);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

static int square_law(void *context, size_t count, const double *density, const double *energy,
                      double *pressure, double *by_density, double *by_energy) {
  for (size_t i = 0; i < count; ++i) {
    by_density[i] = energy[i] * energy[i];
    by_energy[i] = 2 * density[i] * energy[i];
    pressure[i] = density[i] * by_density[i];
  }
  return *(const int *)context;
}

START_TEST(a_callback_gas_converts_the_pressure) {
  staged run = stage((scene){.dimension = 2, .degree = 2, .cells = {130, 2}, .sides = "pppp"});
  host_arrays host = host_data(&run, POSDIV_PRIMITIVE, ORDER_C);
  int code = 0;
  ASSERT_OK(posdiv_state_set_eos(run.state, square_law, &code));
  assert_round_trip(&run, POSDIV_PRIMITIVE, &host);
  code = 3;
  ASSERT_FAILS(host_import(run.state, POSDIV_PRIMITIVE, &host), POSDIV_ERROR_CALLBACK,
               "returned 3");
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(bad_data_is_named_and_changes_nothing) {
  static const struct {
    posdiv_form form;
    int array;
    int entry;
    posdiv_status status;
    double change;
    const char *text;
  } faults[] = {
      {POSDIV_PRIMITIVE, POSDIV_DENSITY, 8, POSDIV_ERROR_INADMISSIBLE, NAN,
       "density is nan in cell (2, 1)"},
      {POSDIV_PRIMITIVE, POSDIV_DENSITY, 8, POSDIV_ERROR_INADMISSIBLE, -5, "imported density is -"},
      {POSDIV_PRIMITIVE, POSDIV_PRESSURE, 0, POSDIV_ERROR_INADMISSIBLE, -5,
       "imported pressure is -"},
      {POSDIV_PRIMITIVE, POSDIV_VELOCITY_Z, 29, POSDIV_ERROR_INADMISSIBLE, INFINITY,
       "z velocity is inf in cell (5, 4)"},
      {POSDIV_CONSERVED, POSDIV_MOMENTUM_X, 7, POSDIV_ERROR_INADMISSIBLE, 100,
       "internal energy of -"},
      {POSDIV_CONSERVED, FACES + 1, 33, POSDIV_ERROR_INADMISSIBLE, NAN,
       "y field is nan on the upper face of cell (3, 4)"},
      {POSDIV_PRIMITIVE, FACES + 1, 2, POSDIV_ERROR_DIVERGENCE, 1e-10,
       "not solenoidal: the worst is cell (2, 0)"},
      {POSDIV_PRIMITIVE, FACES, 13, POSDIV_ERROR_DIVERGENCE, 1e-10,
       "other end of the periodic axis"}};
  staged run =
      stage((scene){.dimension = 2, .degree = 2, .cells = {6, 5}, .sides = "ppoo", .beta = 1e-6});
  const uint64_t before = client_checksum(run.state);
  host_arrays host = host_data(&run, faults[_i].form, ORDER_GHOSTED);
  *host_entry(&host, faults[_i].array, faults[_i].entry) += faults[_i].change;
  ASSERT_FAILS(host_import(run.state, faults[_i].form, &host), faults[_i].status, faults[_i].text);
  ck_assert_uint_eq(client_checksum(run.state), before);
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(the_worst_cell_is_named_and_round_off_passes) {
  staged run = stage(
      (scene){.dimension = _i, .degree = 1, .cells = {6, 5, 3}, .sides = "oooooo", .beta = 1e-6});
  host_arrays host = host_data(&run, POSDIV_PRIMITIVE, ORDER_PACKED);
  *host_entry(&host, FACES, 1) += 1e-13;
  ASSERT_OK(host_import(run.state, POSDIV_PRIMITIVE, &host));
  *host_entry(&host, FACES, 1) += 1e-7;
  *host_entry(&host, FACES, 4) += 1e-7;
  *host_entry(&host, FACES, 5) -= 1e-7;
  ASSERT_FAILS(host_import(run.state, POSDIV_PRIMITIVE, &host), POSDIV_ERROR_DIVERGENCE,
               "the worst is cell (4");
  host_destroy(&host);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("import", &tests);
  tcase_add_loop_test(tests, round_trips_are_exact_and_solenoidal, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, smooth_data_stays_second_order, 0, 5);
  tcase_add_loop_test(tests, linear_data_is_exact_up_to_open_sides, 0, SHAPES);
  tcase_add_test(tests, jumps_gain_no_new_extremes_and_null_is_zero);
  tcase_add_loop_test(tests, low_beta_keeps_its_pressure_and_runs, 0, 12);
  tcase_add_test(tests, a_callback_gas_converts_the_pressure);
  tcase_add_loop_test(tests, bad_data_is_named_and_changes_nothing, 0, 8);
  tcase_add_loop_test(tests, the_worst_cell_is_named_and_round_off_passes, 1, 4);
  tcase_add_loop_test(tests, resolved_data_is_third_order, 0, 3);
  tcase_add_loop_test(tests, a_force_free_field_keeps_its_pressure, 0, 8);
  tcase_add_loop_test(tests, a_blast_takes_its_own_export_after_every_step, 0, 6);
  tcase_add_test(tests, a_field_without_faces_is_refused);
  return suite;
}
