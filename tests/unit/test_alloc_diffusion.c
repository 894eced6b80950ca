/* Diffusion alone at every degree, on rough states, on patches, and short of memory. */
#include "support/client.h"
#include "support/faults.h"
#include "support/harness.h"
#include "support/patchwork.h"
#include "support/reference_bridge.h"
#include "support/rough_state.h"
#include "support/shapes.h"

#include "scheme/split_terms.h"
#include "scheme/stepper.h"

#include <math.h>

enum { KINDS = POSDIV_DIFFUSIVITY_SCALARS + 1 };

static void set_all(posdiv_operator *cdg, int kinds, double value) {
  for (int kind = 0; kind < kinds; ++kind)
    ASSERT_OK(posdiv_operator_set_diffusivity(cdg, kind, value * (1 + 0.1 * kind)));
}

static void diffuse(const posdiv_operator *cdg, posdiv_state *state, double length) {
  ASSERT_OK(pd_apply_split_terms(cdg, PD_AFTER_EULER, state, 0, length, state));
  ASSERT_OK(pd_state_take_stock(state));
}

typedef struct {
  ref_state input;
  bridge library;
  gsl_rng *random;
} rough_box;

static rough_box rough_box_of(int shape) {
  static const int cells[3][3] = {{6}, {4, 2}, {2, 1, 2}};
  const int dimension = shape_dimension(shape);
  rough_box box = {ref_create(dimension, shape_degree(shape), cells[dimension - 1],
                              (const double[]){1, shape % 2 ? 1 : 3, 1}, 1.4),
                   .random = random_create(shape)};
  ck_assert(bridge_create(&box.input, POSDIV_CAD_RADAU, NULL, &box.library));
  return box;
}

static void refill(rough_box *box, rough_recipe recipe) {
  rough_fill(&recipe, box->random, &box->input);
  bridge_store(&box->input, &box->library);
}

static void release(rough_box *box) {
  gsl_rng_free(box->random);
  bridge_destroy(&box->library);
  ref_destroy(&box->input);
}

/* The lengths take Euler's method, two stages and more. */
START_TEST(any_state_stays_admissible_and_keeps_its_totals) {
  rough_box box = rough_box_of(_i);
  posdiv_state *const state = box.library.state;
  set_all(box.library.cdg, KINDS - 1, 1);
  for (int draw = 0; draw < (shape_dimension(_i) == 3 ? 3 : 6); ++draw) {
    refill(&box, (rough_recipe){.beta = random_scale(box.random, 1e-8, 1e2),
                                .mach = random_scale(box.random, 1e-2, 1e3),
                                .contrast = random_scale(box.random, 1, 1e6),
                                .shear = random_scale(box.random, 1e-3, 3),
                                .roughness = random_scale(box.random, 1e-3, 10)});
    const double energy = client_measure(state, POSDIV_TOTAL_ENERGY);
    diffuse(box.library.cdg, state, (const double[]){1e-3, 0.01, 0.1}[draw % 3]);
    ck_assert(bridge_is_admissible(&box.library));
    ck_assert_double_eq_tol(client_measure(state, POSDIV_TOTAL_ENERGY), energy, 1e-12 * energy);
    ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  }
  release(&box);
}
END_TEST

/* The largest mode of the primal grid but the means. */
static double roughness(const posdiv_state *state) {
  const pd_box cells = pd_cell_box(&state->layout, PD_PRIMAL);
  double largest = 0;
  PD_FOR_BOX (cells, slot) {
    for (int c = 0; c < state->layout.size; ++c) {
      const pd_coefficient *const mode = state->layout.coefficient + c;
      if (mode->degree[0] + mode->degree[1] + mode->degree[2] > 0)
        largest = fmax(largest, fabs(*pd_state_at(state, PD_PRIMAL, slot, c)));
    }
  }
  return largest;
}

/* Noise in every mode would show a decay rate that the super-steps are too long for. */
START_TEST(super_steps_let_no_noise_grow) {
  rough_box box = rough_box_of(_i);
  set_all(box.library.cdg, KINDS - 1, 1);
  refill(&box, (rough_recipe){.beta = 1, .mach = 1, .contrast = 1, 1e-7, 1e-6});
  const double before = roughness(box.library.state);
  diffuse(box.library.cdg, box.library.state, 8.0 / shape_degree(_i));
  ck_assert_double_lt(roughness(box.library.state), 3 * before);
  release(&box);
}
END_TEST

static int dyed(void *context, double time, size_t count, const double *points, double *values) {
  client_flow(context, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    for (size_t v = POSDIV_FIELD_X; v <= POSDIV_FIELD_Z; ++v)
      values[v * count + i] = 0;
    values[POSDIV_MHD_VARIABLES * count + i] = points[i] + points[count + i] < 0.6;
  }
  return 0;
}

