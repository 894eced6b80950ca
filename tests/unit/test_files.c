/* What all writers share: slabs, full disks, threads and the host's HDF5. And the series. */
#include "io/slabs.h"
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const scene SMALL = {.dimension = 2, .degree = 2, .cells = {6, 5}, .sides = "ppoo"};

START_TEST(slabs_are_bounded_and_cover_a_box_in_order) {
  const pd_box box = {{1, 1, 1}, {8, 6, 4}};
  const int slots = (int[]){1, 3, 7, 15, 35, 80, 200}[_i];
  const int depth = PD_SLAB_DOUBLES / slots;
  int next = 0;
  PD_FOR_SLABS (box, depth, slab) {
    ck_assert_uint_le(pd_box_count(&slab), slots);
    PD_FOR_BOX (slab, slot)
      ck_assert_int_eq(((slot[2] - 1) * 5 + slot[1] - 1) * 7 + slot[0] - 1, next++);
  }
  ck_assert_int_eq(next, 7 * 5 * 3);
}
END_TEST

/* The gas is asked while a snapshot is being filled, after its head has been written. */
static int gas_that_fills_the_disk(void *context, size_t count, const double *density,
                                   const double *energy, double *pressure, double *by_density,
                                   double *by_energy) {
  limit_file_size(600);
  return scene_gas(context, count, density, energy, pressure, by_density, by_energy);
}

enum { CHECKPOINT, SNAPSHOT, SERIES, KINDS, LATE = KINDS };

static posdiv_status write_kind(const staged *run, int kind, const char *path) {
  if (kind == SERIES)
    return posdiv_snapshot_write_series(run->mesh, path, 1, (const char *[]){"a.h5"}, client_upper);
  return kind == CHECKPOINT ? posdiv_checkpoint_write(run->state, path, "note")
                            : posdiv_snapshot_write(run->state, path);
}

/* In a process of its own, whose exit runs HDF5's clean-up. */
static void exit_after_full_disk(staged *run, int kind, size_t limit, const char *path) {
  int code = 0;
  if (kind == LATE)
    (void)posdiv_state_set_eos(run->state, gas_that_fills_the_disk, &code);
  else
    limit_file_size(limit);
  const posdiv_status status = write_kind(run, kind, path);
  limit_file_size(0);
  if (status != POSDIV_ERROR_IO || strstr(posdiv_error_message(), "File too large") == NULL)
    (void)fprintf(stderr, "status %d: %s", status, posdiv_error_message());
  unstage(run);
  exit(EXIT_SUCCESS);
}

START_TEST(a_full_disk_leaves_the_old_file_and_no_noise) {
  const int kind = _i / 2;
  const path_name folder = scratch_create();
  const path_name path = scratch_path(&folder, "file");
  const path_name copy = scratch_path(&folder, "copy");
  const path_name noise = scratch_path(&folder, "noise");
  staged run = stage(SMALL);
  ASSERT_OK(write_kind(&run, kind, path.text));
  ASSERT_OK(write_kind(&run, kind, copy.text));
  size_t size = 0;
  free(read_bytes(path.text, &size));
  ASSERT_OK(posdiv_state_set_time(run.state, 1));
  const pid_t child = fork();
  if (child == 0) {
    if (freopen(noise.text, "w", stderr) == NULL)
      _exit(EXIT_FAILURE);
    exit_after_full_disk(&run, kind, _i % 2 == 0 ? 1 : size - 1, path.text);
  }
  int ending = -1;
  ck_assert_int_eq(waitpid(child, &ending, 0), child);
  char *const printed = read_bytes(noise.text, &size);
  ck_assert_str_eq(printed, "");
  ck_assert_int_eq(ending, 0);
  assert_same_bytes(path.text, copy.text);
  ck_assert_int_eq(scratch_count(&folder), 3);
  free(printed);
  unstage(&run);
  scratch_remove(&folder);
}
END_TEST

static int gas_that_kills(void *context, size_t count, const double *density, const double *energy,
                          double *pressure, double *by_density, double *by_energy) {
  (void)raise(SIGKILL);
  return scene_gas(context, count, density, energy, pressure, by_density, by_energy);
}

/* Each leaves a temporary file and the link to it. */
START_TEST(killed_writers_do_not_pile_up_files) {
  const path_name folder = scratch_create();
  const path_name path = scratch_path(&folder, "file");
  char names[2][64] = {"", ""};
  staged run = stage(SMALL);
  for (int i = 0; i < 2; ++i) {
    const pid_t child = fork();
    if (child == 0) {
      (void)posdiv_mesh_set_threads(run.mesh, 1);
      (void)posdiv_state_set_eos(run.state, gas_that_kills, NULL);
      _exit(write_kind(&run, SNAPSHOT, path.text));
    }
    ck_assert_int_eq(waitpid(child, NULL, 0), child);
    ck_assert_int_eq(scratch_count(&folder), 2);
    ck_assert_int_gt(readlink(scratch_path(&folder, "file.tmp").text, names[i], 63), 0);
  }
  ck_assert_str_ne(names[0], names[1]);
  ASSERT_OK(write_kind(&run, SNAPSHOT, path.text));
  ck_assert_int_eq(scratch_count(&folder), 1);
  unstage(&run);
  scratch_remove(&folder);
}
END_TEST

