/* Times whole steps of the default scheme on an Orszag-Tang flow, and prints one JSON object.
 * Usage: stage_cost DIMENSION DEGREE CELLS_PER_AXIS STEPS [PATCHES_PER_AXIS] */
#include <posdiv/posdiv.h>
#ifdef PD_HAVE_MPI
#include <posdiv/mpi.h>
#endif

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

/* What this rank has asked of MPI, counted through its profiling interface. */
static struct {
  double bytes;
  double messages;
  double reductions;
} traffic;

#ifdef PD_HAVE_MPI
/* NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name) */
int MPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,
              MPI_Request *request) {
  traffic.bytes += (double)count * sizeof(double);
  traffic.messages += 1;
  return PMPI_Isend(buffer, count, type, peer, tag, comm, request);
}

int MPI_Allreduce(const void *given, void *result, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  traffic.reductions += 1;
  return PMPI_Allreduce(given, result, count, type, operation, comm);
}
/* NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name) */
#endif

static void check(posdiv_status status) {
  if (status != POSDIV_OK) {
    (void)fprintf(stderr, "stage_cost: %s\n", posdiv_error_message());
    exit(1);
  }
}

static int orszag_tang(void *context, double time, size_t count, const double *points,
                       double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double x = points[i];
    const double y = points[count + i];
    const double z = points[2 * count + i];
    values[POSDIV_DENSITY * count + i] = 25.0 / 9;
    values[POSDIV_VELOCITY_X * count + i] = -sin(y) * (1 + 0.2 * sin(z));
    values[POSDIV_VELOCITY_Y * count + i] = sin(x) * (1 + 0.2 * sin(z));
    values[POSDIV_VELOCITY_Z * count + i] = 0.2 * sin(z);
    values[POSDIV_FIELD_X * count + i] = -sin(y);
    values[POSDIV_FIELD_Y * count + i] = sin(2 * x);
    values[POSDIV_PRESSURE * count + i] = 5.0 / 3;
  }
  return 0;
}

static posdiv_mesh *make_mesh(int dimension, int side) {
  const int cells[3] = {side, side, side};
  const double lower[3] = {0, 0, 0};
  const double upper[3] = {2 * M_PI, 2 * M_PI, 2 * M_PI};
  posdiv_mesh *mesh = NULL;
#ifdef PD_HAVE_MPI
  if (getenv("OMPI_COMM_WORLD_SIZE") != NULL) {
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    check(posdiv_mesh_create_mpi(MPI_COMM_WORLD, NULL, dimension, cells, lower, upper, &mesh));
    return mesh;
  }
#endif
  check(posdiv_mesh_create(dimension, cells, lower, upper, &mesh));
  return mesh;
}

enum { MAX_CUTS = 8 };

static void cut_into_patches(posdiv_mesh *mesh, int dimension, int side, int cuts) {
  static int first[MAX_CUTS * MAX_CUTS * MAX_CUTS][3];
  static int cells[MAX_CUTS * MAX_CUTS * MAX_CUTS][3];
  const int count = (int)pow(cuts, dimension);
  for (int p = 0; p < count; ++p) {
    for (int d = 0, rest = p; d < dimension; ++d, rest /= cuts) {
      first[p][d] = side * (rest % cuts) / cuts;
      cells[p][d] = side * (rest % cuts + 1) / cuts - first[p][d];
    }
  }
  check(posdiv_mesh_set_patches(mesh, count, first[0], cells[0], NULL));
}

/* The best of three, of the fluid and the field. All patches have the same arrays. */
static double seconds_per_increment(posdiv_state *state, int dimension, int side) {
  enum { MOST = MAX_CUTS * MAX_CUTS * MAX_CUTS };
  static const double *cells[MOST][POSDIV_MHD_VARIABLES];
  static const double *edges[MOST][3];
  const size_t count = (size_t)pow(side + 1, dimension);
  double *const values = malloc((POSDIV_MHD_VARIABLES + 3) * count * sizeof *values);
  double least = INFINITY;
  if (values == NULL)
    return least;
  for (size_t i = 0; i < (POSDIV_MHD_VARIABLES + 3) * count; ++i)
    values[i] = 1e-9;
  for (int p = 0; p < MOST; ++p) {
    for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
      if (v < POSDIV_FIELD_X || v >= POSDIV_FIELD_X + dimension)
        cells[p][v] = values + (size_t)v * count;
    for (int c = dimension == 3 ? 0 : 2; c < 3 && dimension > 1; ++c)
      edges[p][c] = values + (size_t)(POSDIV_MHD_VARIABLES + c) * count;
  }
  for (int round = 0; round < 3; ++round) {
    const double start = omp_get_wtime();
    check(posdiv_state_add(state, cells[0], NULL, edges[0], NULL));
    least = fmin(least, omp_get_wtime() - start);
  }
  free(values);
  return least;
}

