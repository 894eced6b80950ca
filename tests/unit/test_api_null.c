/* Every pointer that may not be NULL is refused by name, and the rest are accepted. */
#include "support/client.h"
#include "support/harness.h"

#define REFUSES(call, name) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, name)

static client run;
static double numbers[256];
static int integers[64];

static void set_up(void) {
  run = client_create(2, 1);
}

static void tear_down(void) {
  client_destroy(&run);
}

START_TEST(mesh_functions) {
  posdiv_mesh *made = NULL;
  const char *isa = NULL;
  REFUSES(posdiv_mesh_create(2, NULL, client_lower, client_upper, &made), "cells");
  REFUSES(posdiv_mesh_create(2, client_cells, NULL, client_upper, &made), "lower");
  REFUSES(posdiv_mesh_create(2, client_cells, client_lower, NULL, &made), "upper");
  REFUSES(posdiv_mesh_create(2, client_cells, client_lower, client_upper, NULL), "mesh");
  REFUSES(posdiv_mesh_set_boundary(NULL, POSDIV_X_LOWER, POSDIV_WALL), "mesh");
  REFUSES(posdiv_mesh_set_inflow(NULL, POSDIV_X_LOWER, NULL, NULL), "mesh");
  REFUSES(posdiv_mesh_set_threads(NULL, 1), "mesh");
  REFUSES(posdiv_mesh_get_extent(NULL, NULL, NULL, NULL, NULL), "mesh");
  REFUSES(posdiv_mesh_get_block(NULL, NULL, NULL), "mesh");
  REFUSES(posdiv_mesh_get_parallelism(NULL, NULL, NULL, NULL), "mesh");
  REFUSES(posdiv_mesh_get_isa(NULL, &isa), "mesh");
  REFUSES(posdiv_mesh_get_isa(run.mesh, NULL), "isa");
  REFUSES(posdiv_mesh_get_timer(NULL, POSDIV_TIMER_COS, &(double){0}), "mesh");
  REFUSES(posdiv_mesh_get_timer(run.mesh, POSDIV_TIMER_COS, NULL), "seconds");
  REFUSES(posdiv_mesh_get_timer(run.mesh, (posdiv_timer)99, &(double){0}), "timer 99");
  ASSERT_OK(posdiv_mesh_get_extent(run.mesh, NULL, NULL, NULL, NULL));
  ASSERT_OK(posdiv_mesh_get_block(run.mesh, NULL, NULL));
  ASSERT_OK(posdiv_mesh_get_parallelism(run.mesh, NULL, NULL, NULL));
  ck_assert_ptr_null(made);
}
END_TEST

START_TEST(state_functions) {
  posdiv_state *made = NULL;
  REFUSES(posdiv_state_create(NULL, 1, &made), "mesh");
  REFUSES(posdiv_state_create(run.mesh, 1, NULL), "state");
  REFUSES(posdiv_state_set_ideal_gas(NULL, 2), "state");
  REFUSES(posdiv_state_set_eos(NULL, NULL, NULL), "state");
  REFUSES(posdiv_state_set_eos(run.state, NULL, NULL), "eos");
  REFUSES(posdiv_state_set_time(NULL, 0), "state");
  REFUSES(posdiv_state_get_time(NULL, numbers), "state");
  REFUSES(posdiv_state_get_time(run.state, NULL), "time");
  REFUSES(posdiv_state_get_degree(NULL, integers), "state");
  REFUSES(posdiv_state_get_degree(run.state, NULL), "degree");
  REFUSES(posdiv_state_project(NULL, client_flow, NULL, NULL), "state");
  REFUSES(posdiv_state_project(run.state, NULL, NULL, NULL), "primitives");
  REFUSES(posdiv_state_copy(NULL, run.state), "target");
  REFUSES(posdiv_state_copy(run.state, NULL), "source");
  REFUSES(posdiv_state_blend(NULL, 0.5, run.state), "target");
  REFUSES(posdiv_state_blend(run.state, 0.5, NULL), "other");
}
END_TEST

