/* The split terms on patches and ranks, in failed steps, and their refusals. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include "numerics/random_path.h"
#include "scheme/split_terms.h"
#include "scheme/stepper.h"
#include "state/cell.h"

#include <math.h>

#define REFUSES(call, cause) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, cause)

static const double TEMPERATURES[] = {0.3, 0.7, 2};
static const double RATES[] = {1, 20, 5};

static posdiv_stepper *stepper_with_terms(const scene *setup, posdiv_mesh *mesh) {
  posdiv_stepper *const stepper = scene_stepper(setup, mesh);
  ASSERT_OK(posdiv_operator_set_cooling(stepper->cdg, 3, TEMPERATURES, RATES, 1, 1, 0));
  if (strspn(setup->sides, "p") >= 2 * (size_t)setup->dimension)
    ASSERT_OK(posdiv_operator_set_driving(stepper->cdg, 3, 1, 2.3, 0.01, 0.7, 11));
  return stepper;
}

/* The second step has a new stepper, and a state that has been through parcels. */
static uint64_t checksum_of(scene setup, posdiv_mesh *mesh, bool restart) {
  posdiv_state *state = scene_state(&setup, &mesh);
  posdiv_stepper *stepper = stepper_with_terms(&setup, mesh);
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  if (restart) {
    parcel_list parcels = parcels_export(mesh, state);
    posdiv_stepper_destroy(&stepper);
    posdiv_state_destroy(&state);
    ASSERT_OK(posdiv_state_create(mesh, setup.degree, &state));
    ASSERT_OK(parcels_import(state, &parcels));
    parcels_free(&parcels);
    stepper = stepper_with_terms(&setup, mesh);
  }
  ASSERT_OK(posdiv_stepper_set_alternating(stepper, 1));
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

static void *compare_with_whole(void *given) {
  member *const self = given;
  const uint64_t found = checksum_of(self->whole->setup, patchwork_mesh(self), true);
  ck_assert_uint_eq(found, *(const uint64_t *)self->whole->context);
  return NULL;
}

/* The third rank has no patch. */
START_TEST(patches_ranks_and_restarts_change_no_bit) {
  const int dimension = 1 + _i % 3;
  const scene setup = {.dimension = dimension,
                       .degree = 2,
                       .cells = {dimension == 3 ? 5 : 19, dimension == 3 ? 5 : 11, 6},
                       .sides = _i < 3 ? "pppppp" : "iomwpp",
                       .sources = _i % 2 == 1};
  uint64_t expected = checksum_of(setup, NULL, false);
  patchwork whole = {setup, dimension == 3 ? 2 : 3, 3, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

static const scene LINE = {.dimension = 1, .degree = 2, .cells = {8, 1, 1}, .sides = "pp"};

static int stop(void *context, const posdiv_state *state) {
  (void)context, (void)state;
  return 1;
}

START_TEST(an_abandoned_step_leaves_the_state) {
  staged run = stage(LINE);
  posdiv_stepper *stepper = stepper_with_terms(&LINE, run.mesh);
  const uint64_t before = client_checksum(run.state);
  ASSERT_OK(posdiv_stepper_set_stage_hook(stepper, stop, NULL));
  ck_assert_int_eq(posdiv_stepper_advance(stepper, run.state, 1), POSDIV_STOPPED);
  ck_assert_uint_eq(client_checksum(run.state), before);
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
}
END_TEST

#define TWO(a, b) ((const double[]){a, b})

START_TEST(meaningless_cooling_is_refused) {
  client run = client_create(1, 1);
  posdiv_operator *const cdg = run.cdg;
  const double *const two = TWO(1, 2);
  REFUSES(posdiv_operator_set_cooling(NULL, 2, two, two, 1, 1, 0), "'cdg'");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, NULL, two, 1, 1, 0), "'temperatures'");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, NULL, 1, 1, 0), "'rates'");
  REFUSES(posdiv_operator_set_cooling(cdg, 1, two, two, 1, 1, 0), "at least 2");
  REFUSES(posdiv_operator_set_cooling(cdg, 3, RATES, RATES, 1, 1, 0), "not sorted: row 3");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, TWO(1, 1), two, 1, 1, 0), "not sorted: row 2");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, TWO(0, 1), two, 1, 1, 0), "the temperature 0");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, TWO(1, -1), 1, 1, 0), "the rate -1");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, TWO(1, NAN), 1, 1, 0), "the rate nan");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, two, 0, 1, 0), "temperature_unit is 0");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, two, 1, INFINITY, 0), "rate_unit is inf");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, two, 1e300, 1e-300, 0), "out of range");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, two, 1, 1, 0.5), "floor is 0.5");
  REFUSES(posdiv_operator_set_cooling(cdg, 2, two, two, 1, 1, 2), "floor is 2");
  ASSERT_OK(posdiv_operator_set_cooling(cdg, 2, two, two, 1, 1, 1));
  ASSERT_OK(posdiv_state_set_isothermal(run.state, 1));
  ASSERT_FAILS(posdiv_stepper_advance(run.stepper, run.state, 1), POSDIV_ERROR_UNSUPPORTED,
               "isothermal");
  ASSERT_FAILS(posdiv_operator_euler_stage(cdg, NULL, run.state, 1e-3, 1, run.state),
               POSDIV_ERROR_UNSUPPORTED, "isothermal");
  client_destroy(&run);
}
END_TEST

