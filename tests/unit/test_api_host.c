/* A host that drives time itself, stops runs from hooks, or runs simulations in its own threads. */
#include "support/client.h"
#include "support/harness.h"

#include <math.h>
#include <pthread.h>

enum { MOST_STEPS = 256 };
static const double end_time = 0.1;

typedef struct {
  int calls;
  int last_call; /* the one that gives `answer`, from 1 */
  int answer;
  double lengths[MOST_STEPS];
} observer;

static int observe(void *context, const posdiv_state *state) {
  observer *const self = context;
  ck_assert_int_lt(self->calls, MOST_STEPS);
  ck_assert_double_gt(client_measure(state, POSDIV_TOTAL_MASS), 0.9);
  self->lengths[self->calls++] = client_measure(state, POSDIV_LAST_STEP);
  return self->calls == self->last_call ? self->answer : 0;
}

static uint64_t library_driven(int dimension, observer *steps) {
  client run = client_create(dimension, 2);
  ASSERT_OK(posdiv_stepper_set_step_hook(run.stepper, steps ? observe : NULL, steps));
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, end_time));
  ck_assert_double_eq(client_time(run.state), end_time);
  const uint64_t checksum = client_checksum(run.state);
  client_destroy(&run);
  return checksum;
}

START_TEST(host_with_the_same_steps_gets_the_same_checksum) {
  observer steps = {0};
  const uint64_t expected = library_driven(_i, &steps);
  ck_assert_int_gt(steps.calls, 2);
  client run = client_create(_i, 2);
  for (int step = 0; step < steps.calls; ++step) {
    double length = 0;
    ASSERT_OK(posdiv_stepper_stable_step(run.stepper, run.state, &length));
    length = fmin(length, end_time - client_time(run.state));
    ck_assert_double_eq(length, steps.lengths[step]);
    ASSERT_OK(posdiv_stepper_step(run.stepper, run.state, length));
  }
  ck_assert_double_eq(client_measure(run.state, POSDIV_STEPS), steps.calls);
  ck_assert_uint_eq(client_checksum(run.state), expected);
  client_destroy(&run);
}
END_TEST

START_TEST(a_step_too_long_to_be_stable_is_split) {
  client run = client_create(2, 2);
  ASSERT_OK(posdiv_stepper_step(run.stepper, run.state, 0.25));
  ck_assert_double_eq(client_time(run.state), 0.25);
  ck_assert_double_gt(client_measure(run.state, POSDIV_STEPS), 5);
  ck_assert_double_gt(client_measure(run.state, POSDIV_MIN_PRESSURE), 0.3);
  client_destroy(&run);
}
END_TEST

#ifdef __SSE2__
static int faint_wave(void *context, double time, size_t count, const double *points,
                      double *values) {
  client_flow(context, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_VELOCITY_Z * count + i] = 1e-305 * values[i];
    values[POSDIV_FIELD_Z * count + i] = 0;
  }
  return 0;
}

/* The threads exist before the mode changes, so only the calling one has it. */
START_TEST(flushing_to_zero_in_the_host_does_not_reach_the_threads) {
  enum { FLUSH_AND_DENORMALS = 0x8040 };
  uint64_t checksums[2];
  for (int i = 0; i < 2; ++i) {
    client run = {0};
    ASSERT_OK(posdiv_mesh_create(2, (const int[]){40, 130}, client_lower, client_upper, &run.mesh));
    ASSERT_OK(posdiv_mesh_set_threads(run.mesh, 2 - i));
    client_assemble(&run, 2);
    ASSERT_OK(posdiv_state_project(run.state, faint_wave, NULL, NULL));
    const unsigned mode = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(mode | FLUSH_AND_DENORMALS);
    ASSERT_OK(posdiv_stepper_step_towards(run.stepper, run.state, 1));
    checksums[i] = client_checksum(run.state);
    ck_assert_uint_eq(__builtin_ia32_stmxcsr() & FLUSH_AND_DENORMALS, FLUSH_AND_DENORMALS);
    __builtin_ia32_ldmxcsr(mode);
    client_destroy(&run);
  }
  ck_assert_uint_eq(checksums[0], checksums[1]);
}
END_TEST
#endif

