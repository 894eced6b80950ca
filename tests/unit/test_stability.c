/* The table of CFL limits against the stepper itself: noise on a uniform flow, with no limiters. */
#include "scheme/stability_table.h"
#include "support/harness.h"
#include "support/reference_bridge.h"
#include "support/rough_state.h"
#include "support/shapes.h"

enum { INTEGRATORS = POSDIV_SSPRK104 - POSDIV_SSPRK3 + 1 };

typedef struct {
  int dimension;
  int degree;
  int cells[3];
  double velocity[3]; /* no component is 0, as each variable is the scale of its own noise */
  double field[3];
  double pressure;
  double crossflow; /* the velocity along z of a frame that carries all this, noise included */
  int steps;
  posdiv_integrator integrator;
  double theta; /* 0 leaves the stepper its own, as for `cfl` */
  double cfl;
} trial;

static trial oblique_flow(int shape) {
  static const int cells[3][3] = {{24}, {3, 6}, {2, 2, 3}};
  const int *const size = cells[shape_dimension(shape) - 1];
  return (trial){.dimension = shape_dimension(shape),
                 .degree = shape_degree(shape),
                 .cells = {size[0], size[1], size[2]},
                 .velocity = {0.7, -0.4, 0.3},
                 .field = {0.5, 0.7, -0.5},
                 .pressure = 0.05,
                 .steps = 60};
}

static void change_frame(double velocity, int modes, ref_cell *cell) {
  for (int m = 0; m < modes; ++m) {
    const double momentum = velocity * cell->c[REF_RHO][m];
    cell->c[REF_E][m] += velocity * (cell->c[REF_M + 2][m] + momentum / 2);
    cell->c[REF_M + 2][m] += momentum;
  }
}

static ref_state uniform_flow(const trial *how, double noise) {
  const double *const u = how->velocity;
  const double *const b = how->field;
  const double energy = 1.5 * how->pressure + (ref_dot(u, u) + ref_dot(b, b)) / 2;
  const double mean[REF_VARIABLES] = {1, u[0], u[1], u[2], b[0], b[1], b[2], energy};
  ref_state state =
      ref_create(how->dimension, how->degree, how->cells, (const double[]){1, 1, 1}, 5.0 / 3);
  gsl_rng *const random = random_create(how->degree);
  rough_fill(&(rough_recipe){.beta = 1, .mach = 1, .contrast = 1, .roughness = noise}, random,
             &state);
  gsl_rng_free(random);
  /* The constrained field's mean carries noise that its other modes need, so it is shifted. */
  const ref_vector drawn = ref_average(&state, &state.cell[0][0]);
  for (int i = 0; i < 2 * state.count; ++i) {
    ref_cell *const cell = &state.cell[0][i];
    for (int v = 0; v < REF_VARIABLES; ++v)
      cell->c[v][0] += mean[v] - drawn.u[v];
    for (int d = 0; d < how->dimension; ++d)
      cell->auxiliary[d] = cell->c[REF_B + d][0];
    change_frame(how->crossflow, state.modes, cell);
  }
  return state;
}

/* Whether the noise grows a hundredfold. */
static bool noise_grows(const trial *how) {
  enum { LOOKS = 4 };
  ref_state steady = uniform_flow(how, 0);
  ref_state noisy = uniform_flow(how, 1e-7);
  bridge library;
  ck_assert(bridge_create(&noisy, POSDIV_CAD_RADAU, NULL, &library));
  bridge_store(&noisy, &library);
  posdiv_stepper *stepper = NULL;
  ASSERT_OK(posdiv_stepper_create(library.cdg, how->integrator, &stepper));
  if (how->theta > 0)
    ASSERT_OK(posdiv_stepper_set_theta(stepper, how->theta));
  if (how->cfl > 0)
    ASSERT_OK(posdiv_stepper_set_cfl(stepper, how->cfl));
  const double start = bridge_difference(&steady, &library);
  ck_assert(start > 0 && start < 1e-4);
  bool grown = false;
  for (int look = 0; look < LOOKS && !grown; ++look) {
    for (int step = 0; step < how->steps / LOOKS && !grown; ++step)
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
  trial how = oblique_flow(_i / INTEGRATORS);
  how.integrator = (posdiv_integrator)(POSDIV_SSPRK3 + _i % INTEGRATORS);
  for (int t = 0; t < PD_STABILITY_THETAS; ++t) {
    how.theta = pd_stability_theta[t];
    how.cfl = pd_stable_cfl[how.integrator - POSDIV_EULER][0][how.degree - 1][t];
    ck_assert(!noise_grows(&how));
    how.cfl *= 1.2;
    ck_assert(noise_grows(&how));
  }
}
END_TEST

START_TEST(defaults_are_stable) {
  const trial how = oblique_flow(_i);
  ck_assert(!noise_grows(&how));
}
END_TEST

/* Such a flow amplifies any divergence that the nodes see in the field. */
START_TEST(a_fast_flow_out_of_the_plane_is_stable) {
  const trial how = {.dimension = 2,
                     .degree = _i,
                     .cells = {12, 6},
                     .velocity = {0.05, 0.05, 0.05},
                     .crossflow = 100,
                     .field = {0.24, -0.51, -0.82},
                     .pressure = 0.01,
                     .steps = 60};
  ck_assert(!noise_grows(&how));
}
END_TEST

START_TEST(the_default_theta_avoids_the_resonance_of_degree_2) {
  trial how = {.dimension = 2,
               .degree = 2,
               .cells = {14, 2},
               .velocity = {1, -0.25, 0.01},
               .field = {0.01, -1, 0.01},
               .pressure = 1e-3,
               .steps = 4000,
               .theta = 0.25};
  ck_assert(noise_grows(&how));
  how.theta = 0;
  ck_assert(!noise_grows(&how));
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("stability", &tests);
  tcase_add_loop_test(tests, limits_are_sharp_in_one_dimension, 0, 7 * INTEGRATORS);
  tcase_add_loop_test(tests, defaults_are_stable, 0, SHAPES);
  tcase_add_loop_test(tests, a_fast_flow_out_of_the_plane_is_stable, 1, 4);
  tcase_add_test(tests, the_default_theta_avoids_the_resonance_of_degree_2);
  return suite;
}
