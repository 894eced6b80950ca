/* Checkpoints: exact restarts, the note, mismatches and damage. */
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"
#include "support/scratch.h"
#include "support/shapes.h"

#include <hdf5.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static path_name folder;
static path_name path;

static void make_folder(void) {
  folder = scratch_create();
  path = scratch_path(&folder, "checkpoint.h5");
}

static void remove_folder(void) {
  scratch_remove(&folder);
}

static const scene SMALL = {.dimension = 2, .degree = 1, .cells = {3, 2}, .sides = "ppwo"};

static staged read_as(scene setup, posdiv_status *status) {
  staged run = {.setup = setup};
  run.state = scene_empty_state(&setup, &run.mesh);
  *status = posdiv_checkpoint_read(run.state, path.text);
  return run;
}

static void assert_exact_restart(scene setup, int steps) {
  staged run = stage(setup);
  scene_advance(&setup, run.mesh, run.state, steps);
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  posdiv_status status = POSDIV_OK;
  staged restarted = read_as(setup, &status);
  ASSERT_OK(status);
  assert_same_run(run.state, restarted.state);
  scene_advance(&setup, run.mesh, run.state, steps);
  scene_advance(&setup, restarted.mesh, restarted.state, steps);
  assert_same_run(run.state, restarted.state);
  ck_assert_int_eq(scratch_count(&folder), 1);
  unstage(&restarted);
  unstage(&run);
}

START_TEST(restarts_are_exact) {
  scene setup = scene_of_shape(_i);
  setup.beta = 1e-5;
  assert_exact_restart(setup, 1);
}
END_TEST

/* A periodic axis of one cell; then slabs that end within a row, a plane and a block. */
START_TEST(odd_sizes_restart_exactly) {
  static const scene setups[] = {
      {.dimension = 3, .degree = 2, .cells = {1, 3, 1}, .sides = "pppppp"},
      {.dimension = 1, .degree = 7, .cells = {4200}, .sides = "oo"},
      {.dimension = 2, .degree = 7, .cells = {31, 30}, .sides = "ppoo"},
      {.dimension = 3, .degree = 3, .cells = {12, 12, 11}, .sides = "oooooo"}};
  assert_exact_restart(setups[_i], _i == 0 ? 2 : 0);
}
END_TEST

START_TEST(the_note_comes_back) {
  enum { LONG = 200000 };
  char *const note = calloc(LONG + 1, 1);
  char *const back = malloc(LONG + 1);
  for (int i = 0; i < (_i == 0 ? 0 : LONG); ++i)
    note[i] = (char)(1 + i % 255);
  staged run = stage(SMALL);
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, _i == 0 ? NULL : note));
  size_t length = 1;
  ASSERT_OK(posdiv_checkpoint_read_note(path.text, NULL, 0, &length));
  ck_assert_uint_eq(length, strlen(note));
  ASSERT_FAILS(posdiv_checkpoint_read_note(path.text, back, length, &length), POSDIV_ERROR_ARGUMENT,
               "capacity");
  ASSERT_OK(posdiv_checkpoint_read_note(path.text, back, length + 1, &length));
  ck_assert(strcmp(back, note) == 0);
  unstage(&run);
  free(back);
  free(note);
}
END_TEST

START_TEST(a_mismatch_is_named) {
  static const struct {
    scene setup;
    const char *text;
  } others[] = {
      {{.dimension = 1, .degree = 1, .cells = {3}, .sides = "pp"}, "dimension 2"},
      {{.dimension = 2, .degree = 1, .cells = {3, 3}, .sides = "ppwo"}, "2 cells along y"},
      {{.dimension = 2, .degree = 1, .cells = {3, 2}, .sides = "ppmo"}, "is a wall"},
      {{.dimension = 2, .degree = 2, .cells = {3, 2}, .sides = "ppwo"}, "degree 1"},
      {{.dimension = 2, .degree = 1, .cells = {3, 2}, .sides = "ppwo"}, "y runs from 0 to 1"}};
  staged run = stage(SMALL);
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  unstage(&run);
  const scene *const other = &others[_i].setup;
  ASSERT_OK(posdiv_mesh_create(other->dimension, other->cells, client_lower,
                               (double[]){1, _i == 4 ? 2 : 1}, &run.mesh));
  run.state = scene_empty_state(other, &run.mesh);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_ARGUMENT,
               others[_i].text);
  unstage(&run);
}
END_TEST

