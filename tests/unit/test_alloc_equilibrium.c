/* Balanced gravity on patches, ranks and threads, its refusals, and its failures. */
#include "support/client.h"
#include "support/faults.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include "scheme/stepper.h"

#include <math.h>

#define REFUSES(call, cause) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, cause)

static const double SLOPES[3] = {1, 0.5, 0.25};

typedef struct {
  int dimension;
  double blast; /* the pressure that is added in a corner */
  double wind;
} weather;

/* It thins out along every axis. */
static int atmosphere(void *context, double time, size_t count, const double *points,
                      double *values) {
  (void)time;
  const weather *const given = context;
  for (size_t i = 0; i < count; ++i) {
    double height = 0;
    for (int d = 0; d < given->dimension && d < 3; ++d)
      height += SLOPES[d] * points[d * count + i];
    values[POSDIV_DENSITY * count + i] = exp(-height);
    values[POSDIV_VELOCITY_X * count + i] = given->wind;
    values[POSDIV_PRESSURE * count + i] = exp(-height) + (height < 0.4 ? given->blast : 0);
    values[POSDIV_FIELD_Y * count + i] = 0.3;
  }
  return 0;
}

static int gravity(void *context, double time, size_t count, const double *points, double *values) {
  (void)time, (void)points;
  for (size_t i = 0; i < 3 * count; ++i)
    values[i] = (int)(i / count) < ((const weather *)context)->dimension ? -SLOPES[i / count] : 0;
  return 0;
}

static posdiv_status balance(posdiv_stepper *stepper, const posdiv_state *state, weather *calm) {
  ASSERT_OK(posdiv_operator_set_equilibrium(stepper->cdg, NULL, NULL, NULL, NULL, 0));
  ASSERT_OK(posdiv_operator_set_gravity(stepper->cdg, gravity, calm));
  return posdiv_operator_set_equilibrium(stepper->cdg, state, atmosphere, NULL, calm, 0);
}

/* With `restart`, each step has a new operator, and a state that has been through parcels. */
static uint64_t checksum_of(scene setup, posdiv_mesh *mesh, double blast, int steps, bool restart) {
  weather calm = {.dimension = setup.dimension};
  posdiv_state *state = scene_empty_state(&setup, &mesh);
  posdiv_stepper *stepper = NULL;
  ASSERT_OK(posdiv_mesh_set_threads(mesh, restart ? 1 : 2));
  ASSERT_OK(posdiv_state_project(state, atmosphere, NULL, &(weather){setup.dimension, blast, 0}));
  for (int step = 0; step < steps; ++step) {
    if (step == 0 || restart) {
      parcel_list parcels = parcels_export(mesh, state);
      ASSERT_OK(parcels_import(state, &parcels));
      parcels_free(&parcels);
      posdiv_stepper_destroy(&stepper);
      stepper = scene_stepper(&setup, mesh);
      ASSERT_OK(balance(stepper, state, &calm));
    }
    ASSERT_OK(posdiv_stepper_set_alternating(stepper, step == 1));
    ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  }
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  ck_assert((client_measure(state, POSDIV_KINETIC_ENERGY) == 0) == (blast == 0));
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

static scene box_of(int dimension) {
  return (scene){.dimension = dimension,
                 .degree = 2,
                 .cells = {dimension == 3 ? 5 : 13, dimension == 3 ? 4 : 7, 4},
                 .sides = "wommow"};
}

START_TEST(an_equilibrium_stays_at_rest) {
  (void)checksum_of(box_of(1 + _i), NULL, 0, 2, false);
}
END_TEST

static void *compare_with_whole(void *given) {
  member *const self = given;
  const uint64_t found = checksum_of(self->whole->setup, patchwork_mesh(self), 3, 2, true);
  ck_assert_uint_eq(found, *(const uint64_t *)self->whole->context);
  return NULL;
}

/* The third rank has no patch. */
START_TEST(patches_ranks_threads_and_restarts_change_no_bit) {
  const scene setup = box_of(1 + _i);
  uint64_t expected = checksum_of(setup, NULL, 3, 2, false);
  patchwork whole = {setup, _i == 2 ? 2 : 3, 3, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a posdiv_field_fn. */
static int failing(void *context, double time, size_t count, const double *points, double *values) {
  (void)context, (void)time, (void)count, (void)points, (void)values;
  return 7;
}

START_TEST(what_is_no_equilibrium_is_refused) {
  staged run = stage(box_of(1));
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  posdiv_operator *const cdg = stepper->cdg;
  weather calm = {.dimension = 1};
  REFUSES(posdiv_operator_set_equilibrium(NULL, run.state, atmosphere, NULL, &calm, 0), "'cdg'");
  REFUSES(posdiv_operator_set_equilibrium(cdg, NULL, atmosphere, NULL, &calm, 0), "'model'");
  REFUSES(posdiv_operator_set_equilibrium(cdg, run.state, atmosphere, NULL, &calm, NAN),
          "the tolerance is nan");
  REFUSES(posdiv_operator_set_equilibrium(cdg, run.state, atmosphere, NULL, &calm, 0),
          "not an equilibrium: along x in cell (0)");
  REFUSES(balance(stepper, run.state, &(weather){1, 0, 0.1}), "it must be at rest");
  REFUSES(balance(stepper, run.state, &(weather){1, 1e-4, 0}), "along x in cell (5)");
  ASSERT_OK(balance(stepper, run.state, &calm));
  ASSERT_FAILS(posdiv_operator_set_equilibrium(cdg, run.state, failing, NULL, NULL, 0),
               POSDIV_ERROR_CALLBACK, "returned 7");
  REFUSES(posdiv_operator_set_gravity(cdg, NULL, NULL), "remove that first");
  ASSERT_OK(posdiv_state_set_ideal_gas(run.state, 2));
  REFUSES(posdiv_stepper_advance(stepper, run.state, 1), "another gas");
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
}
END_TEST

static uint64_t checksum_after_fault(long event) {
  staged run = stage((scene){1, 2, {6}, "wi", .beta = 1});
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  weather calm = {.dimension = 1};
  ASSERT_OK(posdiv_operator_set_gravity(stepper->cdg, gravity, &calm));
  fault_plan(FAULT_ALLOCATION, event);
  fault_enable(true);
  posdiv_status status = POSDIV_ERROR_MEMORY;
  for (int tries = 0; tries < 2 && status == POSDIV_ERROR_MEMORY; ++tries)
    status = posdiv_operator_set_equilibrium(stepper->cdg, run.state, atmosphere, NULL, &calm, 0);
  fault_enable(false);
  ASSERT_OK(status);
  ASSERT_OK(posdiv_stepper_step_towards(stepper, run.state, 1));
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

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("equilibrium", &tests);
  tcase_add_loop_test(tests, an_equilibrium_stays_at_rest, 0, 3);
  tcase_add_loop_test(tests, patches_ranks_threads_and_restarts_change_no_bit, 0, 3);
  tcase_add_test(tests, what_is_no_equilibrium_is_refused);
  tcase_add_test(tests, a_call_that_lacked_memory_can_be_repeated);
  return suite;
}
