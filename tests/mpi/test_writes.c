/* The system calls by which ranks write a file: their size, and a failure of each in turn. */
#include "mpi/world.h"
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"

#include <errno.h>
#include <fcntl.h>
#include <posdiv/mpi.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { RANKS = 4 };

static _Thread_local struct {
  bool on;
  int calls;
  int failing_call; /* counted from 1 */
  double writes[2]; /* their number, and their bytes */
} watch;

static bool fails(void) {
  if (!watch.on || ++watch.calls != watch.failing_call)
    return false;
  errno = EDQUOT;
  return true;
}

static bool fails_on(int descriptor) {
  struct stat about;
  return watch.on && fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode) &&
         (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY && fails();
}

/* These stand in for the C library's. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): its names are reserved. */
ssize_t pwrite(int descriptor, const void *bytes, size_t count, off_t offset) {
  watch.writes[0] += watch.on;
  watch.writes[1] += watch.on ? (double)count : 0;
  return fails_on(descriptor) ? -1 : syscall(SYS_pwrite64, descriptor, bytes, count, offset);
}

int ftruncate(int descriptor, off_t size) {
  return fails_on(descriptor) ? -1 : (int)syscall(SYS_ftruncate, descriptor, size);
}

int fsync(int descriptor) {
  return fails_on(descriptor) ? -1 : 0;
}

int close(int descriptor) {
  const bool failed = fails_on(descriptor);
  return syscall(SYS_close, descriptor) != 0 || failed ? -1 : 0;
}

int rename(const char *from, const char *to) {
  return fails() ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static staged stage_world(scene setup, const int *ranks) {
  staged self = {.setup = setup};
  ASSERT_OK(posdiv_mesh_create_mpi(MPI_COMM_WORLD, ranks, setup.dimension, setup.cells,
                                   client_lower, client_upper, &self.mesh));
  self.state = scene_state(&setup, &self.mesh);
  return self;
}

static posdiv_status write_watched(const staged *run, bool snapshot, const char *path,
                                   int failing_call) {
  watch.calls = 0;
  watch.writes[0] = watch.writes[1] = 0;
  watch.failing_call = failing_call;
  watch.on = true;
  const posdiv_status status = snapshot ? posdiv_snapshot_write(run->state, path)
                                        : posdiv_checkpoint_write(run->state, path, "note");
  watch.on = false;
  return status;
}

static ino_t identity(const char *path) {
  struct stat about;
  ck_assert_int_eq(stat(path, &about), 0);
  return about.st_ino;
}

/* The checkpoint has several stripes, so that ranks besides the first write. */
START_TEST(a_failure_of_any_call_stops_all_and_keeps_the_old_file) {
  const path_name folder = shared_folder();
  const path_name path = scratch_path(&folder, "file.h5");
  staged run = stage_world((scene){.dimension = 2, .degree = 2, .cells = {70, 70}, .sides = "ppoo"},
                           (int[]){2, 2});
  const uint64_t checksum = client_checksum(run.state);
  ASSERT_OK(write_watched(&run, _i, path.text, 0));
  const ino_t old_file = identity(path.text);
  int calls[RANKS];
  MPI_Allgather(&watch.calls, 1, MPI_INT, calls, 1, MPI_INT, MPI_COMM_WORLD);
  ASSERT_OK(posdiv_state_set_time(run.state, 1));
  for (int rank = 0; rank < RANKS; ++rank) {
    ck_assert_int_ge(calls[rank], 2);
    for (int call = 1; call <= calls[rank]; ++call) {
      ASSERT_FAILS(write_watched(&run, _i, path.text, rank == world_rank() ? call : 0),
                   POSDIV_ERROR_IO, strerror(EDQUOT));
      ck_assert(identity(path.text) == old_file && scratch_count(&folder) == 1);
      MPI_Barrier(MPI_COMM_WORLD);
    }
  }
  if (_i == 0) {
    ASSERT_OK(posdiv_checkpoint_read(run.state, path.text));
    ck_assert_uint_eq(client_checksum(run.state), checksum);
  }
  unstage(&run);
  remove_shared(&folder);
}
END_TEST

/* The blocks are uneven and split the rows, and the checkpoint takes two passes. */
START_TEST(writes_are_large_and_give_the_file_of_one_process) {
  const path_name folder = shared_folder();
  const path_name paths[2] = {scratch_path(&folder, "split.h5"), scratch_path(&folder, "one.h5")};
  const scene setup = {.dimension = 2, .degree = 1, .cells = {231, 211}, .sides = "ppoo"};
  staged run = stage_world(setup, (int[]){2, 2});
  staged serial = world_rank() == 0 ? stage(setup) : run;
  for (int snapshot = 0; snapshot < 2; ++snapshot) {
    ASSERT_OK(write_watched(&run, snapshot, paths[0].text, 0));
    MPI_Allreduce(MPI_IN_PLACE, watch.writes, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    ck_assert_double_gt(watch.writes[1] / watch.writes[0], 1e5);
    if (world_rank() == 0) {
      ASSERT_OK(write_watched(&serial, snapshot, paths[1].text, 0));
      assert_same_bytes(paths[0].text, paths[1].text);
    }
  }
  if (world_rank() == 0)
    unstage(&serial);
  unstage(&run);
  remove_shared(&folder);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("writes", &tests);
  tcase_add_loop_test(tests, a_failure_of_any_call_stops_all_and_keeps_the_old_file, 0, 2);
  tcase_add_test(tests, writes_are_large_and_give_the_file_of_one_process);
  return suite;
}