START_TEST(the_gas_is_the_files_or_the_hosts) {
  staged run = stage(SMALL);
  posdiv_state *other = NULL;
  int code = 0;
  ASSERT_OK(posdiv_state_create(run.mesh, SMALL.degree, &other));
  ASSERT_OK(posdiv_state_set_eos(other, scene_gas, &code));
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  ASSERT_OK(posdiv_checkpoint_read(other, path.text));
  code = 1;
  scene_advance(&SMALL, run.mesh, other, 1);

  code = 0;
  ASSERT_OK(posdiv_state_set_eos(run.state, scene_gas, &code));
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  ASSERT_FAILS(posdiv_checkpoint_read(other, path.text), POSDIV_ERROR_ARGUMENT, "set_eos");
  ASSERT_OK(posdiv_state_set_eos(other, scene_gas, &code));
  ASSERT_OK(posdiv_checkpoint_read(other, path.text));
  scene_advance(&SMALL, run.mesh, run.state, 1);
  scene_advance(&SMALL, run.mesh, other, 1);
  assert_same_run(run.state, other);
  posdiv_state_destroy(&other);
  unstage(&run);
}
END_TEST

/* Changes an attribute, as a tool would. That drops the seal. */
static void rewrite(const char *object, const char *name, int value) {
  const hid_t id = H5Fopen(path.text, H5F_ACC_RDWR, H5P_DEFAULT);
  const hid_t owner = H5Oopen(id, object, H5P_DEFAULT);
  const hid_t attribute = H5Aopen(owner, name, H5P_DEFAULT);
  ck_assert_int_ge(H5Awrite(attribute, H5T_NATIVE_INT, &value), 0);
  ck_assert(H5Aclose(attribute) >= 0 && H5Oclose(owner) >= 0 && H5Fclose(id) >= 0);
}

START_TEST(newer_impossible_and_changed_files_are_refused) {
  static const struct {
    const char *object;
    const char *name;
    int value;
    const char *text;
  } edits[] = {{"/", "format_version", 3, "format version 3"},
               {"mesh", "dimension", 4, "impossible"},
               {"gas", "gamma", 1, "impossible"},
               {"record", "boldness", 0, "impossible"},
               {"/", "time", 7, "changed or damaged"},
               {"gas", "gamma", 2, "changed or damaged"},
               {"outside", "time", 7, "changed or damaged"},
               {"dual/energy", "checksum", 5, "checksum of /dual/energy"}};
  staged run = stage(SMALL);
  scene_advance(&SMALL, run.mesh, run.state, 1);
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  rewrite(edits[_i].object, edits[_i].name, edits[_i].value);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_FORMAT, edits[_i].text);
  unstage(&run);
}
END_TEST

START_TEST(other_files_are_refused) {
  staged run = stage(SMALL);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_IO, "No such file");
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, folder.text), POSDIV_ERROR_IO, "not a regular");
  ck_assert_int_eq(mkfifo(path.text, 0600), 0);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_IO, "not a regular");
  ASSERT_FAILS(posdiv_checkpoint_write(run.state, path.text, NULL), POSDIV_ERROR_IO,
               "not a regular");
  write_bytes(path.text, "", 0);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_FORMAT, "truncated");
  ASSERT_OK(posdiv_snapshot_write(run.state, path.text));
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_FORMAT,
               "not a checkpoint");
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("checkpoint", &tests);
  tcase_add_checked_fixture(tests, make_folder, remove_folder);
  tcase_add_loop_test(tests, restarts_are_exact, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, odd_sizes_restart_exactly, 0, 4);
  tcase_add_loop_test(tests, the_note_comes_back, 0, 2);
  tcase_add_loop_test(tests, a_mismatch_is_named, 0, 5);
  tcase_add_test(tests, the_gas_is_the_files_or_the_hosts);
  tcase_add_loop_test(tests, newer_impossible_and_changed_files_are_refused, 0, 8);
  tcase_add_test(tests, other_files_are_refused);
  return suite;
}
