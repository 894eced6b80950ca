/* A host's patches give what the whole mesh does, on one rank or several. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"
#include "support/shapes.h"

#define REFUSES(call, cause) ASSERT_FAILS(call, POSDIV_ERROR_ARGUMENT, cause)

static void advance(const scene *setup, posdiv_mesh *mesh, posdiv_state *state) {
  posdiv_stepper *stepper = scene_stepper(setup, mesh);
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  ASSERT_OK(posdiv_stepper_set_alternating(stepper, setup->degree <= 3));
  ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  posdiv_stepper_destroy(&stepper);
}

typedef struct {
  uint64_t checksum;
  double measures[POSDIV_TOTAL_MOMENTUM_Z + 1];
  double errors[4 * POSDIV_MHD_VARIABLES];
} outcome;

static outcome outcome_of(scene setup, posdiv_mesh *mesh) {
  posdiv_state *state = scene_state(&setup, &mesh);
  advance(&setup, mesh, state);
  outcome found = {.checksum = client_checksum(state)};
  for (int i = 0; i <= POSDIV_TOTAL_MOMENTUM_Z; ++i)
    found.measures[i] = client_measure(state, i);
  ASSERT_OK(posdiv_state_errors(state, scene_exact, &setup, found.errors));
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return found;
}

static void *compare_with_whole(void *given) {
  member *const self = given;
  const outcome *const expected = self->whole->context;
  const outcome found = outcome_of(self->whole->setup, patchwork_mesh(self));
  ck_assert_uint_eq(found.checksum, expected->checksum);
  for (int i = 0; i <= POSDIV_TOTAL_MOMENTUM_Z; ++i)
    ck_assert_double_eq_tol(found.measures[i], expected->measures[i], 1e-13);
  for (int i = 0; i < 4 * POSDIV_MHD_VARIABLES; ++i)
    ck_assert_double_eq_tol(found.errors[i], expected->errors[i], 1e-13);
  return NULL;
}

static void compare(scene setup, int cuts, int ranks, int holders) {
  outcome expected = outcome_of(setup, NULL);
  patchwork whole = {setup, cuts, ranks, holders, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}

START_TEST(patches_of_one_rank_match_the_whole_mesh) {
  compare(scene_of_shape(_i), 3, 1, 1);
}
END_TEST

/* In the last round the third rank has no patch. */
START_TEST(patches_of_several_ranks_match_the_whole_mesh) {
  const int dimension = 1 + _i % 3;
  const scene setup = {.dimension = dimension,
                       .degree = 2,
                       .cells = {dimension == 3 ? 5 : 19, dimension == 3 ? 4 : 18, 9},
                       .sides = (const char *[]){"pppppp", "oooooo", "iomwpp"}[_i / 3],
                       .sources = _i / 3 == 2};
  compare(setup, dimension == 3 ? 3 : 4, _i / 3 == 0 ? 2 : 3, _i / 3 == 1 ? 3 : 2);
}
END_TEST

static const scene SQUARE = {.dimension = 2, .degree = 1, .cells = {8, 6, 1}, .sides = "ppoo"};

static void *expect_failure(void *given) {
  member *const self = given;
  posdiv_mesh *mesh = patchwork_mesh(self);
  posdiv_state *state = scene_empty_state(&SQUARE, &mesh);
  ASSERT_FAILS(posdiv_state_project(state, client_flow, NULL, NULL), POSDIV_ERROR_CALLBACK,
               (const char *)self->whole->context);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return NULL;
}

START_TEST(a_fault_of_the_transport_on_one_rank_stops_all) {
  static char misdelivered[] = "side x_lower of the patch of cells (4, 0) to (7, 2) did not get";
  static char failed[] = "start callback returned 7 on rank 1";
  patchwork whole = {SQUARE, 2, 2, 2, .misdeliver = true, .context = misdelivered};
  patchwork_run(&whole, expect_failure);
  whole = (patchwork){SQUARE, 2, 2, 2, .start_code = 7, .context = failed};
  patchwork_run(&whole, expect_failure);
}
END_TEST

