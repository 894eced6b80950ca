/* Values that make no sense are refused by name, and leave the simulation as it was. */
#include "support/client.h"
#include "support/harness.h"

#include <float.h>
#include <limits.h>
#include <math.h>

#define REFUSES(call, name) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, name)

static const double not_finite[] = {NAN, INFINITY, -INFINITY};
static const double not_positive[] = {0, -1, NAN, INFINITY};
static const int no_enumerator[] = {-1, 20, INT_MAX};
enum { NOT_FINITE = 3, NOT_POSITIVE = 4, NO_ENUMERATOR = 3 };

static client run;
static double numbers[1024];

static void set_up(void) {
  run = client_create(2, 1);
}

static void expect_no_harm(void) {
  client fresh = client_create(2, 1);
  ASSERT_OK(posdiv_stepper_advance(fresh.stepper, fresh.state, 0.05));
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.05));
  ck_assert_uint_eq(client_checksum(run.state), client_checksum(fresh.state));
  client_destroy(&fresh);
  client_destroy(&run);
}

static posdiv_status create_line(int cells, double lower, double upper) {
  posdiv_mesh *mesh = NULL;
  const posdiv_status status = posdiv_mesh_create(1, &cells, &lower, &upper, &mesh);
  ck_assert_int_eq(mesh != NULL, status == POSDIV_OK);
  posdiv_mesh_destroy(&mesh);
  return status;
}

START_TEST(bad_geometry) {
  posdiv_mesh *mesh = NULL;
  REFUSES(posdiv_mesh_create(0, client_cells, client_lower, client_upper, &mesh), "dimension");
  REFUSES(posdiv_mesh_create(4, client_cells, client_lower, client_upper, &mesh), "dimension");
  REFUSES(create_line(0, 0, 1), "cells");
  REFUSES(create_line(INT_MIN, 0, 1), "cells");
  REFUSES(create_line(INT_MAX, 0, 1), "cells");
  REFUSES(create_line(4, 1, 1), "upper");
  REFUSES(create_line(4, 1, 0), "upper");
  REFUSES(create_line(4, -DBL_MAX, DBL_MAX), "upper");
  REFUSES(create_line(4, 0, DBL_TRUE_MIN), "cell");
  for (int i = 0; i < NOT_FINITE; ++i) {
    REFUSES(create_line(4, not_finite[i], 1), "lower");
    REFUSES(create_line(4, 0, not_finite[i]), "upper");
  }
  ASSERT_OK(create_line(1, 0, 1));
}
END_TEST

