/* One session uses the whole API while one allocation or callback after another fails. The call
 * must say so, change nothing and work when repeated, and nothing may leak. */
#include "support/client.h"
#include "support/faults.h"
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FLOW = FAULT_ALLOCATION + 1, POTENTIAL, INFLOW, GRAVITY, SOURCE, GAS, HOOK, KINDS };

static int flow(void *context, double time, size_t count, const double *points, double *values) {
  return fault_strikes(FLOW) ? 1 : client_flow(context, time, count, points, values);
}

static int potential(void *context, double time, size_t count, const double *points, double *a) {
  return fault_strikes(POTENTIAL) ? -1 : client_potential(context, time, count, points, a);
}

static int inflow(void *context, double time, size_t count, const double *points,
                  double *primitives, int *active) {
  (void)active;
  return fault_strikes(INFLOW) ? 1 : client_flow(context, time, count, points, primitives);
}

static int gravity(void *context, double time, size_t count, const double *points, double *g) {
  return fault_strikes(GRAVITY) ? 1 : client_potential(context, time, count, points, g);
}

static int cooling(void *context, double time, size_t count, const double *points,
                   const double *primitives, double *rates) {
  (void)context, (void)time, (void)points;
  for (size_t i = 0; i < count; ++i)
    rates[POSDIV_ENERGY * count + i] = -primitives[POSDIV_PRESSURE * count + i];
  return fault_strikes(SOURCE);
}

static int gas(void *context, size_t count, const double *density, const double *energy,
               double *pressure, double *dp_ddensity, double *dp_denergy) {
  return fault_strikes(GAS) ||
         client_gas(context, count, density, energy, pressure, dp_ddensity, dp_denergy);
}

static int hook(void *context, const posdiv_state *state) {
  (void)context, (void)state;
  return fault_strikes(HOOK) ? -1 : 0;
}

typedef struct {
  int dimension;
  int kind;
  long event;
  int failures;
  client run;
  posdiv_state *spare;
  uint64_t before[2];
} session;

/* 0 stands for a state that is not made or not filled yet. */
static uint64_t fingerprint(const posdiv_state *state) {
  uint64_t checksum = 0;
  return posdiv_state_checksum(state, &checksum) == POSDIV_OK ? checksum : 0;
}

static void begin_call(session *self) {
  self->before[0] = fingerprint(self->run.state);
  self->before[1] = fingerprint(self->spare);
  fault_enable(true);
}

/* Tells whether the call met the planned fault, and must be repeated. */
static bool end_call(session *self, posdiv_status status, const char *call) {
  fault_enable(false);
  const bool struck = self->failures == 0 && self->event >= 0 && fault_events() > self->event;
  const posdiv_status fault = self->kind ? POSDIV_ERROR_CALLBACK : POSDIV_ERROR_MEMORY;
  ck_assert_msg(status == (struck ? fault : POSDIV_OK), "fault %d at %ld: %s gave %d (%s)",
                self->kind, self->event, call, status, posdiv_error_message());
  if (struck)
    ck_assert_msg(self->before[0] == fingerprint(self->run.state) &&
                      self->before[1] == fingerprint(self->spare),
                  "fault %d at %ld: %s changed a state", self->kind, self->event, call);
  self->failures += struck;
  return struck;
}