static posdiv_stepper *make_stepper(posdiv_mesh *mesh, int degree) {
  posdiv_operator *cdg = NULL;
  posdiv_limiter *limiters[2] = {NULL, NULL};
  posdiv_stepper *stepper = NULL;
  check(posdiv_operator_create(mesh, degree, &cdg));
  check(posdiv_limiter_create_cos(cdg, &limiters[0]));
  check(posdiv_limiter_create_positivity(cdg, &limiters[1]));
  check(posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, &stepper));
  for (int i = 0; i < 2; ++i) {
    check(posdiv_stepper_add_limiter(stepper, limiters[i]));
    posdiv_limiter_destroy(&limiters[i]);
  }
  posdiv_operator_destroy(&cdg);
  return stepper;
}

static double seconds_per_stage(posdiv_stepper *stepper, posdiv_state *state) {
  double before = 0;
  double after = 0;
  check(posdiv_state_measure(state, POSDIV_STAGES, &before));
  const double start = omp_get_wtime();
  check(posdiv_stepper_step_towards(stepper, state, 1e9));
  const double seconds = omp_get_wtime() - start;
  check(posdiv_state_measure(state, POSDIV_STAGES, &after));
  return seconds / (after - before);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv) {
  enum { MAX_STEPS = 10000 };
  static double seconds[MAX_STEPS];
  int given[5] = {0};
  for (int i = 0; i < 5 && i + 1 < argc; ++i)
    given[i] = (int)strtol(argv[i + 1], NULL, 10);
  const int steps = given[3];
  if (steps < 1 || steps > MAX_STEPS || given[4] > MAX_CUTS) {
    (void)fprintf(stderr,
                  "usage: stage_cost DIMENSION DEGREE CELLS_PER_AXIS STEPS [PATCHES_PER_AXIS]\n");
    return 2;
  }
  posdiv_mesh *mesh = make_mesh(given[0], given[2]);
  if (given[4] > 1)
    cut_into_patches(mesh, given[0], given[2], given[4]);
  posdiv_state *state = NULL;
  check(posdiv_state_create(mesh, given[1], &state));
  check(posdiv_state_project(state, orszag_tang, NULL, NULL));
  posdiv_stepper *stepper = make_stepper(mesh, given[1]);
  (void)seconds_per_stage(stepper, state); /* first touches the registers */
  double stages[2] = {0, 0};
  traffic.bytes = traffic.messages = traffic.reductions = 0;
  check(posdiv_state_measure(state, POSDIV_STAGES, &stages[0]));
  for (int i = 0; i < steps; ++i)
    seconds[i] = seconds_per_stage(stepper, state);
  check(posdiv_state_measure(state, POSDIV_STAGES, &stages[1]));
  const double taken = stages[1] - stages[0];
  qsort(seconds, (size_t)steps, sizeof seconds[0], ascending);

  int rank = 0;
  int ranks = 0;
  int threads = 0;
  const char *isa = NULL;
  struct rusage usage;
  check(posdiv_mesh_get_parallelism(mesh, &rank, &ranks, &threads));
  check(posdiv_mesh_get_isa(mesh, &isa));
  getrusage(RUSAGE_SELF, &usage);
  const double cells = pow(given[2], given[0]);
  const double each_stage[3] = {traffic.bytes / taken, traffic.messages / taken,
                                traffic.reductions / taken};
  const double increment = seconds_per_increment(state, given[0], given[2]);
  if (rank == 0)
    printf("{\"isa\": \"%s\", \"threads\": %d, \"ranks\": %d, \"median_ns\": %.1f, \"least_ns\": "
           "%.1f, \"bytes_per_cell\": %.0f, \"halo_bytes\": %.0f, \"messages\": %.2f, "
           "\"reductions\": %.2f, \"increment_ns\": %.1f}\n",
           isa, threads, ranks, 1e9 * seconds[steps / 2] / cells, 1e9 * seconds[0] / cells,
           1024.0 * (double)usage.ru_maxrss / cells, each_stage[0], each_stage[1], each_stage[2],
           1e9 * increment / cells);
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
#ifdef PD_HAVE_MPI
  int started = 0;
  MPI_Initialized(&started);
  if (started)
    MPI_Finalize();
#endif
  return 0;
}
