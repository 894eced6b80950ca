/* The shearing box on patches and ranks, its slides, and its refusals. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include "numerics/shear_map.h"

#include <math.h>

#define REFUSES(call, cause) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, cause)
#define CANNOT(call, cause) ASSERT_FAILS(call, POSDIV_ERROR_UNSUPPORTED, cause)

static void assert_sound(const posdiv_state *state) {
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  ck_assert_double_lt(fabs(client_measure(state, POSDIV_MASS_DRIFT)), 1e-14);
}

/* The second step has a new stepper, and a state that has been through parcels. */
static uint64_t checksum_of(scene setup, posdiv_mesh *mesh, bool restart) {
  posdiv_state *state = scene_state(&setup, &mesh);
  scene_advance(&setup, mesh, state, 1);
  if (restart) {
    parcel_list parcels = parcels_export(mesh, state);
    posdiv_state_destroy(&state);
    ASSERT_OK(posdiv_state_create(mesh, setup.degree, &state));
    ASSERT_OK(parcels_import(state, &parcels));
    parcels_free(&parcels);
  }
  scene_advance(&setup, mesh, state, 1);
  const uint64_t checksum = client_checksum(state);
  assert_sound(state);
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

static const scene BOXES[] = {
    {1, 2, {9, 1, 1}, "ss", .azimuth = POSDIV_AZIMUTH_Y},
    {2, 2, {7, 9, 1}, "sspp", .sources = true, .azimuth = POSDIV_AZIMUTH_Y},
    {2, 3, {6, 5, 1}, "sswm", .azimuth = POSDIV_AZIMUTH_Z},
    {3, 2, {4, 3, 4}, "sspppp", .azimuth = POSDIV_AZIMUTH_Y},
    {3, 2, {4, 3, 4}, "ssppmw", .sources = true, .azimuth = POSDIV_AZIMUTH_Y}};

/* The third rank has no patch. */
START_TEST(patches_ranks_and_restarts_change_no_bit) {
  uint64_t expected = checksum_of(BOXES[_i], NULL, false);
  patchwork whole = {BOXES[_i], BOXES[_i].dimension == 3 ? 2 : 3, 3, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

START_TEST(the_ends_of_the_degrees_keep_mass_and_constraint) {
  const int degree = (const int[]){1, 7, 1, 4}[_i];
  staged run = stage((scene){2 + _i / 2, degree, {2, 3, 1}, "sspppp", .azimuth = POSDIV_AZIMUTH_Y});
  scene_advance(&run.setup, run.mesh, run.state, 1);
  assert_sound(run.state);
  unstage(&run);
}
END_TEST

/* A profile of degree k along y alone keeps its degree under any shear, and its place is known. */
START_TEST(a_slide_moves_a_ramp_exactly) {
  const double distance = (const double[]){0.3, -2.95, 7.02, 1}[_i % 4];
  const double slope = (const double[]){0, 0.2, -0.45}[_i / 4];
  static pd_shear_map map;
  pd_shear_map_start(2, &map);
  pd_shear_map_build(distance, slope, &map);
  double modes[3] = {0};
  for (int p = 0; p < map.pieces; ++p)
    for (int m = 0; m < 3; ++m)
      modes[m] += -(map.first + p) * map.cell[p][m][0] + 0.5 * map.cell[p][m][pd_plane_mode(0, 1)];
  ck_assert_double_eq_tol(modes[0], -distance, 1e-14);
  ck_assert_double_eq_tol(modes[pd_plane_mode(1, 0)], -slope, 1e-14);
  ck_assert_double_eq_tol(modes[pd_plane_mode(0, 1)], 0.5, 1e-14);
}
END_TEST

START_TEST(meaningless_frames_are_refused) {
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  ASSERT_OK(posdiv_mesh_create(3, client_cells, client_lower, client_upper, &mesh));
  REFUSES(posdiv_mesh_set_rotation(NULL, 1, POSDIV_AZIMUTH_Y), "'mesh'");
  REFUSES(posdiv_mesh_set_shearing_box(NULL, 1, 1, POSDIV_AZIMUTH_Y), "'mesh'");
  REFUSES(posdiv_mesh_set_rotation(mesh, NAN, POSDIV_AZIMUTH_Y), "omega is nan");
  REFUSES(posdiv_mesh_set_rotation(mesh, 1, (posdiv_azimuth)0), "azimuth 0");
  REFUSES(posdiv_mesh_set_shearing_box(mesh, 1, INFINITY, POSDIV_AZIMUTH_Y), "shear is inf");
  REFUSES(posdiv_mesh_set_shearing_box(mesh, 1, 1, POSDIV_AZIMUTH_Z), "must be y");
  ASSERT_OK(posdiv_mesh_set_shearing_box(mesh, 1, 1, POSDIV_AZIMUTH_Y));
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_SHEARING));
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_WALL));
  REFUSES(posdiv_state_create(mesh, 2, &state), "only one of the x sides");
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_SHEARING));
  ASSERT_OK(posdiv_state_create(mesh, 2, &state));
  REFUSES(posdiv_mesh_set_rotation(mesh, 0, POSDIV_AZIMUTH_Y), "cannot change");
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

static void *refuse_cut_rings(void *given) {
  posdiv_mesh *mesh = patchwork_mesh(given);
  posdiv_state *state = NULL;
  ASSERT_OK(posdiv_mesh_set_shearing_box(mesh, 1, 1.5, POSDIV_AZIMUTH_Y));
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_SHEARING));
  ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_UPPER, POSDIV_SHEARING));
  CANNOT(posdiv_state_create(mesh, 2, &state), "each patch must span y");
  posdiv_mesh_destroy(&mesh);
  return NULL;
}

static int watch(void *context, const posdiv_state *state) {
  (void)context, (void)state;
  return 0;
}

START_TEST(what_cannot_shear_is_refused) {
  staged run = stage(BOXES[1]);
  posdiv_stepper *stepper = scene_stepper(&run.setup, run.mesh);
  posdiv_operator *cdg = NULL;
  double length = 0;
  ASSERT_OK(posdiv_operator_create(run.mesh, 2, &cdg));
  CANNOT(posdiv_operator_euler_stage(cdg, NULL, run.state, 1e-3, 1, run.state), "shearing sides");
  CANNOT(posdiv_operator_theorem_step(cdg, run.state, 1, &length), "shearing sides");
  CANNOT(posdiv_state_add(run.state, NULL, NULL, NULL, NULL), "shearing sides");
  ASSERT_OK(posdiv_stepper_set_stage_hook(stepper, watch, NULL));
  CANNOT(posdiv_stepper_advance(stepper, run.state, 1), "a stage hook");
  posdiv_operator_destroy(&cdg);
  posdiv_stepper_destroy(&stepper);
  unstage(&run);
  patchwork whole = {{2, 2, {4, 4, 1}, .sides = "sspp"}, 2, 2, .holders = 2};
  patchwork_run(&whole, refuse_cut_rings);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("rotation", &tests);
  tcase_add_loop_test(tests, patches_ranks_and_restarts_change_no_bit, 0,
                      sizeof BOXES / sizeof *BOXES);
  tcase_add_loop_test(tests, the_ends_of_the_degrees_keep_mass_and_constraint, 0, 4);
  tcase_add_loop_test(tests, a_slide_moves_a_ramp_exactly, 0, 12);
  tcase_add_test(tests, meaningless_frames_are_refused);
  tcase_add_test(tests, what_cannot_shear_is_refused);
  return suite;
}
