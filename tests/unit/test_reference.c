/* The kernels of every instruction set against the reference, on rough states. */
#include "support/harness.h"
#include "support/reference_bridge.h"
#include "support/rough_state.h"
#include "support/shapes.h"

static const char *const isas[] = {"baseline", "avx2", "avx512"};
enum { ISAS = sizeof isas / sizeof isas[0] };
static const double round_off = 1e-12;

static const rough_recipe harsh = {
    .beta = 0.5, .mach = 2, .contrast = 3, .shear = 0.3, .roughness = 8};
static const rough_recipe magnetised = {
    .beta = 0.008, .mach = 3, .contrast = 3, .shear = 0.03, .roughness = 0.2};
static const rough_recipe gentle = {
    .beta = 3, .mach = 0.5, .contrast = 1.5, .shear = 0.2, .roughness = 0.02};

/* The lanes run along the last axis, which is a multiple of no vector width, and longer than all
 * except where the reference is slowest. */
static ref_state drawn(int index, const rough_recipe *recipe) {
  static const int cells[4][3] = {{37}, {3, 11}, {3, 2, 9}, {2, 3, 3}};
  const int dimension = shape_dimension(index);
  ref_state state = ref_create(dimension, shape_degree(index),
                               cells[dimension - 1 + (dimension == 3 && shape_degree(index) > 2)],
                               (const double[]){0.5, 0.3, 0.4}, 1.4);
  gsl_rng *const random = random_create(index);
  /* More modes and nodes meet more extremes, and some cells should escape the limiter. */
  rough_recipe scaled = *recipe;
  scaled.roughness *= 3.0 / (dimension + state.degree);
  rough_fill(&scaled, random, &state);
  gsl_rng_free(random);
  return state;
}

/* Moves on to the next instruction set that runs here, and loads the state. */
static bool next_isa(int *isa, const ref_state *input, posdiv_cad cad, bridge *library) {
  const bool first = *isa == 0;
  if (!first)
    bridge_destroy(library);
  while (*isa < ISAS)
    if (bridge_create(input, cad, isas[(*isa)++], library)) {
      bridge_store(input, library);
      return true;
    }
  ck_assert_msg(!first, "no instruction set runs here");
  return false;
}

static void check_match(const ref_state *expected, const bridge *library, int isa) {
  const double difference = bridge_difference(expected, library);
  ck_assert_msg(difference < round_off, "%dD, degree %d, %s: off by %g", expected->dimension,
                expected->degree, isas[isa - 1], difference);
}

static void check_stage(int index, ref_stage stage, const rough_recipe *recipe) {
  ref_state input = drawn(index, recipe);
  ref_state expected = ref_clone(&input);
  stage.theta = 0.7;
  stage.length = ref_theorem_step(&stage, &input);
  const double limited = ref_euler_stage(&stage, &input, &expected) / (2.0 * input.count);
  ck_assert_msg(!stage.limiting || (limited > 0.1 && limited < 0.9), "%g of the cells limited",
                limited);
  bridge library;
  for (int isa = 0; next_isa(&isa, &input, stage.cad, &library);) {
    double measured = 0;
    ASSERT_OK(posdiv_operator_theorem_step(library.cdg, library.state, stage.theta, &measured));
    ck_assert_double_eq_tol(measured / stage.length, 1, round_off);
    ASSERT_OK(posdiv_limiter_set_energy_repayment(library.positivity, stage.repaying));
    ASSERT_OK(posdiv_operator_euler_stage(library.cdg, stage.limiting ? library.positivity : NULL,
                                          library.state, stage.length, stage.theta, library.state));
    check_match(&expected, &library, isa);
    ASSERT_OK(posdiv_state_measure(library.state, POSDIV_LIMITED_FRACTION, &measured));
    ck_assert_double_eq_tol(measured, limited, round_off);
  }
  ref_destroy(&input);
  ref_destroy(&expected);
}

START_TEST(stage_of_the_paper) {
  check_stage(_i, (ref_stage){.cad = POSDIV_CAD_OPTIMAL, .limiting = true}, &harsh);
}
END_TEST

START_TEST(stage_with_the_zhang_shu_decomposition) {
  check_stage(_i, (ref_stage){.cad = POSDIV_CAD_ZHANG_SHU, .limiting = true, .repaying = _i % 2},
              &harsh);
}
END_TEST

START_TEST(stage_of_the_default_rule) {
  check_stage(_i, (ref_stage){.cad = POSDIV_CAD_RADAU, .limiting = true, .repaying = true},
              _i < SHAPES ? &harsh : &magnetised);
}
END_TEST

START_TEST(stage_without_a_limiter) {
  check_stage(_i, (ref_stage){.cad = _i % 2 ? POSDIV_CAD_RADAU : POSDIV_CAD_OPTIMAL}, &gentle);
}
END_TEST

START_TEST(oscillation_suppression) {
  const posdiv_cos_variant variant = _i < SHAPES ? POSDIV_COS_PAPER : POSDIV_COS_TUNED;
  const double length = 0.02;
  ref_state input = drawn(_i, &harsh);
  ref_state expected = ref_clone(&input);
  ref_cos(variant, &input, length, &expected);
  bridge library;
  for (int isa = 0;
       next_isa(&isa, &input, _i % 2 ? POSDIV_CAD_RADAU : POSDIV_CAD_OPTIMAL, &library);) {
    ck_assert_double_gt(bridge_difference(&expected, &library), 1e-3);
    ASSERT_OK(posdiv_limiter_set_cos_variant(library.cos, variant));
    ASSERT_OK(posdiv_limiter_apply(library.cos, library.state, length));
    check_match(&expected, &library, isa);
  }
  ref_destroy(&input);
  ref_destroy(&expected);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("reference", &tests);
  tcase_add_loop_test(tests, stage_of_the_paper, 0, SHAPES);
  tcase_add_loop_test(tests, stage_with_the_zhang_shu_decomposition, 0, SHAPES);
  tcase_add_loop_test(tests, stage_of_the_default_rule, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, stage_without_a_limiter, 0, SHAPES);
  tcase_add_loop_test(tests, oscillation_suppression, 0, 2 * SHAPES);
  return suite;
}
