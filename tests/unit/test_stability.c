/* The table of CFL limits against the stepper itself: noise on a uniform flow, with no limiters. */
#include "scheme/stability_table.h"
#include "support/harness.h"
#include "support/reference_bridge.h"
#include "support/rough_state.h"
#include "support/shapes.h"

enum { INTEGRATORS = POSDIV_SSPRK104 - POSDIV_SSPRK3 + 1 };

typedef struct {
  int shape;
  posdiv_integrator integrator;
  double theta;
  double cfl;       /* 0 leaves the stepper its own CFL number and theta */
  double crossflow; /* a velocity along z */
} trial;

static void add_crossflow(double velocity, ref_state *state) {
  for (int i = 0; i < 2 * state->count; ++i)
    for (int m = 0; m < state->modes; ++m) {
      ref_cell *const cell = &state->cell[0][i];
      const double momentum = velocity * cell->c[REF_RHO][m];
      cell->c[REF_E][m] += velocity * (cell->c[REF_M + 2][m] + momentum / 2);
      cell->c[REF_M + 2][m] += momentum;
    }
}

static ref_state uniform_flow(const trial *how, double noise) {
  static const int cells[3][3] = {{24}, {3, 6}, {2, 2, 3}};
  const int dimension = shape_dimension(how->shape);
  ref_state state = ref_create(dimension, shape_degree(how->shape),
                               how->crossflow == 0 ? cells[dimension - 1] : (const int[]){8, 8, 8},
                               (const double[]){1, 1, 1}, 5.0 / 3);
  gsl_rng *const random = random_create(how->shape);
  rough_fill(&(rough_recipe){.beta = 0.1, .mach = 3, .contrast = 1, .roughness = noise}, random,
             &state);
  gsl_rng_free(random);
  add_crossflow(how->crossflow, &state);
  return state;
}

/* Whether the noise grows a hundredfold. */
static bool noise_grows(trial how) {
  enum { LOOKS = 4, STEPS_BETWEEN = 15 };
  ref_state steady = uniform_flow(&how, 0);
  ref_state noisy = uniform_flow(&how, 1e-7);
  bridge library;
  ck_assert(bridge_create(&noisy, POSDIV_CAD_RADAU, NULL, &library));
  bridge_store(&noisy, &library);
  posdiv_stepper *stepper = NULL;
  ASSERT_OK(posdiv_stepper_create(library.cdg, how.integrator, &stepper));
  if (how.cfl > 0) {
    ASSERT_OK(posdiv_stepper_set_theta(stepper, how.theta));
    ASSERT_OK(posdiv_stepper_set_cfl(stepper, how.cfl));
  }
  const double start = bridge_difference(&steady, &library);
  bool grown = false;
  for (int look = 0; look < LOOKS && !grown; ++look) {
    for (int step = 0; step < STEPS_BETWEEN && !grown; ++step)
      grown = posdiv_stepper_step_towards(stepper, library.state, 1e9) != POSDIV_OK;
    grown = grown || bridge_difference(&steady, &library) > 100 * start;
  }
  posdiv_stepper_destroy(&stepper);
  bridge_destroy(&library);
  ref_destroy(&steady);
  ref_destroy(&noisy);
  return grown;
}

START_TEST(limits_are_sharp_in_one_dimension) {
  const int shape = _i / INTEGRATORS;
  const posdiv_integrator integrator = (posdiv_integrator)(POSDIV_SSPRK3 + _i % INTEGRATORS);
  for (int t = 0; t < PD_STABILITY_THETAS; ++t) {
    const double limit = pd_stable_cfl[integrator - POSDIV_EULER][0][shape_degree(shape) - 1][t];
    ck_assert(!noise_grows((trial){shape, integrator, pd_stability_theta[t], limit, 0}));
    ck_assert(noise_grows((trial){shape, integrator, pd_stability_theta[t], 1.2 * limit, 0}));
  }
}
END_TEST

START_TEST(defaults_are_stable) {
  ck_assert(!noise_grows((trial){.shape = _i}));
}
END_TEST

/* The three nodes of degree 2 see a divergence, which such a flow amplifies over long steps. */
START_TEST(a_fast_flow_out_of_the_plane_is_stable) {
  const int shape = 7 + _i;
  ck_assert_int_eq(shape_dimension(shape), 2);
  ck_assert(!noise_grows((trial){.shape = shape, .crossflow = 100}));
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("stability", &tests);
  tcase_add_loop_test(tests, limits_are_sharp_in_one_dimension, 0, 7 * INTEGRATORS);
  tcase_add_loop_test(tests, defaults_are_stable, 0, SHAPES);
  tcase_add_loop_test(tests, a_fast_flow_out_of_the_plane_is_stable, 0, 3);
  return suite;
}