static herr_t count_error(hid_t stack, void *count) {
  (void)stack;
  ++*(int *)count;
  return 0;
}

START_TEST(hdf5_is_left_as_the_host_set_it) {
  const path_name folder = scratch_create();
  const path_name path = scratch_path(&folder, "file");
  int errors = 0;
  H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
  staged run = stage(SMALL);
  write_bytes(scratch_path(&folder, "file.tmp").text, "of a killed run", 15);
  ASSERT_OK(write_kind(&run, CHECKPOINT, path.text));
  ASSERT_OK(posdiv_checkpoint_read(run.state, path.text));
  int code = 0;
  ASSERT_OK(posdiv_state_set_eos(run.state, gas_that_fills_the_disk, &code));
  const posdiv_status status = write_kind(&run, SNAPSHOT, path.text);
  limit_file_size(0);
  ck_assert_int_eq(status, POSDIV_ERROR_IO);
  ck_assert_int_eq(errors, 0);
  ck_assert_int_eq(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 0);
  ck_assert_int_lt(H5Fclose(H5I_INVALID_HID), 0);
  ck_assert_int_eq(errors, 1);
  ASSERT_OK(write_kind(&run, CHECKPOINT, path.text));
  ck_assert_int_eq(scratch_count(&folder), 1);
  unstage(&run);
  scratch_remove(&folder);
}
END_TEST

typedef struct {
  staged run;
  path_name path;
  int failures;
} worker;

static void *write_and_read(void *context) {
  worker *const self = context;
  for (int round = 0; round < 8; ++round) {
    self->failures += write_kind(&self->run, SNAPSHOT, self->path.text) != POSDIV_OK;
    self->failures += write_kind(&self->run, CHECKPOINT, self->path.text) != POSDIV_OK;
    self->failures += posdiv_checkpoint_read(self->run.state, self->path.text) != POSDIV_OK;
  }
  return NULL;
}

START_TEST(two_threads_use_files_at_once) {
  const path_name folder = scratch_create();
  worker workers[2] = {{stage(SMALL), scratch_path(&folder, "a"), 0},
                       {stage(scene_of_shape(14)), scratch_path(&folder, "b"), 0}};
  uint64_t before[2];
  pthread_t threads[2];
  for (int i = 0; i < 2; ++i) {
    before[i] = client_checksum(workers[i].run.state);
    ck_assert_int_eq(pthread_create(&threads[i], NULL, write_and_read, &workers[i]), 0);
  }
  for (int i = 0; i < 2; ++i) {
    ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
    ck_assert_int_eq(workers[i].failures, 0);
    ck_assert_uint_eq(client_checksum(workers[i].run.state), before[i]);
    unstage(&workers[i].run);
  }
  scratch_remove(&folder);
}
END_TEST

START_TEST(a_series_keeps_text_as_text) {
  enum { COUNT = 40 };
  const path_name folder = scratch_create();
  const path_name path = scratch_path(&folder, "series.xdmf");
  staged run = stage(SMALL);
  const char *names[COUNT];
  double times[COUNT];
  for (int i = 0; i < COUNT; ++i) {
    names[i] = " <a> & \"%s\" \xc3\xa9\xe2\x82\xac\xf0\x9f\x8c\x80.h5";
    times[i] = i + 0.1;
  }
  ASSERT_OK(posdiv_snapshot_write_series(run.mesh, path.text, COUNT, names, times));
  const char *const refused[] = {
      "a:b",      "a|b",          "a\nb",         "\xe9.h5",          "\x80",
      "\xc0\xaf", "\xed\xa0\x80", "\xef\xbf\xbf", "\xf4\x90\x80\x80", "\xe2\x82",
      ""};
  for (size_t i = 0; i < sizeof refused / sizeof *refused; ++i) {
    names[1] = refused[i];
    ASSERT_FAILS(posdiv_snapshot_write_series(run.mesh, path.text, COUNT, names, times),
                 POSDIV_ERROR_ARGUMENT, "snapshots[1]");
  }
  times[0] = NAN;
  ASSERT_FAILS(posdiv_snapshot_write_series(run.mesh, path.text, 1, names, times),
               POSDIV_ERROR_ARGUMENT, "times[0]");
  size_t size = 0;
  char *const text = read_bytes(path.text, &size);
  ck_assert_ptr_nonnull(strstr(text, ">./ &#60;a&#62; &#38; &#34;%s&#34; \xc3\xa9"));
  ck_assert_ptr_nonnull(strstr(text, "<Time Value=\"39.100000000000001\"/>"));
  ck_assert_str_eq(text + size - 8, "</Xdmf>\n");
  free(text);
  unstage(&run);
  scratch_remove(&folder);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("files", &tests);
  tcase_add_loop_test(tests, slabs_are_bounded_and_cover_a_box_in_order, 0, 7);
  tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file_and_no_noise, 0, 2 * KINDS + 1);
  tcase_add_test(tests, killed_writers_do_not_pile_up_files);
  tcase_add_test(tests, hdf5_is_left_as_the_host_set_it);
  tcase_add_test(tests, two_threads_use_files_at_once);
  tcase_add_test(tests, a_series_keeps_text_as_text);
  return suite;
}