static int fail_to_reduce(void *context, posdiv_reduction reduction, size_t count, double *values) {
  (void)context;
  values[count - 1] = reduction;
  return 5;
}

static int move_nothing(void *context, const posdiv_halos *halos) {
  (void)context;
  return halos == NULL;
}

static posdiv_mesh *square(void) {
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create(2, SQUARE.cells, client_lower, client_upper, &mesh));
  return mesh;
}

START_TEST(a_failed_reduction_is_reported) {
  posdiv_mesh *mesh = square();
  posdiv_state *state = NULL;
  REFUSES(posdiv_mesh_set_transport(mesh, 2, 2, fail_to_reduce, move_nothing, NULL, NULL), "rank");
  REFUSES(posdiv_mesh_set_transport(mesh, 0, 2, NULL, move_nothing, NULL, NULL), "reduce");
  REFUSES(posdiv_mesh_set_transport(mesh, 0, 2, fail_to_reduce, NULL, NULL, NULL), "start");
  ASSERT_OK(posdiv_mesh_set_transport(mesh, 0, 2, fail_to_reduce, move_nothing, NULL, NULL));
  ASSERT_FAILS(posdiv_state_create(mesh, 1, &state), POSDIV_ERROR_CALLBACK,
               "reduce callback returned 5");
  posdiv_mesh_destroy(&mesh);
}
END_TEST

