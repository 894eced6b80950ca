/* An import into a host's patches gives the state that it gives on the whole mesh. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"

#include <stdlib.h>

enum { ROOM = 14 * 14 };

static uint64_t reimported(scene setup, posdiv_mesh *mesh, posdiv_form form) {
  posdiv_state *state = scene_state(&setup, &mesh);
  int count = 0;
  ASSERT_OK(posdiv_mesh_count_patches(mesh, &count));
  double *const memory = calloc(11 * count * ROOM + 1, sizeof *memory);
  double *cells[POSDIV_MHD_VARIABLES * MOST_PATCHES];
  double *faces[3 * MOST_PATCHES];
  for (int i = 0; i < 11 * count; ++i)
    *(i < 8 * count ? cells + i : faces + i - 8 * count) = memory + i * ROOM;
  scene_advance(&setup, mesh, state, 1);
  ASSERT_OK(posdiv_state_export(state, form, cells, NULL, faces, NULL));
  ASSERT_OK(posdiv_state_import(state, form, (const double *const *)cells, NULL,
                                (const double *const *)faces, NULL));
  if (count != 1)
    ASSERT_FAILS(
        posdiv_state_import_centered(state, form, (const double *const *)cells, NULL, NULL),
        POSDIV_ERROR_UNSUPPORTED, "posdiv_state_import_centered");
  const uint64_t checksum = client_checksum(state);
  free(memory);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

typedef struct {
  posdiv_form form;
  uint64_t checksum;
} expectation;

static void *compare_with_whole(void *given) {
  member *const self = given;
  const expectation *const expected = self->whole->context;
  ck_assert_uint_eq(reimported(self->whole->setup, patchwork_mesh(self), expected->form),
                    expected->checksum);
  return NULL;
}

/* The third rank has no patch. */
START_TEST(patches_match_the_whole_mesh) {
  static const scene setups[] = {
      {.dimension = 1, .degree = 3, .cells = {40}, .sides = "iw"},
      {.dimension = 2, .degree = 2, .cells = {13, 12}, .sides = "pppp", .beta = 1e-6},
      {.dimension = 2, .degree = 4, .cells = {13, 5}, .sides = "oomw", .beta = 1e-4},
      {.dimension = 3, .degree = 1, .cells = {5, 4, 3}, .sides = "iomwpp", .beta = 1e-4}};
  expectation expected = {_i % 3, reimported(setups[_i / 3], NULL, _i % 3)};
  patchwork whole = {setups[_i / 3], 3, 3, 2, .context = &expected};
  patchwork_run(&whole, compare_with_whole);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("import on patches", &tests);
  tcase_add_loop_test(tests, patches_match_the_whole_mesh, 0, 12);
  return suite;
}
