/* Runs a suite on every rank. */
#include "mpi/world.h"
#include "support/harness.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int world_rank(void) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

path_name shared_folder(void) {
  path_name folder = world_rank() == 0 ? scratch_create() : (path_name){""};
  MPI_Bcast(&folder, sizeof folder, MPI_BYTE, 0, MPI_COMM_WORLD);
  return folder;
}

void remove_shared(const path_name *folder) {
  MPI_Barrier(MPI_COMM_WORLD);
  if (world_rank() == 0)
    scratch_remove(folder);
}

/* A rank whose assertion failed has left its test early, so the others may wait for it forever. */
static void abort_unless_all_finish(MPI_Request *request) {
  enum { PATIENCE_MS = 10000 };
  const struct timespec millisecond = {.tv_nsec = 1000000};
  int finished = 0;
  for (int waited = 0; waited < PATIENCE_MS && !finished; ++waited) {
    (void)nanosleep(&millisecond, NULL);
    MPI_Test(request, &finished, MPI_STATUS_IGNORE);
  }
  if (!finished)
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

int main(int argc, char **argv) {
  int provided = 0;
  int rank = 0;
  MPI_Comm tally = MPI_COMM_NULL;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &tally);
  MPI_Comm_rank(tally, &rank);

  int ran = 0;
  int failed = 0;
  run_suite(CK_NOFORK, &ran, &failed);
  (void)fflush(stdout);

  int most_failed = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(&failed, &most_failed, 1, MPI_INT, MPI_MAX, tally, &request);
  if (failed > 0)
    abort_unless_all_finish(&request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Comm_free(&tally);
  MPI_Finalize();
  return rank == 0 ? report_counts(ran, most_failed) : EXIT_SUCCESS;
}
