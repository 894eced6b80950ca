#include "base/parallel.h"

#include "base/cores.h"
#include "base/failure.h"
#include "base/heap.h"
#include "base/launcher.h"

#include <posdiv/mesh.h>
#include <stdlib.h>

static int own_rank;

int parallel_rank(void) {
  return own_rank;
}

bool parallel_is_root(void) {
  return own_rank == 0;
}

bool parallel_any(bool holds) {
  return !parallel_all(!holds);
}

char *parallel_share(char *bytes, size_t *size) {
  if (!parallel_any(bytes != NULL))
    return NULL;
  parallel_broadcast(size, sizeof *size);
  char *shared = bytes ? bytes : allocate(*size + 1, 1);
  parallel_broadcast(shared, *size);
  return shared;
}

#ifdef PD_HAVE_MPI

#include <omp.h>
#include <posdiv/mpi.h>
#include <sched.h>
#include <stdio.h>

static bool launched;

static void share_cores(void) {
  enum { BOUND, ALLOWED };
  MPI_Comm node;
  int neighbours = 1;
  cpu_set_t cores[2] = {[BOUND] = cores_of_first_thread(), [ALLOWED] = cores_at_start()};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &neighbours);
  MPI_Allreduce(MPI_IN_PLACE, cores, (int)sizeof cores, MPI_BYTE, MPI_BOR, node);
  MPI_Comm_free(&node);
  const int share = CPU_COUNT(&cores[ALLOWED]) / neighbours;
  if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
    omp_set_num_threads(share > 1 ? share : 1);
  if (parallel_any(share >= 1 && CPU_COUNT(&cores[BOUND]) < neighbours) && parallel_is_root())
    (void)fputs("warning: OpenMP has bound several ranks to one core; have the launcher give each "
                "rank its own cores, or unset OMP_PROC_BIND and OMP_PLACES\n",
                stderr);
}

bool parallel_start(int *argc, char ***argv) {
  launch found;
  if (!launcher_examine(&found))
    return false;
  if (!found.wants_mpi)
    return true;
  int provided = 0;
  int size = 1;
  launcher_watch_begin();
  launched = MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided) == MPI_SUCCESS;
  launcher_watch_end();
  if (!launched)
    return FAIL("MPI did not start");
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (found.several && size == 1)
    return FAIL("%s shows that several processes were started, but MPI sees only this one; use "
                "the launcher of the MPI in this build, or srun's --mpi option, or set "
                "POSDIV_MPI=off to run them separately",
                found.variable);
  share_cores();
  return provided >= MPI_THREAD_FUNNELED || FAIL("this MPI does not allow threads");
}

void parallel_stop(void) {
  if (launched)
    MPI_Finalize();
}

void parallel_abort(int exit_status) {
  if (launched)
    MPI_Abort(MPI_COMM_WORLD, exit_status);
  exit(exit_status);
}

posdiv_status parallel_create_mesh(int dimension, const int *cells, const double *lower,
                                   const double *upper, posdiv_mesh **mesh) {
  if (launched)
    return posdiv_mesh_create_mpi(MPI_COMM_WORLD, NULL, dimension, cells, lower, upper, mesh);
  return posdiv_mesh_create(dimension, cells, lower, upper, mesh);
}

bool parallel_all(bool holds) {
  int everywhere = holds;
  if (launched)
    MPI_Allreduce(MPI_IN_PLACE, &everywhere, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
  return holds && everywhere;
}

int parallel_rank_of_largest(int value) {
  int value_and_rank[2] = {value, own_rank};
  if (launched)
    MPI_Allreduce(MPI_IN_PLACE, value_and_rank, 1, MPI_2INT, MPI_MAXLOC, MPI_COMM_WORLD);
  return value_and_rank[1];
}

double parallel_largest(double value) {
  if (launched)
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

void parallel_sum(double *values, size_t count) {
  if (launched)
    MPI_Reduce(own_rank == 0 ? MPI_IN_PLACE : values, own_rank == 0 ? values : NULL, (int)count,
               MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

void parallel_broadcast(void *bytes, size_t size) {
  if (launched)
    MPI_Bcast(bytes, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD);
}

#else

bool parallel_start(int *argc, char ***argv) {
  (void)argc;
  (void)argv;
  launch found;
  if (!launcher_examine(&found))
    return false;
  if (found.wants_mpi && found.several)
    return FAIL("this build has no MPI, so it cannot run on several ranks; set POSDIV_MPI=off to "
                "run them separately");
  return !found.forced || FAIL("POSDIV_MPI is on, but this build has no MPI");
}

void parallel_stop(void) {}

void parallel_abort(int exit_status) {
  exit(exit_status);
}

posdiv_status parallel_create_mesh(int dimension, const int *cells, const double *lower,
                                   const double *upper, posdiv_mesh **mesh) {
  return posdiv_mesh_create(dimension, cells, lower, upper, mesh);
}

bool parallel_all(bool holds) {
  return holds;
}

int parallel_rank_of_largest(int value) {
  (void)value;
  return 0;
}

double parallel_largest(double value) {
  return value;
}

void parallel_sum(double *values, size_t count) {
  (void)values;
  (void)count;
}

void parallel_broadcast(void *bytes, size_t size) {
  (void)bytes;
  (void)size;
}

#endif
