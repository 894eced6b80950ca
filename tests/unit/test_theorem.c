/* The positivity theorem as a property: from any divergence-free state with admissible averages,
 * one Euler stage at the theorem's step gives admissible averages. */
#include "support/harness.h"
#include "support/reference_bridge.h"
#include "support/rough_state.h"
#include "support/shapes.h"

#include <math.h>

enum { CADS = 3 };

typedef struct {
  double stretch; /* of the theorem's step */
  bool limiting;
} trial;

/* The first draws take the extremes of beta and Mach number, and later ones anything between. */
static rough_recipe draw_recipe(int draw, gsl_rng *random) {
  rough_recipe recipe;
  recipe.beta = random_scale(random, 1e-8, 1e2);
  recipe.mach = random_scale(random, 1e-2, 1e6);
  recipe.contrast = random_scale(random, 1, 1e6);
  recipe.shear = random_scale(random, 1e-3, 3);
  recipe.roughness = random_scale(random, 1e-3, 1e2);
  if (draw < 9) {
    recipe.beta = draw % 3 == 0 ? recipe.beta : 1e-8;
    recipe.mach = draw % 3 == 1 ? recipe.mach : 1e6;
  }
  return recipe;
}

static bool stays_admissible(const trial *how, const ref_state *input, double theta,
                             const bridge *library) {
  bridge_store(input, library);
  double value = 0;
  ASSERT_OK(posdiv_state_measure(library->state, POSDIV_DIV_B, &value));
  ck_assert_double_lt(value, 1e-12);
  double step = 0;
  ASSERT_OK(posdiv_operator_theorem_step(library->cdg, library->state, theta, &step));
  ck_assert(step > 0 && isfinite(step));
  const posdiv_status status =
      posdiv_operator_euler_stage(library->cdg, how->limiting ? library->positivity : NULL,
                                  library->state, how->stretch * step, theta, library->state);
  if (status == POSDIV_ERROR_INADMISSIBLE)
    return false;
  ASSERT_OK(status);
  ck_assert(bridge_is_admissible(library));
  return true;
}

/* The mesh is small, so that many of its cells are near the bound that the worst one sets. Returns
 * the first draw that fails, or -1. */
static int first_failure(const trial *how, int index, int draws) {
  static const double thetas[] = {1, 0.5, 1, 0.05};
  static const int cells[3][3] = {{3}, {2, 3}, {2, 1, 2}};
  const int dimension = shape_dimension(index);
  const double spacing[3] = {1, index % 2 ? 0.8 : 0.125, 0.6};
  ref_state input = ref_create(dimension, shape_degree(index), cells[dimension - 1], spacing,
                               index % 2 ? 1.4 : 5.0 / 3);
  bridge library;
  ck_assert(bridge_create(&input, (posdiv_cad)(index / SHAPES), NULL, &library));
  gsl_rng *const random = random_create(index);
  int failure = -1;
  for (int draw = 0; draw < draws && failure < 0; ++draw) {
    const rough_recipe recipe = draw_recipe(draw, random);
    rough_fill(&recipe, random, &input);
    ASSERT_OK(posdiv_limiter_set_energy_repayment(library.positivity, draw / 4 % 2));
    if (!stays_admissible(how, &input, thetas[draw % 4], &library))
      failure = draw;
  }
  gsl_rng_free(random);
  bridge_destroy(&library);
  ref_destroy(&input);
  return failure;
}

static int draws_for(int index) {
  static const int draws[] = {400, 60, 24};
  return draws[shape_dimension(index) - 1];
}

START_TEST(averages_stay_admissible) {
  const int failure = first_failure(&(trial){1, true}, _i, draws_for(_i));
  ck_assert_msg(failure < 0, "draw %d: %s", failure, posdiv_error_message());
}
END_TEST

START_TEST(a_much_longer_step_fails) {
  ck_assert_int_ge(first_failure(&(trial){50, true}, _i, draws_for(_i)), 0);
}
END_TEST

START_TEST(the_same_step_fails_without_the_limiter) {
  ck_assert_int_ge(first_failure(&(trial){1, false}, _i, draws_for(_i)), 0);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("theorem", &tests);
  tcase_add_loop_test(tests, averages_stay_admissible, 0, CADS * SHAPES);
  tcase_add_loop_test(tests, a_much_longer_step_fails, 0, CADS * SHAPES);
  tcase_add_loop_test(tests, the_same_step_fails_without_the_limiter, 0, CADS * SHAPES);
  return suite;
}
