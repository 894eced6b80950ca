/* Scalars in a host: on patches, in parcels and with increments. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include <math.h>

enum { EVEN = POSDIV_MHD_VARIABLES, DYE, VARIABLES, CELLS = 9 * 7 * 5 };

static int dyed_flow(void *context, double time, size_t count, const double *points,
                     double *values) {
  client_flow(context, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    for (size_t v = POSDIV_FIELD_X; v <= POSDIV_FIELD_Z; ++v)
      values[v * count + i] = 0;
    values[EVEN * count + i] = 0.3;
    values[DYE * count + i] = points[i] + points[count + i] < 0.6;
  }
  return 0;
}

static staged dyed(int dimension, int cuts) {
  const scene setup = {dimension, 2, {9, 7, 5}, "owppmo", .sources = true};
  patchwork whole = {setup, cuts, 1, 1, .shift = 0};
  staged self = {setup, patchwork_mesh(&(member){.whole = &whole}), NULL};
  ASSERT_OK(posdiv_mesh_set_scalars(self.mesh, 2, (const char *[]){"even", "dye"}));
  self.state = scene_empty_state(&setup, &self.mesh);
  ASSERT_OK(posdiv_state_project(self.state, dyed_flow, NULL, NULL));
  return self;
}

START_TEST(patches_and_parcels_keep_the_checksum) {
  staged whole = dyed(_i, 1);
  staged cut = dyed(_i, 3);
  staged moved = dyed(_i, 2);
  scene_advance(&whole.setup, whole.mesh, whole.state, 4);
  scene_advance(&cut.setup, cut.mesh, cut.state, 2);
  parcel_list parcels = parcels_export(cut.mesh, cut.state);
  ASSERT_OK(parcels_import(moved.state, &parcels));
  scene_advance(&moved.setup, moved.mesh, moved.state, 2);
  ck_assert_uint_eq(client_checksum(moved.state), client_checksum(whole.state));
  parcels_free(&parcels);
  unstage(&whole);
  unstage(&cut);
  unstage(&moved);
}
END_TEST

START_TEST(mass_that_a_host_takes_has_the_local_fractions) {
  staged run = dyed(3, 1);
  static double taken[CELLS];
  static double fractions[3][CELLS];
  double *cells[VARIABLES] = {[POSDIV_DENSITY] = taken, [DYE] = fractions[0]};
  ASSERT_OK(posdiv_state_export(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  for (int i = 0; i < CELLS; ++i)
    taken[i] *= i % 2 == 0 ? -0.3 : 0;
  ASSERT_OK(posdiv_state_add(run.state, (const double *[VARIABLES]){taken}, NULL, NULL, NULL));
  cells[DYE] = fractions[1];
  cells[EVEN] = fractions[2];
  ASSERT_OK(posdiv_state_export(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  for (int i = 0; i < CELLS; ++i)
    ck_assert_double_eq_tol(fractions[1][i], fractions[0][i], 1e-15);
  scene_advance(&run.setup, run.mesh, run.state, 2);
  ASSERT_OK(posdiv_state_export(run.state, POSDIV_PRIMITIVE, cells, NULL, NULL, NULL));
  for (int i = 0; i < CELLS; ++i) {
    ck_assert_double_lt(fabs(fractions[1][i] - 0.5), 0.5 + 1e-12);
    ck_assert_double_eq_tol(fractions[2][i], 0.3, 1e-13);
  }
  unstage(&run);
}
END_TEST

START_TEST(a_scalars_own_increment_widens_its_range) {
  staged run = dyed(1, 1);
  double added[9] = {[4] = 9};
  const double *cells[VARIABLES] = {[EVEN] = added};
  const double before = client_measure(run.state, POSDIV_TOTAL_SCALARS);
  ASSERT_OK(posdiv_state_add(run.state, cells, NULL, NULL, NULL));
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_SCALARS), before + 1, 1e-14);
  scene_advance(&run.setup, run.mesh, run.state, 2);
  added[4] = NAN;
  ASSERT_FAILS(posdiv_state_add(run.state, cells, NULL, NULL, NULL), POSDIV_ERROR_ARGUMENT,
               "scalar 'even'");
  unstage(&run);
}
END_TEST

START_TEST(bad_names_are_refused) {
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create(1, client_cells, client_lower, client_upper, &mesh));
  const char *const names[][2] = {{"a", "a"}, {"a", "2a"},       {"a", "a/b"},
                                  {"a", ""},  {"a", "pressure"}, {"a", NULL}};
  for (size_t i = 0; i < sizeof names / sizeof *names; ++i)
    ASSERT_FAILS(posdiv_mesh_set_scalars(mesh, 2, names[i]), POSDIV_ERROR_ARGUMENT, "name");
  ASSERT_FAILS(posdiv_mesh_set_scalars(mesh, 33, names[0]), POSDIV_ERROR_ARGUMENT, "0 to 32");
  ck_assert_ptr_null(posdiv_mesh_scalar_name(mesh, 0));
  posdiv_mesh_destroy(&mesh);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("scalars", &tests);
  tcase_add_loop_test(tests, patches_and_parcels_keep_the_checksum, 1, 4);
  tcase_add_test(tests, mass_that_a_host_takes_has_the_local_fractions);
  tcase_add_test(tests, a_scalars_own_increment_widens_its_range);
  tcase_add_test(tests, bad_names_are_refused);
  return suite;
}