START_TEST(patches_that_do_not_tile_the_mesh_are_refused) {
  static const struct {
    int count;
    int first[3][3];
    int cells[3][3];
    const char *cause;
  } cases[] = {
      {1, {{0, 0}}, {{4, 6}}, "have 24 cells, and the mesh has 48"},
      {2, {{0, 0}, {0, 0}}, {{4, 6}, {4, 6}}, "start at one cell"},
      {2, {{0, 0}, {2, 0}}, {{4, 6}, {4, 6}}, "no patch shares the whole side x_lower"},
      {3, {{0, 0}, {4, 0}, {4, 3}}, {{4, 6}, {4, 3}, {4, 3}}, "do not share a whole side"}};
  posdiv_mesh *mesh = square();
  posdiv_state *state = NULL;
  ASSERT_OK(
      posdiv_mesh_set_patches(mesh, cases[_i].count, cases[_i].first[0], cases[_i].cells[0], NULL));
  REFUSES(posdiv_state_create(mesh, 1, &state), cases[_i].cause);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

START_TEST(bad_patches_are_refused_at_once) {
  posdiv_mesh *mesh = square();
  const int origin[3] = {0, 0, 0};
  REFUSES(posdiv_mesh_set_patches(mesh, -1, origin, SQUARE.cells, NULL), "count");
  REFUSES(posdiv_mesh_set_patches(mesh, 1, NULL, SQUARE.cells, NULL), "first");
  REFUSES(posdiv_mesh_set_patches(mesh, 1, (const int[]){0, 1, 0}, SQUARE.cells, NULL),
          "6 cells from index 1 along y");
  ASSERT_FAILS(posdiv_mesh_set_patches(mesh, 1, origin, SQUARE.cells, (const int[]){1}),
               POSDIV_ERROR_UNSUPPORTED, "level 1");
  REFUSES(posdiv_mesh_get_patch(mesh, 1, NULL, NULL, NULL), "no patch 1");
  posdiv_state *state = scene_state(&SQUARE, &mesh);
  REFUSES(posdiv_mesh_set_patches(mesh, 1, origin, SQUARE.cells, NULL), "already has a state");
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

static staged quartered(void) {
  patchwork whole = {SQUARE, 2, 1, 1, .shift = 0};
  staged self = {SQUARE, patchwork_mesh(&(member){.whole = &whole}), NULL};
  self.state = scene_state(&SQUARE, &self.mesh);
  return self;
}

START_TEST(arrays_and_points_reach_every_patch) {
  staged whole = stage(SQUARE);
  staged cut = quartered();
  double expected[6][8];
  double found[6][8];
  double *cells[4][POSDIV_MHD_VARIABLES] = {{0}};
  ptrdiff_t strides[4][3];
  for (ptrdiff_t p = 0; p < 4; ++p) {
    cells[p][POSDIV_ENERGY] = &found[p / 2 * 3][p % 2 * 4];
    strides[p][0] = 1;
    strides[p][1] = 8;
  }
  ASSERT_OK(posdiv_state_export(cut.state, POSDIV_CONSERVED, cells[0], strides[0], NULL, NULL));
  cells[0][POSDIV_ENERGY] = expected[0];
  ASSERT_OK(posdiv_state_export(whole.state, POSDIV_CONSERVED, cells[0], NULL, NULL, NULL));
  ck_assert_mem_eq(found, expected, sizeof found);

  const double points[3 * 3] = {0.9, 0.1, 0.6, 0.8, 0.7, 0.2};
  ASSERT_OK(posdiv_state_evaluate(whole.state, POSDIV_PRIMITIVE, 3, points, &expected[0][0]));
  ASSERT_OK(posdiv_state_evaluate(cut.state, POSDIV_PRIMITIVE, 3, points, &found[0][0]));
  for (int i = 0; i < 3 * POSDIV_MHD_VARIABLES; ++i)
    ck_assert_double_eq_tol(found[i / 8][i % 8], expected[i / 8][i % 8], 1e-13);

  for (int i = 0; i < 2; ++i)
    ASSERT_OK(posdiv_state_export_subcells_box(
        i == 0 ? whole.state : cut.state, (const int[]){5, 3}, (const int[]){3, 2}, 2, 1,
        (const int[]){POSDIV_QUANTITY_PRESSURE}, (double *[]){i == 0 ? expected[0] : found[0]},
        NULL));
  ck_assert_mem_eq(found, expected, 24 * sizeof(double));
  unstage(&whole);
  unstage(&cut);
}
END_TEST

START_TEST(calls_that_need_one_block_say_so) {
  staged cut = quartered();
  double numbers[8] = {2, 2};
  REFUSES(posdiv_mesh_get_block(cut.mesh, NULL, NULL), "4 patches");
  REFUSES(posdiv_state_export_modes(cut.state, POSDIV_DENSITY, numbers), "4 patches");
  REFUSES(posdiv_state_export_mean_pressure(cut.state, numbers, NULL), "4 patches");
  REFUSES(posdiv_state_evaluate(cut.state, POSDIV_CONSERVED, 1, numbers, numbers), "outside");
  ASSERT_FAILS(posdiv_checkpoint_write(cut.state, "none", NULL), POSDIV_ERROR_UNSUPPORTED,
               "parcel");
  ASSERT_FAILS(posdiv_checkpoint_read(cut.state, "none"), POSDIV_ERROR_UNSUPPORTED, "parcel");
  ASSERT_FAILS(posdiv_snapshot_write(cut.state, "none"), POSDIV_ERROR_UNSUPPORTED, "parcel");
  unstage(&cut);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("patches", &tests);
  tcase_add_loop_test(tests, patches_of_one_rank_match_the_whole_mesh, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, patches_of_several_ranks_match_the_whole_mesh, 0, 9);
  tcase_add_test(tests, a_fault_of_the_transport_on_one_rank_stops_all);
  tcase_add_test(tests, a_failed_reduction_is_reported);
  tcase_add_loop_test(tests, patches_that_do_not_tile_the_mesh_are_refused, 0, 4);
  tcase_add_test(tests, bad_patches_are_refused_at_once);
  tcase_add_test(tests, arrays_and_points_reach_every_patch);
  tcase_add_test(tests, calls_that_need_one_block_say_so);
  return suite;
}
