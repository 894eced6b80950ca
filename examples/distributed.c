/* A pressure pulse in 3D, split over MPI ranks. Any number of them gives the same checksum.
 *     mpicc distributed.c $(pkg-config --cflags --libs posdiv) && mpirun -n 2 ./a.out */
#include <inttypes.h>
#include <math.h>
#include <posdiv/mpi.h>
#include <posdiv/posdiv.h>
#include <stdio.h>

/* A collective call gives every rank the same status, so all of them leave together. */
#define TRY(call)                                                                                  \
  if (status == POSDIV_OK)                                                                         \
  status = (call)

/* Each rank is asked only about the points that it needs. */
static int pulse(void *context, double time, size_t count, const double *points, double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double radius = hypot(hypot(points[i], points[count + i]), points[2 * count + i]);
    values[POSDIV_DENSITY * count + i] = 1;
    values[POSDIV_FIELD_X * count + i] = 1;
    values[POSDIV_PRESSURE * count + i] = 0.1 + exp(-10 * radius * radius);
  }
  return 0;
}

static posdiv_status simulate(MPI_Comm communicator, uint64_t *checksum) {
  const int cells[3] = {12, 12, 12};
  const double lower[3] = {-1, -1, -1};
  const double upper[3] = {1, 1, 1};
  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  posdiv_operator *cdg = NULL;
  posdiv_limiter *positivity = NULL;
  posdiv_stepper *stepper = NULL;

  /* Only this first call differs from a serial program. NULL lets the library choose the split. */
  posdiv_status status = posdiv_mesh_create_mpi(communicator, NULL, 3, cells, lower, upper, &mesh);
  TRY(posdiv_state_create(mesh, 1, &state));
  TRY(posdiv_state_project(state, pulse, NULL, NULL));
  TRY(posdiv_operator_create(mesh, 1, &cdg));
  TRY(posdiv_limiter_create_positivity(cdg, &positivity));
  TRY(posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, &stepper));
  TRY(posdiv_stepper_add_limiter(stepper, positivity));
  TRY(posdiv_stepper_advance(stepper, state, 0.2));
  TRY(posdiv_state_checksum(state, checksum));

  posdiv_stepper_destroy(&stepper);
  posdiv_limiter_destroy(&positivity);
  posdiv_operator_destroy(&cdg);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return status;
}

int main(int argc, char **argv) {
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  uint64_t checksum = 0;
  const posdiv_status status = simulate(MPI_COMM_WORLD, &checksum);
  if (rank == 0 && status == POSDIV_OK)
    printf("checksum = %016" PRIx64 "\n", checksum);
  else if (rank == 0)
    (void)fprintf(stderr, "distributed: %s\n", posdiv_error_message());

  MPI_Finalize();
  return status == POSDIV_OK ? 0 : 1;
}