START_TEST(unlike_gases_and_endless_steps_are_refused) {
  client run = client_create(1, 2);
  posdiv_state *other = NULL;
  ASSERT_OK(posdiv_state_create(run.mesh, 2, &other));
  ASSERT_OK(posdiv_state_copy(other, run.state));
  ASSERT_OK(posdiv_state_set_ideal_gas(other, 3));
  ASSERT_FAILS(posdiv_state_blend(run.state, 0.5, other), POSDIV_ERROR_ARGUMENT, "different gases");
  ASSERT_OK(posdiv_state_copy(other, run.state));
  ASSERT_OK(posdiv_state_set_eos(other, client_gas, NULL));
  ASSERT_FAILS(posdiv_state_blend(run.state, 0.5, other), POSDIV_ERROR_ARGUMENT, "different gases");
  ASSERT_FAILS(posdiv_stepper_set_cfl(run.stepper, 1e-300), POSDIV_ERROR_ARGUMENT, "no run could");
  ASSERT_FAILS(posdiv_stepper_set_theta(run.stepper, 1e-300), POSDIV_ERROR_ARGUMENT,
               "no run could");
  posdiv_state_destroy(&other);
  client_destroy(&run);
}
END_TEST

static double largest_difference(const posdiv_state *first, const posdiv_state *second) {
  const double points[3 * 2] = {0.1, 0.77, 0.35, 0.9, 0.5, 0.2};
  double values[2][2 * POSDIV_MHD_VARIABLES];
  ASSERT_OK(posdiv_state_evaluate(first, POSDIV_CONSERVED, 2, points, values[0]));
  ASSERT_OK(posdiv_state_evaluate(second, POSDIV_CONSERVED, 2, points, values[1]));
  double largest = 0;
  for (int i = 0; i < 2 * POSDIV_MHD_VARIABLES; ++i) {
    ck_assert_double_finite(values[0][i] - values[1][i]);
    largest = fmax(largest, fabs(values[0][i] - values[1][i]));
  }
  return largest;
}

START_TEST(host_rk3_from_stages_and_blends_equals_the_stepper) {
  const double theta = 0.5;
  client run = client_create(_i, 2);
  posdiv_stepper_destroy(&run.stepper);
  ASSERT_OK(posdiv_stepper_create(run.cdg, POSDIV_SSPRK3, &run.stepper));
  ASSERT_OK(posdiv_stepper_add_limiter(run.stepper, run.positivity));
  ASSERT_OK(posdiv_stepper_set_theta(run.stepper, theta));
  posdiv_state *u = NULL;
  posdiv_state *w = NULL;
  ASSERT_OK(posdiv_state_create(run.mesh, 2, &u));
  ASSERT_OK(posdiv_state_create(run.mesh, 2, &w));
  ASSERT_OK(posdiv_state_copy(u, run.state));

  for (int step = 0; step < 3; ++step) {
    double stable = 0;
    ASSERT_OK(posdiv_stepper_stable_step(run.stepper, run.state, &stable));
    ASSERT_OK(posdiv_stepper_step(run.stepper, run.state, stable));
    ck_assert_double_gt(largest_difference(u, run.state), 1e-3);
    ASSERT_OK(posdiv_operator_euler_stage(run.cdg, run.positivity, u, stable, theta, w));
    ASSERT_OK(posdiv_operator_euler_stage(run.cdg, run.positivity, w, stable, theta, w));
    ASSERT_OK(posdiv_state_blend(w, 3.0 / 4, u));
    ASSERT_OK(posdiv_operator_euler_stage(run.cdg, run.positivity, w, stable, theta, w));
    ASSERT_OK(posdiv_state_blend(u, 2.0 / 3, w));
    ck_assert_double_lt(largest_difference(u, run.state), 1e-13);
  }
  ck_assert_double_eq_tol(client_time(u), client_time(run.state), 1e-15);
  ck_assert_double_lt(client_measure(u, POSDIV_DIV_B), 1e-13);
  posdiv_state_destroy(&u);
  posdiv_state_destroy(&w);
  client_destroy(&run);
}
END_TEST