START_TEST(mesh_beyond_memory) {
  static const int sizes[][3] = {
      {20000, 20000, 20000}, {1 << 22, 1 << 21, 1 << 21}, {1 << 30, 1 << 30, 1 << 30}};
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  posdiv_status status = posdiv_mesh_create(3, sizes[_i], client_lower, client_upper, &mesh);
  if (status == POSDIV_OK)
    status = posdiv_state_create(mesh, 4, &state);
  ck_assert_msg(status == POSDIV_ERROR_MEMORY || status == POSDIV_ERROR_UNSUPPORTED, "%d: %s",
                status, posdiv_error_message());
  ck_assert_msg(strstr(posdiv_error_message(), "cells") != NULL, "%s", posdiv_error_message());
  ck_assert_ptr_null(state);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

START_TEST(degree_out_of_range) {
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  posdiv_operator *cdg = NULL;
  ASSERT_OK(posdiv_mesh_create(_i, client_cells, client_lower, client_upper, &mesh));
  const int degrees[] = {INT_MIN, 0, _i == 3 ? 5 : 8, INT_MAX};
  for (int i = 0; i < 4; ++i) {
    const posdiv_status status = degrees[i] < 1 ? POSDIV_ERROR_ARGUMENT : POSDIV_ERROR_UNSUPPORTED;
    ASSERT_FAILS(posdiv_state_create(mesh, degrees[i], &state), status, "degree");
    ASSERT_FAILS(posdiv_operator_create(mesh, degrees[i], &cdg), status, "degree");
  }
  posdiv_mesh_destroy(&mesh);
}
END_TEST

static int never_called(void *context, double time, size_t count, const double *points,
                        double *primitives, int *active) {
  (void)context, (void)time, (void)count, (void)points, (void)primitives, (void)active;
  return 1;
}

START_TEST(bad_boundaries) {
  REFUSES(posdiv_mesh_set_boundary(run.mesh, POSDIV_X_LOWER, POSDIV_WALL), "cannot change");
  REFUSES(posdiv_mesh_set_inflow(run.mesh, POSDIV_X_LOWER, never_called, NULL), "periodic");
  REFUSES(posdiv_mesh_set_threads(run.mesh, -1), "threads");
  REFUSES(posdiv_mesh_set_threads(run.mesh, INT_MAX), "threads");
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  ASSERT_OK(posdiv_mesh_create(2, client_cells, client_lower, client_upper, &mesh));
  REFUSES(posdiv_mesh_set_boundary(mesh, POSDIV_Z_LOWER, POSDIV_WALL), "side");
  for (int i = 0; i < NO_ENUMERATOR; ++i) {
    REFUSES(posdiv_mesh_set_boundary(mesh, no_enumerator[i], POSDIV_WALL), "side");
    REFUSES(posdiv_mesh_set_inflow(mesh, no_enumerator[i], never_called, NULL), "side");
    REFUSES(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, no_enumerator[i]), "boundary");
  }
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_WALL));
  REFUSES(posdiv_state_create(mesh, 1, &state), "periodic");
  posdiv_mesh_destroy(&mesh);
}
END_TEST

START_TEST(unknown_enumerators) {
  const int bad = no_enumerator[_i];
  const double *const arrays[] = {numbers, NULL, NULL, NULL, NULL, NULL, NULL, numbers};
  posdiv_stepper *stepper = NULL;
  int count = 0;
  REFUSES(posdiv_state_import(run.state, bad, arrays, NULL, arrays, NULL), "form");
  REFUSES(posdiv_state_export(run.state, bad, NULL, NULL, NULL, NULL), "form");
  REFUSES(posdiv_state_evaluate(run.state, bad, 1, client_lower, numbers), "form");
  REFUSES(posdiv_state_get_modes(run.state, bad, &count, NULL), "variable");
  REFUSES(posdiv_state_export_modes(run.state, bad, numbers), "variable");
  REFUSES(posdiv_state_measure(run.state, bad, numbers), "diagnostic");
  REFUSES(posdiv_operator_set_cad(run.cdg, bad), "cad");
  REFUSES(posdiv_limiter_set_cos_variant(run.cos, bad), "variant");
  REFUSES(posdiv_stepper_create(run.cdg, bad, &stepper), "integrator");
}
END_TEST

static void expect_length_refused(double length) {
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, run.state, length, 1, run.state), "length");
  REFUSES(posdiv_limiter_apply(run.cos, run.state, length), "length");
  REFUSES(posdiv_stepper_step(run.stepper, run.state, length), "length");
}

START_TEST(numbers_that_must_be_finite) {
  const double bad = not_finite[_i];
  REFUSES(posdiv_state_set_time(run.state, bad), "time");
  REFUSES(posdiv_state_blend(run.state, bad, run.state), "weight");
  REFUSES(posdiv_state_evaluate(run.state, POSDIV_CONSERVED, 1, (double[]){0, bad, 0}, numbers),
          "point");
  expect_length_refused(bad);
  REFUSES(posdiv_stepper_step_towards(run.stepper, run.state, bad), "time");
  REFUSES(posdiv_stepper_advance(run.stepper, run.state, bad), "time");
}
END_TEST