START_TEST(meaningless_driving_is_refused) {
  staged run = stage(LINE);
  posdiv_stepper *stepper = scene_stepper(&LINE, run.mesh);
  posdiv_operator *const cdg = stepper->cdg;
  REFUSES(posdiv_operator_set_driving(NULL, 1, 1, 2, 1, 1, 0), "'cdg'");
  REFUSES(posdiv_operator_set_driving(cdg, -1, 1, 2, 1, 1, 0), "power is -1");
  REFUSES(posdiv_operator_set_driving(cdg, NAN, 1, 2, 1, 1, 0), "power is nan");
  REFUSES(posdiv_operator_set_driving(cdg, 1, -1, 2, 1, 1, 0), "k_min is -1");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 3, 2, 1, 1, 0), "at least k_min");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 1, 4, 1, 1, 0), "the 8 cells of x");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 1, INFINITY, 1, 1, 0), "k_max is inf");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 1.2, 1.8, 1, 1, 0), "no wave");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 1, 2, 0, 1, 0), "correlation_time is 0");
  REFUSES(posdiv_operator_set_driving(cdg, 1, 1, 2, 1, 1.5, 0), "solenoidal is 1.5");
  ASSERT_OK(posdiv_operator_set_driving(cdg, 1, 1, 2, 1e-30, 1, 0));
  REFUSES(posdiv_stepper_advance(stepper, run.state, 1), "correlation_time, 1e-30");
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
}
END_TEST

/* The mean of 8000 products has a standard error under 0.016. The times lie about 0. */
START_TEST(the_random_path_forgets_exponentially) {
  enum { SAMPLES = 4000 };
  const double lag = (const double[]){0, 0.1, 0.7, 3}[_i];
  double product = 0;
  double step = 0;
  for (uint64_t key = 0; key < SAMPLES; ++key) {
    double early[2];
    double late[2];
    const double time = 2.01 * (double)key - SAMPLES;
    pd_random_path(key / 40, time, early);
    pd_random_path(key / 40, time + lag, late);
    for (int i = 0; i < 2; ++i) {
      product += early[i] * late[i] / (2 * SAMPLES);
      step += (late[i] - early[i]) * (late[i] - early[i]) / (2 * SAMPLES);
    }
  }
  ck_assert_double_eq_tol(product, exp(-lag), 0.05);
  ck_assert_double_le(fabs(step + 2 * expm1(-lag)), 0.06 * step);
}
END_TEST

/* The largest change of the internal energy at the cells' sample points. */
static double heating_by_a_kick(int dimension, int cells) {
  const scene setup = {dimension, 2, {cells, cells, cells}, "pppppp", .beta = 1};
  staged run = stage(setup);
  posdiv_state *kicked = NULL;
  ASSERT_OK(posdiv_state_create(run.mesh, 2, &kicked));
  ASSERT_OK(posdiv_state_copy(kicked, run.state));
  posdiv_stepper *stepper = scene_stepper(&setup, run.mesh);
  ASSERT_OK(posdiv_operator_set_driving(stepper->cdg, 1, 1, 1, 1, 0.5, 3));
  ASSERT_OK(pd_apply_split_terms(stepper->cdg, PD_AFTER_STAGES, kicked, 0, 0.1, kicked));
  pd_sampling sampling;
  pd_sampling_build(dimension, 2, false, &sampling);
  double largest = 0;
  const pd_box box = pd_cell_box(&kicked->layout, PD_DUAL);
  PD_FOR_BOX (box, slot) {
    static double values[2][PD_VARIABLES][PD_MAX_SAMPLES];
    for (int i = 0; i < 2; ++i) {
      pd_cell cell;
      pd_cell_load(i == 0 ? run.state : kicked, PD_DUAL, slot, &cell);
      for (int v = 0; v < PD_VARIABLES; ++v)
        pd_sampling_evaluate(&sampling, cell.modes[v], values[i][v]);
    }
    for (int n = 0; n < sampling.count; ++n)
      largest = fmax(largest, fabs(pd_internal_energy((double *)values[1] + n, PD_MAX_SAMPLES) -
                                   pd_internal_energy((double *)values[0] + n, PD_MAX_SAMPLES)));
  }
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&kicked);
  unstage(&run);
  return largest;
}

START_TEST(a_kick_leaves_the_heat_to_third_order) {
  const int cells = _i == 3 ? 8 : 24;
  const double coarse = heating_by_a_kick(_i, cells);
  const double fine = heating_by_a_kick(_i, 2 * cells);
  ck_assert_double_gt(coarse, 6.5 * fine);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("terms", &tests);
  tcase_add_loop_test(tests, patches_ranks_and_restarts_change_no_bit, 0, 6);
  tcase_add_test(tests, an_abandoned_step_leaves_the_state);
  tcase_add_test(tests, meaningless_cooling_is_refused);
  tcase_add_test(tests, meaningless_driving_is_refused);
  tcase_add_loop_test(tests, the_random_path_forgets_exponentially, 0, 4);
  tcase_add_loop_test(tests, a_kick_leaves_the_heat_to_third_order, 1, 4);
  return suite;
}
