/* All terms that a host's patches allow, at once. Self-gravity is in driver/test_all_terms.py. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include "scheme/stepper.h"

#include <math.h>

static int layers(void *context, double time, size_t count, const double *points, double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_DENSITY * count + i] = exp(0.5 * cos(2 * M_PI * points[i]));
    values[POSDIV_PRESSURE * count + i] = values[POSDIV_DENSITY * count + i];
    values[POSDIV_FIELD_X * count + i] = 0.3;
  }
  return 0;
}

static int gravity(void *context, double time, size_t count, const double *points, double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < 3 * count; ++i)
    values[i] = i < count ? -M_PI * sin(2 * M_PI * points[i]) : 0;
  return 0;
}

/* Some cells are near the equilibrium, and some far from it. */
static int disturbed(void *context, double time, size_t count, const double *points,
                     double *values) {
  layers(context, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    const double phase = points[i] + points[count + i] + points[2 * count + i];
    values[POSDIV_DENSITY * count + i] *= 1 + 0.4 * pow(sin(M_PI * phase), 8);
    values[POSDIV_MHD_VARIABLES * count + i] = points[i] < 0.4;
  }
  return 0;
}

static posdiv_stepper *stepper_for(const scene *setup, posdiv_mesh *mesh,
                                   const posdiv_state *state) {
  posdiv_stepper *const stepper = scene_stepper(setup, mesh);
  posdiv_operator *const cdg = stepper->cdg;
  ASSERT_OK(posdiv_operator_set_gravity(cdg, gravity, NULL));
  ASSERT_OK(posdiv_operator_set_equilibrium(cdg, state, layers, NULL, NULL, 0));
  ASSERT_OK(posdiv_operator_set_cooling(cdg, 2, (const double[]){0.3, 2}, (const double[]){0.1, 1},
                                        1, 1, 0));
  ASSERT_OK(posdiv_operator_set_driving(cdg, 0.5, 1, 1.5, 0.1, 0.7, 3));
  for (int kind = 0; kind <= POSDIV_DIFFUSIVITY_SCALARS; ++kind)
    ASSERT_OK(posdiv_operator_set_diffusivity(cdg, kind, 2e-3 * (1 + kind)));
  return stepper;
}

/* With `restart`, the second step has a new operator, and a new state made from parcels. */
static uint64_t checksum_of(const scene *setup, posdiv_mesh *mesh, int threads, bool restart) {
  ASSERT_OK(posdiv_mesh_set_threads(mesh, threads));
  ASSERT_OK(posdiv_mesh_set_scalars(mesh, 1, (const char *const[]){"dye"}));
  posdiv_state *state = scene_empty_state(setup, &mesh);
  ASSERT_OK(posdiv_state_project(state, disturbed, client_potential, NULL));
  const double dye = client_measure(state, POSDIV_TOTAL_SCALARS);
  posdiv_stepper *stepper = stepper_for(setup, mesh, state);
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  if (restart) {
    parcel_list parcels = parcels_export(mesh, state);
    posdiv_stepper_destroy(&stepper);
    posdiv_state_destroy(&state);
    ASSERT_OK(posdiv_state_create(mesh, setup->degree, &state));
    ASSERT_OK(parcels_import(state, &parcels));
    parcels_free(&parcels);
    stepper = stepper_for(setup, mesh, state);
  }
  ASSERT_OK(posdiv_stepper_set_alternating(stepper, 1));
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  ck_assert_double_eq_tol(client_measure(state, POSDIV_TOTAL_SCALARS), dye, 1e-13);
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

static void *compare_with_whole(void *given) {
  member *const self = given;
  const uint64_t found = checksum_of(&self->whole->setup, patchwork_mesh(self), 1, true);
  ck_assert_uint_eq(found, *(const uint64_t *)self->whole->context);
  return NULL;
}

START_TEST(threads_ranks_patches_and_a_restart_change_no_bit) {
  const scene setup = {1 + _i, 2, {_i == 2 ? 6 : 13, _i == 2 ? 4 : 7, 4}, "pppppp", .beta = 1};
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create(setup.dimension, setup.cells, client_lower, client_upper, &mesh));
  uint64_t expected = checksum_of(&setup, mesh, 2, false);
  patchwork whole = {setup, _i == 2 ? 2 : 3, 2, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("all terms", &tests);
  tcase_add_loop_test(tests, threads_ranks_patches_and_a_restart_change_no_bit, 0, 3);
  return suite;
}
