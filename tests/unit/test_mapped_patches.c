/* A host's patches on stretched and axisymmetric meshes. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include <math.h>

static int hot_corner(void *context, double time, size_t count, const double *points,
                      double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double radius = hypot(points[i], points[count + i] + points[2 * count + i]);
    values[POSDIV_DENSITY * count + i] = 1 + radius;
    values[POSDIV_PRESSURE * count + i] = radius < 0.6 ? 100 : 0.1;
    values[POSDIV_VELOCITY_Z * count + i] = points[i];
    values[POSDIV_FIELD_Y * count + i] = 2;
  }
  return 0;
}

static uint64_t checksum_of(const scene *setup, posdiv_mesh *mesh) {
  enum { MOST_CELLS = 16 };
  for (int d = 0; d < setup->dimension; ++d) {
    double faces[MOST_CELLS + 1];
    for (int i = 0; i <= setup->cells[d]; ++i)
      faces[i] = exp2((double)i / setup->cells[d]) - 1;
    ASSERT_OK(posdiv_mesh_set_faces(mesh, d, faces));
    ASSERT_OK(posdiv_mesh_set_boundary(mesh, 2 * d, POSDIV_OUTFLOW));
    ASSERT_OK(posdiv_mesh_set_boundary(mesh, 2 * d + 1, d == 0 ? POSDIV_WALL : POSDIV_OUTFLOW));
  }
  if (setup->dimension < 3) {
    ASSERT_OK(posdiv_mesh_set_coordinates(mesh, POSDIV_AXISYMMETRIC));
    ASSERT_OK(posdiv_mesh_set_boundary(mesh, POSDIV_X_LOWER, POSDIV_AXIS));
  }
  posdiv_state *state = NULL;
  ASSERT_OK(posdiv_state_create(mesh, setup->degree, &state));
  ASSERT_OK(posdiv_state_project(state, hot_corner, NULL, NULL));
  scene_advance(setup, mesh, state, 2);
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

static void *compare_with_whole(void *given) {
  member *const self = given;
  ck_assert_uint_eq(checksum_of(&self->whole->setup, patchwork_mesh(self)),
                    *(const uint64_t *)self->whole->context);
  return NULL;
}

START_TEST(patches_change_no_bit) {
  const scene setup = {1 + _i, 2, {_i == 2 ? 5 : 13, _i == 2 ? 4 : 7, 4}, "owoooo", .beta = 1};
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create(setup.dimension, setup.cells, client_lower, client_upper, &mesh));
  uint64_t expected = checksum_of(&setup, mesh);
  patchwork whole = {setup, _i == 2 ? 2 : 3, 2, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("mapped patches", &tests);
  tcase_add_loop_test(tests, patches_change_no_bit, 0, 3);
  return suite;
}