START_TEST(numbers_that_must_be_positive) {
  const double bad = not_positive[_i];
  REFUSES(posdiv_state_set_ideal_gas(run.state, 1 + bad), "gamma");
  REFUSES(posdiv_operator_theorem_step(run.cdg, run.state, bad, numbers), "theta");
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, run.state, 1e-3, bad, run.state), "theta");
  REFUSES(posdiv_limiter_set_cos_strength(run.cos, bad), "strength");
  REFUSES(posdiv_stepper_set_cfl(run.stepper, bad), "cfl");
  REFUSES(posdiv_stepper_set_theta(run.stepper, bad), "theta");
}
END_TEST

START_TEST(numbers_out_of_range) {
  REFUSES(posdiv_state_blend(run.state, -0.1, run.state), "weight");
  REFUSES(posdiv_state_blend(run.state, 1.1, run.state), "weight");
  REFUSES(posdiv_state_evaluate(run.state, POSDIV_CONSERVED, 1, (double[]){1.1, 0, 0}, numbers),
          "point");
  REFUSES(posdiv_stepper_set_theta(run.stepper, 1.1), "theta");
  expect_length_refused(-1e-3);
  REFUSES(posdiv_stepper_advance(run.stepper, run.state, -1), "time");
  ASSERT_FAILS(posdiv_operator_euler_stage(run.cdg, run.positivity, run.state, 1e3, 1, run.state),
               POSDIV_ERROR_INADMISSIBLE, "cell");
}
END_TEST

static void expect_state_refused(posdiv_state *state, const char *cause) {
  REFUSES(posdiv_state_copy(run.state, state), cause);
  REFUSES(posdiv_state_blend(run.state, 0.5, state), cause);
  REFUSES(posdiv_operator_signal_rate(run.cdg, state, numbers), cause);
  REFUSES(posdiv_operator_theorem_step(run.cdg, state, 1, numbers), cause);
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, state, 1e-3, 1, run.state), cause);
  REFUSES(posdiv_limiter_apply(run.cos, state, 1e-3), cause);
  REFUSES(posdiv_limiter_apply(run.positivity, state, 1e-3), cause);
  REFUSES(posdiv_stepper_stable_step(run.stepper, state, numbers), cause);
  REFUSES(posdiv_stepper_step(run.stepper, state, 1e-3), cause);
  REFUSES(posdiv_stepper_step_towards(run.stepper, state, 1), cause);
  REFUSES(posdiv_stepper_advance(run.stepper, state, 1), cause);
}

START_TEST(handles_that_do_not_belong_together) {
  client other = client_create(2, 1);
  expect_state_refused(other.state, "mesh");
  REFUSES(posdiv_operator_euler_stage(run.cdg, NULL, run.state, 1e-3, 1, other.state), "mesh");
  REFUSES(posdiv_operator_euler_stage(run.cdg, other.positivity, run.state, 1e-3, 1, run.state),
          "operator");
  REFUSES(posdiv_stepper_add_limiter(run.stepper, other.cos), "operator");
  client_destroy(&other);

  posdiv_state *higher = NULL;
  ASSERT_OK(posdiv_state_create(run.mesh, 2, &higher));
  ASSERT_OK(posdiv_state_project(higher, client_flow, NULL, NULL));
  expect_state_refused(higher, "degree");
  posdiv_state_destroy(&higher);
}
END_TEST

START_TEST(state_that_was_never_filled) {
  posdiv_state *empty = NULL;
  uint64_t checksum = 0;
  ASSERT_OK(posdiv_state_create(run.mesh, 1, &empty));
  expect_state_refused(empty, "empty");
  REFUSES(posdiv_state_measure(empty, POSDIV_DIV_B, numbers), "empty");
  REFUSES(posdiv_state_checksum(empty, &checksum), "empty");
  REFUSES(posdiv_state_errors(empty, client_flow, NULL, numbers), "empty");
  REFUSES(posdiv_state_export(empty, POSDIV_PRIMITIVE, NULL, NULL, NULL, NULL), "empty");
  REFUSES(posdiv_state_export_modes(empty, POSDIV_DENSITY, numbers), "empty");
  REFUSES(posdiv_state_evaluate(empty, POSDIV_PRIMITIVE, 1, client_lower, numbers), "empty");
  REFUSES(posdiv_checkpoint_write(empty, TEST_DATA_DIR "/no such folder/file", NULL), "empty");
  REFUSES(posdiv_snapshot_write(empty, TEST_DATA_DIR "/no such folder/file"), "empty");
  posdiv_state_destroy(&empty);
}
END_TEST

