/* Subcells, and starts from other meshes and from centred fields, do not depend on the ranks. */
#include "mpi/world.h"
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <posdiv/mpi.h>

static staged stage_on_all(scene setup) {
  staged self = {.setup = setup};
  ASSERT_OK(posdiv_mesh_create_mpi(MPI_COMM_WORLD, NULL, setup.dimension, setup.cells, client_lower,
                                   client_upper, &self.mesh));
  self.state = scene_state(&setup, &self.mesh);
  return self;
}

/* The last source has too few cells to be split. */
static const struct {
  scene source;
  int degree;
  int cells[3];
} CASES[] = {
    {{.dimension = 1, .degree = 3, .cells = {23}, .sides = "ow", .beta = 1e-4}, 2, {9}},
    {{.dimension = 2, .degree = 2, .cells = {13, 12}, .sides = "ppoo", .beta = 1e-6}, 3, {19, 7}},
    {{.dimension = 3, .degree = 1, .cells = {4, 3, 5}, .sides = "iomwpp"}, 2, {3, 6, 4}},
    {{.dimension = 2, .degree = 2, .cells = {1, 3}, .sides = "pppp"}, 1, {6, 8}}};

START_TEST(starts_do_not_depend_on_the_split) {
  const path_name folder = shared_folder();
  const path_name path = scratch_path(&folder, "start.h5");
  scene setup = CASES[_i].source;
  staged whole = stage(setup);
  staged source = _i < 3 ? stage_on_all(setup) : stage(setup);
  scene_advance(&setup, whole.mesh, whole.state, 1);
  scene_advance(&setup, source.mesh, source.state, 1);
  setup.degree = CASES[_i].degree;
  memcpy(setup.cells, CASES[_i].cells, sizeof setup.cells);
  staged serial = stage(setup);
  staged split = stage_on_all(setup);
  ASSERT_OK(posdiv_state_resample(serial.state, whole.state));
  ASSERT_OK(posdiv_state_resample(split.state, source.state));
  scene_advance(&setup, serial.mesh, serial.state, 1);
  scene_advance(&setup, split.mesh, split.state, 1);
  ck_assert_uint_eq(client_checksum(split.state), client_checksum(serial.state));
  ASSERT_FAILS(posdiv_state_resample(serial.state, split.state), POSDIV_ERROR_ARGUMENT,
               "other ranks");
  for (int subcells = 0; subcells < 3; ++subcells) {
    if (_i < 3 || world_rank() == 0)
      ASSERT_OK(subcells == 0
                    ? posdiv_checkpoint_write(source.state, path.text, NULL)
                    : posdiv_snapshot_write_subcells(source.state, path.text, subcells, 0));
    MPI_Barrier(MPI_COMM_WORLD);
    double change[2] = {-1, -2};
    ASSERT_OK(posdiv_state_load(serial.state, path.text, &change[0]));
    ASSERT_OK(posdiv_state_load(split.state, path.text, &change[1]));
    ck_assert_uint_eq(client_checksum(split.state), client_checksum(serial.state));
    ck_assert_double_eq(change[0], change[1]);
  }
  unstage(&whole);
  unstage(&source);
  unstage(&serial);
  unstage(&split);
  remove_shared(&folder);
}
END_TEST

START_TEST(snapshots_of_subcells_do_not_either) {
  const path_name folder = shared_folder();
  const path_name paths[2] = {scratch_path(&folder, "split.h5"),
                              scratch_path(&folder, "serial.h5")};
  staged runs[2] = {stage_on_all(CASES[_i].source), stage(CASES[_i].source)};
  for (int i = 0; i < (world_rank() == 0 ? 2 : 1); ++i)
    ASSERT_OK(posdiv_snapshot_write_subcells(runs[i].state, paths[i].text, 3,
                                             POSDIV_SNAPSHOT_CURRENT + POSDIV_SNAPSHOT_VORTICITY));
  if (world_rank() == 0)
    assert_same_bytes(paths[0].text, paths[1].text);
  unstage(&runs[0]);
  unstage(&runs[1]);
  remove_shared(&folder);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("starts", &tests);
  tcase_add_loop_test(tests, starts_do_not_depend_on_the_split, 0, 4);
  tcase_add_loop_test(tests, snapshots_of_subcells_do_not_either, 0, 3);
  return suite;
}
