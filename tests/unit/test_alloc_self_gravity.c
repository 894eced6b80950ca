/* Self-gravity's refusals and failures, its plans on several threads, and its kick at any strength.
 */
#include "support/client.h"
#include "support/faults.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include "scheme/split_terms.h"
#include "scheme/stepper.h"
#include "terms/self_gravity.h"

#include <math.h>

static void *refuse_patches(void *given) {
  member *const self = given;
  posdiv_mesh *mesh = patchwork_mesh(self);
  posdiv_operator *cdg = NULL;
  ASSERT_OK(posdiv_operator_create(mesh, 2, &cdg));
  ASSERT_FAILS(posdiv_operator_set_self_gravity(cdg, 1), POSDIV_ERROR_UNSUPPORTED,
               "self-gravity does not work on a host's patches");
  posdiv_operator_destroy(&cdg);
  posdiv_mesh_destroy(&mesh);
  return NULL;
}

START_TEST(what_cannot_work_is_refused) {
  patchwork whole = {
      .setup = {2, 2, {6, 6}, "pppp", .beta = 0}, .cuts = 2, .ranks = 2, .holders = 2};
  patchwork_run(&whole, refuse_patches);
  client run = client_create(2, 2);
  double value = 0;
  ASSERT_FAILS(posdiv_operator_set_self_gravity(NULL, 1), POSDIV_ERROR_ARGUMENT, "'cdg'");
  ASSERT_FAILS(posdiv_operator_set_self_gravity(run.cdg, NAN), POSDIV_ERROR_ARGUMENT, "four_pi_g");
  ASSERT_FAILS(posdiv_operator_gravitational_energy(run.cdg, run.state, &value),
               POSDIV_ERROR_ARGUMENT, "no self-gravity");
  if (pd_fourier_available()) {
    ASSERT_OK(posdiv_operator_set_self_gravity(run.cdg, 1));
    ASSERT_FAILS(posdiv_operator_export_potential(run.cdg, run.state, 0, &value, NULL),
                 POSDIV_ERROR_ARGUMENT, "subcells");
    ASSERT_FAILS(posdiv_operator_export_potential(run.cdg, run.state, 1, NULL, NULL),
                 POSDIV_ERROR_ARGUMENT, "'potential'");
    ASSERT_FAILS(posdiv_operator_gravitational_energy(run.cdg, NULL, &value), POSDIV_ERROR_ARGUMENT,
                 "NULL");
  } else {
    ASSERT_FAILS(posdiv_operator_set_self_gravity(run.cdg, 1), POSDIV_ERROR_UNSUPPORTED,
                 "self-gravity needs FFTW");
  }
  client_destroy(&run);
}
END_TEST

static int ask_within_step(void *cdg, const posdiv_state *state) {
  double energy = 0;
  ASSERT_FAILS(posdiv_operator_gravitational_energy(cdg, state, &energy), POSDIV_ERROR_ARGUMENT,
               "a stage hook may not");
  ASSERT_FAILS(posdiv_operator_set_self_gravity(cdg, 0), POSDIV_ERROR_ARGUMENT,
               "a stage hook may not");
  return 1;
}

START_TEST(a_stage_hook_cannot_take_the_steps_field) {
  staged run = stage((scene){1, 2, {8}, "pp", .beta = 1});
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  ASSERT_OK(posdiv_operator_set_self_gravity(stepper->cdg, 1));
  ASSERT_OK(posdiv_stepper_set_stage_hook(stepper, ask_within_step, stepper->cdg));
  ck_assert_int_eq(posdiv_stepper_step_towards(stepper, run.state, 1), POSDIV_STOPPED);
  ASSERT_OK(posdiv_operator_set_self_gravity(stepper->cdg, 0));
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
}
END_TEST