#define CALL(call)                                                                                 \
  do                                                                                               \
    begin_call(self);                                                                              \
  while (end_call(self, (call), #call))

static void assemble(session *self) {
  client *const run = &self->run;
  CALL(posdiv_mesh_create(self->dimension, client_cells, client_lower, client_upper, &run->mesh));
  CALL(posdiv_mesh_set_boundary(run->mesh, POSDIV_X_LOWER, POSDIV_OUTFLOW));
  CALL(posdiv_mesh_set_boundary(run->mesh, POSDIV_X_UPPER, POSDIV_OUTFLOW));
  CALL(posdiv_mesh_set_inflow(run->mesh, POSDIV_X_LOWER, inflow, NULL));
  CALL(posdiv_mesh_set_threads(run->mesh, 2));
  CALL(posdiv_state_create(run->mesh, 1, &run->state));
  CALL(posdiv_state_create(run->mesh, 1, &self->spare));
  CALL(posdiv_state_set_eos(run->state, gas, NULL));
  CALL(posdiv_state_project(run->state, flow, potential, NULL));
  CALL(posdiv_operator_create(run->mesh, 1, &run->cdg));
  CALL(posdiv_operator_set_gravity(run->cdg, gravity, NULL));
  CALL(posdiv_operator_set_source(run->cdg, cooling, NULL));
  CALL(posdiv_limiter_create_cos(run->cdg, &run->cos));
  CALL(posdiv_limiter_create_positivity(run->cdg, &run->positivity));
  CALL(posdiv_stepper_create(run->cdg, POSDIV_SSPRK2, &run->stepper));
  CALL(posdiv_stepper_add_limiter(run->stepper, run->cos));
  CALL(posdiv_stepper_add_limiter(run->stepper, run->positivity));
  CALL(posdiv_stepper_set_stage_hook(run->stepper, hook, NULL));
}

static void advance(session *self) {
  const client *const run = &self->run;
  double value = 0;
  CALL(posdiv_stepper_stable_step(run->stepper, run->state, &value));
  CALL(posdiv_stepper_step_towards(run->stepper, run->state, 1));
  CALL(posdiv_state_copy(self->spare, run->state));
  CALL(posdiv_operator_set_cad(run->cdg, POSDIV_CAD_OPTIMAL));
  CALL(posdiv_operator_signal_rate(run->cdg, run->state, &value));
  CALL(posdiv_operator_theorem_step(run->cdg, run->state, 1, &value));
  CALL(posdiv_operator_euler_stage(run->cdg, run->positivity, run->state, value, 1, self->spare));
  CALL(posdiv_operator_euler_stage(run->cdg, NULL, self->spare, value, 1, self->spare));
  CALL(posdiv_state_blend(run->state, 0.5, self->spare));
  CALL(posdiv_limiter_apply(run->cos, run->state, value));
  CALL(posdiv_limiter_apply(run->positivity, run->state, 0));
}

static void exchange(session *self) {
  enum { ROOM = 7 * 6 * 4 * 20 };
  static double arrays[POSDIV_MHD_VARIABLES + 3][ROOM];
  double *lists[POSDIV_MHD_VARIABLES + 3];
  for (int i = 0; i < POSDIV_MHD_VARIABLES + 3; ++i)
    lists[i] = arrays[i];
  const double *const *const inputs = (const double *const *)lists;
  posdiv_state *const state = self->run.state;
  uint64_t checksum = 0;
  CALL(posdiv_state_checksum(state, &checksum));
  for (int diagnostic = 0; diagnostic <= POSDIV_TOTAL_MOMENTUM_Z; ++diagnostic)
    CALL(posdiv_state_measure(state, diagnostic, arrays[0]));
  CALL(posdiv_state_errors(state, flow, NULL, arrays[0]));
  CALL(posdiv_state_evaluate(state, POSDIV_PRIMITIVE, 1, client_lower, arrays[0]));
  CALL(posdiv_state_export_modes(state, POSDIV_FIELD_X, arrays[0]));
  CALL(posdiv_state_export(state, POSDIV_PRIMITIVE, lists, NULL, lists + 8, NULL));
  CALL(posdiv_state_import(state, POSDIV_PRIMITIVE, inputs, NULL, inputs + 8, NULL));
  if (self->dimension == 1) {
    CALL(posdiv_state_import_centered(state, POSDIV_MEAN_PRIMITIVE, inputs, NULL, NULL));
    CALL(posdiv_state_resample(self->spare, state));
  }
}

static void use_files(session *self) {
  char path[] = P_tmpdir "/posdiv-faults-XXXXXX";
  ck_assert_int_eq(close(mkstemp(path)), 0);
  char note[8] = "";
  size_t length = 0;
  CALL(posdiv_snapshot_write_subcells(self->run.state, path, 2, POSDIV_SNAPSHOT_CURRENT));
  CALL(posdiv_state_load(self->spare, path, NULL));
  CALL(posdiv_snapshot_write(self->run.state, path));
  CALL(posdiv_snapshot_write_series(self->run.mesh, path, 1, (const char *[]){"a"}, client_lower));
  CALL(posdiv_snapshot_extend_series(self->run.mesh, path, "b", 1));
  CALL(posdiv_checkpoint_write(self->spare, path, "note"));
  CALL(posdiv_checkpoint_describe(path, NULL, NULL, NULL, NULL, NULL, NULL));
  CALL(posdiv_checkpoint_read_note(path, note, sizeof note, &length));
  CALL(posdiv_checkpoint_read(self->run.state, path));
  ck_assert_int_eq(unlink(path), 0);
}

static uint64_t run_session(int dimension, int kind, long event) {
  session self = {.dimension = dimension, .kind = kind, .event = event};
  fault_plan(kind, event);
  assemble(&self);
  advance(&self);
  exchange(&self);
  uint64_t result = client_checksum(self.run.state);
  if (dimension == 1)
    use_files(&self);
  result ^= client_checksum(self.run.state) >> 1;
  client_destroy(&self.run);
  posdiv_state_destroy(&self.spare);
  ck_assert_int_eq(self.failures, event >= 0);
  ck_assert_msg(fault_live_blocks() == 0, "fault %d at %ld leaks", kind, event);
  return result;
}

/* Every allocation fails in turn. Callbacks are called too often for that, so they are sampled. */
START_TEST(each_failure_is_reported_and_harmless) {
  const int dimension = 1 + _i / KINDS;
  const int kind = _i % KINDS;
  const uint64_t undisturbed = run_session(dimension, kind, -1);
  const long events = fault_events();
  ck_assert_int_gt(events, 0);
  const long stride = kind == FAULT_ALLOCATION ? 1 : 1 + events / (60 / dimension / dimension);
  for (long event = events - 1; event >= 0; event -= stride)
    ck_assert_msg(run_session(dimension, kind, event) == undisturbed,
                  "fault %d at %ld changes the result", kind, event);
}
END_TEST

static void destroy_handle(client *run, int which) {
  switch (which) {
  case 0:
    posdiv_mesh_destroy(&run->mesh);
    break;
  case 1:
    posdiv_state_destroy(&run->state);
    break;
  case 2:
    posdiv_operator_destroy(&run->cdg);
    break;
  case 3:
    posdiv_limiter_destroy(&run->cos);
    break;
  case 4:
    posdiv_limiter_destroy(&run->positivity);
    break;
  default:
    posdiv_stepper_destroy(&run->stepper);
  }
}

START_TEST(handles_may_be_destroyed_in_any_order) {
  enum { HANDLES = 6, ORDERS = 720 };
  for (int order = 0; order < ORDERS; ++order) {
    fault_enable(true);
    client run = client_create(1, 1);
    int left[HANDLES] = {0, 1, 2, 3, 4, 5};
    for (int count = HANDLES, digits = order; count > 0; digits /= count--) {
      ck_assert_int_gt(fault_live_blocks(), 0);
      if (run.stepper != NULL && run.state != NULL)
        ASSERT_OK(posdiv_stepper_step_towards(run.stepper, run.state, 1));
      destroy_handle(&run, left[digits % count]);
      left[digits % count] = left[count - 1];
    }
    fault_enable(false);
    ck_assert_mem_eq(&run, &(client){0}, sizeof run);
    ck_assert_int_eq(fault_live_blocks(), 0);
  }
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("faults", &tests);
  tcase_add_loop_test(tests, each_failure_is_reported_and_harmless, 0, 3 * KINDS);
  tcase_add_test(tests, handles_may_be_destroyed_in_any_order);
  return suite;
}