START_TEST(limiter_of_the_wrong_kind) {
  REFUSES(posdiv_limiter_set_cos_variant(run.positivity, POSDIV_COS_PAPER), "COS");
  REFUSES(posdiv_limiter_set_cos_strength(run.positivity, 2), "COS");
  REFUSES(posdiv_limiter_set_energy_repayment(run.cos, 0), "positivity");
  REFUSES(posdiv_operator_euler_stage(run.cdg, run.cos, run.state, 1e-3, 1, run.state),
          "positivity");
  REFUSES(posdiv_stepper_add_limiter(run.stepper, run.cos), "already");

  posdiv_stepper *bare = NULL;
  ASSERT_OK(posdiv_stepper_create(run.cdg, POSDIV_SSPRK3, &bare));
  ASSERT_OK(posdiv_stepper_set_guaranteed(bare, 1));
  REFUSES(posdiv_stepper_advance(bare, run.state, 1), "positivity");
  posdiv_stepper_destroy(&bare);
}
END_TEST

typedef struct {
  int variable;
  double value;
  posdiv_status status;
  const char *name;
} flaw;

static const flaw flaws[] = {
    {POSDIV_DENSITY, 0, POSDIV_ERROR_INADMISSIBLE, "density"},
    {POSDIV_DENSITY, INFINITY, POSDIV_ERROR_INADMISSIBLE, "density"},
    {POSDIV_PRESSURE, -1, POSDIV_ERROR_INADMISSIBLE, "pressure"},
    {POSDIV_PRESSURE, NAN, POSDIV_ERROR_INADMISSIBLE, "pressure"},
    {POSDIV_VELOCITY_Y, NAN, POSDIV_ERROR_INADMISSIBLE, "velocity"},
    {POSDIV_FIELD_Z, INFINITY, POSDIV_ERROR_INADMISSIBLE, "field"},
    {POSDIV_FIELD_X, 2, POSDIV_ERROR_DIVERGENCE, "potential"},
};

static int flawed_flow(void *context, double time, size_t count, const double *points,
                       double *values) {
  const flaw *const self = context;
  (void)client_flow(NULL, time, count, points, values);
  for (size_t i = 0; i < count; ++i)
    if (points[i] > 0.6 && points[i] < 0.8)
      values[self->variable * count + i] = self->value;
  return 0;
}

START_TEST(bad_initial_data) {
  flaw chosen = flaws[_i];
  ASSERT_FAILS(posdiv_state_project(run.state, flawed_flow, NULL, &chosen), chosen.status,
               chosen.name);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("values", &tests);
  tcase_add_checked_fixture(tests, set_up, expect_no_harm);
  tcase_add_test(tests, bad_geometry);
  tcase_add_loop_test(tests, mesh_beyond_memory, 0, 3);
  tcase_add_loop_test(tests, degree_out_of_range, 1, 4);
  tcase_add_test(tests, bad_boundaries);
  tcase_add_loop_test(tests, unknown_enumerators, 0, NO_ENUMERATOR);
  tcase_add_loop_test(tests, numbers_that_must_be_finite, 0, NOT_FINITE);
  tcase_add_loop_test(tests, numbers_that_must_be_positive, 0, NOT_POSITIVE);
  tcase_add_test(tests, numbers_out_of_range);
  tcase_add_test(tests, handles_that_do_not_belong_together);
  tcase_add_test(tests, state_that_was_never_filled);
  tcase_add_test(tests, limiter_of_the_wrong_kind);
  tcase_add_loop_test(tests, bad_initial_data, 0, sizeof flaws / sizeof flaws[0]);
  return suite;
}