/* With cooling. A new stepper takes the second step, as after a restart. */
static uint64_t checksum_of(member *self) {
  const scene *const setup = &self->whole->setup;
  posdiv_mesh *mesh = patchwork_mesh(self);
  ASSERT_OK(posdiv_mesh_set_scalars(mesh, 1, (const char *[]){"dye"}));
  posdiv_state *state = scene_state(setup, &mesh);
  if (setup->sources)
    ASSERT_OK(posdiv_state_project(state, dyed, NULL, NULL));
  for (int step = 0; step < 2; ++step) {
    posdiv_stepper *stepper = scene_stepper(setup, mesh);
    ASSERT_OK(posdiv_operator_set_cooling(stepper->cdg, 2, (const double[]){0.3, 2},
                                          (const double[]){1, 5}, 1, 1, 0));
    set_all(stepper->cdg, KINDS, step == 0 ? 0.2 : 1e-4);
    ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
    posdiv_stepper_destroy(&stepper);
  }
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

static void *compare_with_whole(void *given) {
  member *const self = given;
  ck_assert_uint_eq(checksum_of(self), *(const uint64_t *)self->whole->context);
  return NULL;
}

/* The third rank has no patch. */
START_TEST(patches_and_ranks_change_no_bit) {
  const int dimension = 1 + _i % 3;
  const scene setup = {.dimension = dimension,
                       .degree = 2,
                       .cells = {dimension == 3 ? 4 : 13, dimension == 3 ? 4 : 7, 5},
                       .sides = _i < 3 ? "pppppp" : "iomwwo",
                       .sources = _i % 2 == 1};
  uint64_t expected = checksum_of(&(member){.whole = &(patchwork){setup, 1, 1, 1, .shift = 0}});
  patchwork whole = {setup, dimension == 3 ? 2 : 3, 3, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

static uint64_t checksum_after_fault(long event) {
  staged run = stage((scene){1, 2, {5}, "io", .beta = 1});
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  fault_plan(FAULT_ALLOCATION, event);
  for (int call = 0; call <= POSDIV_DIFFUSIVITY_SCALARS; ++call) {
    posdiv_status status = POSDIV_ERROR_MEMORY;
    fault_enable(true);
    for (int tries = 0; tries < 2 && status == POSDIV_ERROR_MEMORY; ++tries)
      status = call < POSDIV_DIFFUSIVITY_SCALARS
                   ? posdiv_operator_set_diffusivity(stepper->cdg, call, 0.1)
                   : posdiv_stepper_step_towards(stepper, run.state, 1);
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

#define REFUSES(cdg, kind, value, cause)                                                           \
  ASSERT_FAILS(posdiv_operator_set_diffusivity(cdg, kind, value), POSDIV_ERROR_ARGUMENT, cause)

START_TEST(what_has_no_meaning_is_refused) {
  client run = client_create(1, 2);
  REFUSES(NULL, POSDIV_DIFFUSIVITY_VISCOSITY, 1, "'cdg'");
  REFUSES(run.cdg, (posdiv_diffusivity)KINDS, 1, "kind 5");
  REFUSES(run.cdg, POSDIV_DIFFUSIVITY_VISCOSITY, -1, "viscosity is -1");
  REFUSES(run.cdg, POSDIV_DIFFUSIVITY_RESISTIVITY, NAN, "resistivity is nan");
  REFUSES(run.cdg, POSDIV_DIFFUSIVITY_CONDUCTION, INFINITY, "conduction is inf");
  REFUSES(run.cdg, POSDIV_DIFFUSIVITY_SCALARS, 1, "the mesh has none");
  ASSERT_OK(posdiv_operator_set_diffusivity(run.cdg, POSDIV_DIFFUSIVITY_CONDUCTION, 1e300));
  ASSERT_FAILS(posdiv_stepper_advance(run.stepper, run.state, 1), POSDIV_ERROR_TIME_STEP,
               "too stiff");
  ASSERT_OK(posdiv_state_set_isothermal(run.state, 1));
  ASSERT_FAILS(posdiv_stepper_advance(run.stepper, run.state, 1), POSDIV_ERROR_UNSUPPORTED,
               "conduction needs an ideal gas");
  client_destroy(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("diffusion", &tests);
  tcase_add_loop_test(tests, any_state_stays_admissible_and_keeps_its_totals, 0, SHAPES);
  tcase_add_loop_test(tests, super_steps_let_no_noise_grow, 0, SHAPES);
  tcase_add_loop_test(tests, patches_and_ranks_change_no_bit, 0, 6);
  tcase_add_test(tests, a_call_that_lacked_memory_can_be_repeated);
  tcase_add_test(tests, what_has_no_meaning_is_refused);
  return suite;
}