/* The fifth stage lies in the second step, which is abandoned; a step hook keeps its step. */
START_TEST(a_run_that_a_hook_ends_can_go_on) {
  const int in_stage = _i % 2;
  observer hook = {.last_call = in_stage ? 5 : 2, .answer = _i / 2 ? -1 : 1};
  client run = client_create(2, 2);
  ASSERT_OK((in_stage ? posdiv_stepper_set_stage_hook
                      : posdiv_stepper_set_step_hook)(run.stepper, observe, &hook));
  ASSERT_FAILS(posdiv_stepper_advance(run.stepper, run.state, end_time),
               hook.answer > 0 ? POSDIV_STOPPED : POSDIV_ERROR_CALLBACK, "hook");
  ck_assert_int_eq(hook.calls, hook.last_call);
  ck_assert_double_eq(client_measure(run.state, POSDIV_STEPS), in_stage ? 1 : 2);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, end_time));
  ck_assert_uint_eq(client_checksum(run.state), library_driven(2, NULL));
  client_destroy(&run);
}
END_TEST

typedef struct {
  int dimension;
  pthread_barrier_t *barrier;
  uint64_t checksum;
  int kept_its_message;
} job;

static void *simulate(void *argument) {
  job *const self = argument;
  posdiv_mesh *mesh = NULL;
  (void)posdiv_mesh_create(-self->dimension, client_cells, client_lower, client_upper, &mesh);
  (void)pthread_barrier_wait(self->barrier);
  const char own[] = {'-', (char)('0' + self->dimension), '\0'};
  self->kept_its_message = strstr(posdiv_error_message(), own) != NULL;
  for (int repeat = 0; repeat < (self->dimension == 2 ? 20 : 2); ++repeat)
    self->checksum |= library_driven(self->dimension, NULL);
  return NULL;
}

START_TEST(simulations_in_threads_give_their_serial_checksums) {
  enum { JOBS = 3 };
  pthread_barrier_t barrier;
  pthread_t threads[JOBS];
  job jobs[JOBS] = {{2, &barrier, 0, 0}, {2, &barrier, 0, 0}, {3, &barrier, 0, 0}};
  ck_assert_int_eq(pthread_barrier_init(&barrier, NULL, JOBS), 0);
  for (int i = 0; i < JOBS; ++i)
    ck_assert_int_eq(pthread_create(&threads[i], NULL, simulate, &jobs[i]), 0);
  for (int i = 0; i < JOBS; ++i)
    ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
  for (int i = 0; i < JOBS; ++i) {
    ck_assert(jobs[i].kept_its_message);
    ck_assert_uint_eq(jobs[i].checksum, library_driven(jobs[i].dimension, NULL));
  }
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("host", &tests);
  tcase_add_loop_test(tests, host_with_the_same_steps_gets_the_same_checksum, 1, 4);
  tcase_add_test(tests, a_step_too_long_to_be_stable_is_split);
  tcase_add_loop_test(tests, host_rk3_from_stages_and_blends_equals_the_stepper, 1, 4);
  tcase_add_loop_test(tests, a_run_that_a_hook_ends_can_go_on, 0, 4);
  tcase_add_test(tests, simulations_in_threads_give_their_serial_checksums);
  tcase_add_test(tests, unlike_gases_and_endless_steps_are_refused);
#ifdef __SSE2__
  tcase_add_test(tests, flushing_to_zero_in_the_host_does_not_reach_the_threads);
#endif
  return suite;
}