START_TEST(exchange_and_diagnostics) {
  const posdiv_form form = POSDIV_CONSERVED;
  const double *const none[POSDIV_MHD_VARIABLES] = {NULL};
  uint64_t checksum = 0;
  REFUSES(posdiv_state_import(NULL, form, none, NULL, none, NULL), "state");
  REFUSES(posdiv_state_import(run.state, form, NULL, NULL, none, NULL), "cells");
  REFUSES(posdiv_state_import(run.state, form, none, NULL, none, NULL), "density");
  REFUSES(posdiv_state_export(NULL, form, NULL, NULL, NULL, NULL), "state");
  ASSERT_OK(posdiv_state_export(run.state, form, NULL, NULL, NULL, NULL));
  REFUSES(posdiv_state_get_modes(NULL, POSDIV_DENSITY, integers, NULL), "state");
  REFUSES(posdiv_state_get_modes(run.state, POSDIV_DENSITY, NULL, NULL), "count");
  REFUSES(posdiv_state_export_mean_pressure(NULL, numbers, NULL), "state");
  REFUSES(posdiv_state_export_mean_pressure(run.state, NULL, NULL), "cells");
  REFUSES(posdiv_state_export_modes(NULL, POSDIV_DENSITY, numbers), "state");
  REFUSES(posdiv_state_export_modes(run.state, POSDIV_DENSITY, NULL), "coefficients");
  REFUSES(posdiv_state_evaluate(NULL, form, 1, client_lower, numbers), "state");
  REFUSES(posdiv_state_evaluate(run.state, form, 1, NULL, numbers), "points");
  REFUSES(posdiv_state_evaluate(run.state, form, 1, client_lower, NULL), "values");
  REFUSES(posdiv_state_measure(NULL, POSDIV_STEPS, numbers), "state");
  REFUSES(posdiv_state_measure(run.state, POSDIV_STEPS, NULL), "value");
  REFUSES(posdiv_state_checksum(NULL, &checksum), "state");
  REFUSES(posdiv_state_checksum(run.state, NULL), "checksum");
  REFUSES(posdiv_state_errors(NULL, client_flow, NULL, numbers), "state");
  REFUSES(posdiv_state_errors(run.state, NULL, NULL, numbers), "exact");
  REFUSES(posdiv_state_errors(run.state, client_flow, NULL, NULL), "errors");
}
END_TEST

START_TEST(operator_and_limiter_functions) {
  posdiv_operator *cdg = NULL;
  posdiv_limiter *limiter = NULL;
  REFUSES(posdiv_operator_create(NULL, 1, &cdg), "mesh");
  REFUSES(posdiv_operator_create(run.mesh, 1, NULL), "cdg");
  REFUSES(posdiv_operator_set_cad(NULL, POSDIV_CAD_RADAU), "cdg");
  REFUSES(posdiv_operator_set_gravity(NULL, NULL, NULL), "cdg");
  REFUSES(posdiv_operator_set_source(NULL, NULL, NULL), "cdg");
  REFUSES(posdiv_operator_signal_rate(NULL, run.state, numbers), "cdg");
  REFUSES(posdiv_operator_signal_rate(run.cdg, NULL, numbers), "state");
  REFUSES(posdiv_operator_signal_rate(run.cdg, run.state, NULL), "rate");
  REFUSES(posdiv_operator_theorem_step(NULL, run.state, 1, numbers), "cdg");
  REFUSES(posdiv_operator_theorem_step(run.cdg, NULL, 1, numbers), "state");
  REFUSES(posdiv_operator_theorem_step(run.cdg, run.state, 1, NULL), "length");
  REFUSES(posdiv_operator_euler_stage(NULL, NULL, run.state, 1e-3, 1, run.state), "cdg");
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, NULL, 1e-3, 1, run.state), "input");
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, run.state, 1e-3, 1, NULL), "output");
  REFUSES(posdiv_limiter_create_cos(NULL, &limiter), "cdg");
  REFUSES(posdiv_limiter_create_cos(run.cdg, NULL), "limiter");
  REFUSES(posdiv_limiter_create_positivity(NULL, &limiter), "cdg");
  REFUSES(posdiv_limiter_create_positivity(run.cdg, NULL), "limiter");
  REFUSES(posdiv_limiter_set_cos_variant(NULL, POSDIV_COS_PAPER), "limiter");
  REFUSES(posdiv_limiter_set_cos_strength(NULL, 1), "limiter");
  REFUSES(posdiv_limiter_set_energy_repayment(NULL, 1), "limiter");
  REFUSES(posdiv_limiter_apply(NULL, run.state, 1), "limiter");
  REFUSES(posdiv_limiter_apply(run.cos, NULL, 1), "state");
}
END_TEST

