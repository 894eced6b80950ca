/* A checkpoint of format 1 must load for good. The values are those that its writer saw. */
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"

static const char PATH[] = TEST_DATA_DIR "/checkpoint_format_1.h5";

/* As a host would, that knows nothing of the file. */
static staged load(void) {
  staged run = {0};
  double lower[3];
  double upper[3];
  int boundaries[6];
  scene *const setup = &run.setup;
  ASSERT_OK(posdiv_checkpoint_describe(PATH, &setup->dimension, setup->cells, lower, upper,
                                       boundaries, &setup->degree));
  ck_assert(setup->dimension == 2 && setup->degree == 3);
  ck_assert_mem_eq(setup->cells, ((int[]){3, 2, 1}), sizeof setup->cells);
  ck_assert(lower[0] == -1 && lower[1] == 0 && upper[0] == 2 && upper[1] == 1);
  ck_assert(boundaries[POSDIV_Y_LOWER] == POSDIV_MIRROR);
  ASSERT_OK(posdiv_mesh_create(setup->dimension, setup->cells, lower, upper, &run.mesh));
  for (int side = 0; side < 2 * setup->dimension; ++side)
    ASSERT_OK(posdiv_mesh_set_boundary(run.mesh, side, boundaries[side]));
  ASSERT_OK(posdiv_state_create(run.mesh, setup->degree, &run.state));
  ASSERT_OK(posdiv_checkpoint_read(run.state, PATH));
  return run;
}

START_TEST(the_solution_is_as_written) {
  static const double conserved[] = {12.686905469657749,  1.2812871033880144,  2.5105232886761737,
                                     3.8060715798643918,  0.57979712163671948, 0.24997824737173782,
                                     0.12498159319441091, 9.486747854236782};
  staged run = load();
  double values[POSDIV_MHD_VARIABLES];
  ASSERT_OK(posdiv_state_evaluate(run.state, POSDIV_CONSERVED, 1, (double[]){1.7, 0.8}, values));
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    ck_assert_double_eq_tol(values[v], conserved[v], 1e-14);
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-14);
  unstage(&run);
}
END_TEST

START_TEST(the_run_is_as_written_and_goes_on) {
  static const struct {
    posdiv_diagnostic diagnostic;
    double value;
  } written[] = {{POSDIV_STEPS, 2},
                 {POSDIV_STAGES, 6},
                 {POSDIV_LAST_STEP, 0.00390625},
                 {POSDIV_MIN_DENSITY, 4.1973818802788188},
                 {POSDIV_MIN_PRESSURE, 1.6250416666666667},
                 {POSDIV_TOTAL_MASS, 25.181969371189183},
                 {POSDIV_MAGNETIC_ENERGY, 0.56843185837315735},
                 {POSDIV_MASS_DRIFT, -0.0033110452961609698},
                 {POSDIV_ENERGY_DRIFT, -0.0034872893390308791}};
  staged run = load();
  for (size_t i = 0; i < sizeof written / sizeof *written; ++i)
    ck_assert_double_eq_tol(client_measure(run.state, written[i].diagnostic), written[i].value,
                            1e-13);
  ck_assert_double_eq(client_time(run.state), 3.0 / 256);
  char note[32];
  size_t length = 0;
  ASSERT_OK(posdiv_checkpoint_read_note(PATH, note, sizeof note, &length));
  ck_assert_str_eq(note, "Two steps from a ramp.\n");
  scene_advance(&run.setup, run.mesh, run.state, 1);
  ck_assert_double_eq(client_measure(run.state, POSDIV_STEPS), 3);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("fixtures", &tests);
  tcase_add_test(tests, the_solution_is_as_written);
  tcase_add_test(tests, the_run_is_as_written_and_goes_on);
  return suite;
}