static posdiv_status make_call(int call, posdiv_stepper *stepper, posdiv_state *state) {
  double potential[4 * 3 * 2];
  return call == 0   ? posdiv_operator_set_self_gravity(stepper->cdg, 2)
         : call == 1 ? posdiv_stepper_step_towards(stepper, state, 1)
         : call == 2 ? posdiv_operator_export_potential(stepper->cdg, state, 1, potential, NULL)
                     : posdiv_operator_gravitational_energy(stepper->cdg, state, potential);
}

static uint64_t checksum_after_fault(long event) {
  staged run = stage((scene){3, 1, {4, 3, 2}, "ppommm", .beta = 1});
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  fault_plan(FAULT_ALLOCATION, event);
  for (int call = 0; call < 4; ++call) {
    fault_enable(true);
    posdiv_status status = make_call(call, stepper, run.state);
    if (status == POSDIV_ERROR_MEMORY)
      status = make_call(call, stepper, run.state);
    fault_enable(false);
    ASSERT_OK(status);
  }
  const uint64_t checksum = client_checksum(run.state);
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
  ck_assert_int_eq(fault_live_blocks(), 0);
  return checksum;
}

START_TEST(a_call_that_lacked_memory_can_be_repeated) {
  const uint64_t expected = checksum_after_fault(-1);
  for (long event = fault_events() - 1; event >= 0; --event)
    ck_assert_uint_eq(checksum_after_fault(event), expected);
}
END_TEST

static void *plan_many(void *failures) {
  for (int length = 2; length < 160; length += 2) {
    pd_fourier plans = {NULL, NULL};
    *(int *)failures += pd_fourier_plan(length, &plans) != POSDIV_OK;
    pd_fourier_release(&plans);
  }
  return NULL;
}

START_TEST(threads_may_plan_at_once) {
  pthread_t threads[3];
  int failures[3] = {0};
  for (int i = 0; i < 3; ++i)
    ck_assert_int_eq(pthread_create(&threads[i], NULL, plan_many, &failures[i]), 0);
  for (int i = 0; i < 3; ++i)
    ck_assert_int_eq(pthread_join(threads[i], NULL) + failures[i], 0);
}
END_TEST

static int flying_apart(void *context, double time, size_t count, const double *points,
                        double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_DENSITY * count + i] = 1 + 0.9 * cos(2 * M_PI * points[i]);
    values[POSDIV_VELOCITY_X * count + i] = 0.9 / (2 * M_PI) * sin(2 * M_PI * points[i]);
    values[POSDIV_PRESSURE * count + i] = 1e-12;
  }
  return 0;
}

/* A kick of length 1 stops this gas, and so would take all the heat of the averages. */
START_TEST(a_kick_takes_at_most_half_the_heat) {
  client run = client_create(1 + _i, 2);
  pd_report before;
  pd_report after;
  ASSERT_OK(posdiv_state_project(run.state, flying_apart, NULL, NULL));
  ASSERT_OK(posdiv_operator_set_self_gravity(run.cdg, 1));
  const double momentum = client_measure(run.state, POSDIV_TOTAL_MOMENTUM_X);
  ASSERT_OK(pd_state_survey(run.state, &before));
  ASSERT_OK(pd_apply_split_terms(run.cdg, PD_AFTER_EULER, run.state, 0, 1, run.state));
  ASSERT_OK(pd_state_survey(run.state, &after));
  ck_assert_double_eq_tol(after.min_pressure / before.min_pressure, 0.5, 1e-6);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_MOMENTUM_X), momentum, 1e-15);
  client_destroy(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("self-gravity", &tests);
  tcase_add_test(tests, what_cannot_work_is_refused);
  if (!pd_fourier_available()) {
    report_skip("configured without FFTW");
    return suite;
  }
  tcase_add_test(tests, a_call_that_lacked_memory_can_be_repeated);
  tcase_add_test(tests, a_stage_hook_cannot_take_the_steps_field);
  tcase_add_test(tests, threads_may_plan_at_once);
  tcase_add_loop_test(tests, a_kick_takes_at_most_half_the_heat, 0, 3);
  return suite;
}