START_TEST(stepper_functions) {
  posdiv_stepper *made = NULL;
  REFUSES(posdiv_stepper_create(NULL, POSDIV_EULER, &made), "cdg");
  REFUSES(posdiv_stepper_create(run.cdg, POSDIV_EULER, NULL), "stepper");
  REFUSES(posdiv_stepper_add_limiter(NULL, run.cos), "stepper");
  REFUSES(posdiv_stepper_add_limiter(run.stepper, NULL), "limiter");
  REFUSES(posdiv_stepper_set_cfl(NULL, 0.1), "stepper");
  REFUSES(posdiv_stepper_set_theta(NULL, 1), "stepper");
  REFUSES(posdiv_stepper_get_settings(NULL, NULL, NULL, NULL), "stepper");
  ASSERT_OK(posdiv_stepper_get_settings(run.stepper, NULL, NULL, NULL));
  REFUSES(posdiv_stepper_set_guaranteed(NULL, 1), "stepper");
  REFUSES(posdiv_stepper_set_alternating(NULL, 1), "stepper");
  REFUSES(posdiv_stepper_get_alternating(NULL, &(int){0}), "stepper");
  REFUSES(posdiv_stepper_get_alternating(run.stepper, NULL), "enabled");
  REFUSES(posdiv_stepper_set_stage_hook(NULL, NULL, NULL), "stepper");
  REFUSES(posdiv_stepper_set_step_hook(NULL, NULL, NULL), "stepper");
  REFUSES(posdiv_stepper_stable_step(NULL, run.state, numbers), "stepper");
  REFUSES(posdiv_stepper_stable_step(run.stepper, NULL, numbers), "state");
  REFUSES(posdiv_stepper_stable_step(run.stepper, run.state, NULL), "length");
  REFUSES(posdiv_stepper_step(NULL, run.state, 1), "stepper");
  REFUSES(posdiv_stepper_step(run.stepper, NULL, 1), "state");
  REFUSES(posdiv_stepper_step_towards(NULL, run.state, 1), "stepper");
  REFUSES(posdiv_stepper_step_towards(run.stepper, NULL, 1), "state");
  REFUSES(posdiv_stepper_advance(NULL, run.state, 1), "stepper");
  REFUSES(posdiv_stepper_advance(run.stepper, NULL, 1), "state");
}
END_TEST

START_TEST(file_functions) {
  const char *const path = TEST_DATA_DIR "/no such folder/file";
  size_t length = 0;
  REFUSES(posdiv_checkpoint_write(NULL, path, NULL), "state");
  REFUSES(posdiv_checkpoint_write(run.state, NULL, NULL), "path");
  REFUSES(posdiv_checkpoint_read(NULL, path), "state");
  REFUSES(posdiv_checkpoint_read(run.state, NULL), "path");
  REFUSES(posdiv_checkpoint_describe(NULL, NULL, NULL, NULL, NULL, NULL, NULL), "path");
  REFUSES(posdiv_checkpoint_read_note(NULL, NULL, 0, &length), "path");
  REFUSES(posdiv_checkpoint_read_note(path, NULL, 0, NULL), "length");
  REFUSES(posdiv_snapshot_write(NULL, path), "state");
  REFUSES(posdiv_snapshot_write(run.state, NULL), "path");
  REFUSES(posdiv_snapshot_write_series(NULL, path, 1, &path, numbers), "mesh");
  REFUSES(posdiv_snapshot_write_series(run.mesh, NULL, 1, &path, numbers), "path");
  REFUSES(posdiv_snapshot_write_series(run.mesh, path, 1, NULL, numbers), "snapshots");
  REFUSES(posdiv_snapshot_write_series(run.mesh, path, 1, &path, NULL), "times");
  REFUSES(posdiv_snapshot_write_series(run.mesh, path, 1, (const char *[]){NULL}, numbers),
          "snapshot");
}
END_TEST

START_TEST(destroying_nothing_is_allowed) {
  client none = {0};
  client_destroy(&none);
  posdiv_mesh_destroy(NULL);
  posdiv_state_destroy(NULL);
  posdiv_operator_destroy(NULL);
  posdiv_limiter_destroy(NULL);
  posdiv_stepper_destroy(NULL);
  ck_assert_mem_eq(&none, &(client){0}, sizeof none);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("null", &tests);
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_test(tests, mesh_functions);
  tcase_add_test(tests, state_functions);
  tcase_add_test(tests, exchange_and_diagnostics);
  tcase_add_test(tests, operator_and_limiter_functions);
  tcase_add_test(tests, stepper_functions);
  tcase_add_test(tests, file_functions);
  tcase_add_test(tests, destroying_nothing_is_allowed);
  return suite;
}
