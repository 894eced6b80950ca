/* What a mesh asks of its communicator and its node, and MPI calls that return errors. */
#include "support/client.h"
#include "support/harness.h"

#include "block/layout.h"
#include "core/pools.h"

#include <math.h>
#include <posdiv/mpi.h>
#include <stdlib.h>

/* The calls on a mesh's communicator that still succeed; if negative, all do. */
static int calls_left = -1;

static bool refuses(void) {
  return calls_left >= 0 && calls_left-- == 0;
}

/* MPI's profiling interface lets these stand in for the real calls. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own. */
int MPI_Allreduce(const void *sent, void *received, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  return refuses() ? MPI_ERR_OTHER : PMPI_Allreduce(sent, received, count, type, operation, comm);
}

int MPI_Isend(const void *sent, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,
              MPI_Request *request) {
  return refuses() ? MPI_ERR_OTHER : PMPI_Isend(sent, count, type, peer, tag, comm, request);
}

int MPI_Irecv(void *received, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,
              MPI_Request *request) {
  return refuses() ? MPI_ERR_OTHER : PMPI_Irecv(received, count, type, peer, tag, comm, request);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static posdiv_mesh *world_mesh(const int *ranks, int dimension, const int *cells) {
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create_mpi(MPI_COMM_WORLD, ranks, dimension, cells, client_lower,
                                   client_upper, &mesh));
  return mesh;
}

START_TEST(an_intercommunicator_is_refused) {
  int rank = 0;
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm bridge = MPI_COMM_NULL;
  posdiv_mesh *mesh = NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - rank % 2, 0, &bridge);
  ASSERT_FAILS(
      posdiv_mesh_create_mpi(bridge, NULL, 2, client_cells, client_lower, client_upper, &mesh),
      POSDIV_ERROR_ARGUMENT, "intercommunicator");
  MPI_Comm_free(&bridge);
  MPI_Comm_free(&half);
}
END_TEST

static posdiv_status take_a_step(const client *run) {
  return posdiv_stepper_step(run->stepper, run->state, 1e-4);
}

static posdiv_status project(const client *run) {
  return posdiv_state_project(run->state, client_flow, client_potential, NULL);
}

static posdiv_status find_errors(const client *run) {
  return posdiv_state_errors(run->state, client_flow, NULL, (double[4 * POSDIV_MHD_VARIABLES]){0});
}

static posdiv_status find_mass(const client *run) {
  return posdiv_state_measure(run->state, POSDIV_TOTAL_MASS, &(double){0});
}

static posdiv_status find_checksum(const client *run) {
  return posdiv_state_checksum(run->state, &(uint64_t){0});
}

static posdiv_status find_theorem_step(const client *run) {
  return posdiv_operator_theorem_step(run->cdg, run->state, 1, &(double){0});
}

static posdiv_status (*const CALLS[])(const client *run) = {
    take_a_step, project, find_errors, find_mass, find_checksum, find_theorem_step};

/* Tells whether the call came as far as the MPI call that fails. All ranks fail at the same one. */
static bool fails_at(posdiv_status (*call)(const client *run), int good_calls) {
  client run = {.mesh = world_mesh(NULL, 1, (int[]){8})};
  client_assemble(&run, 1);
  calls_left = good_calls;
  const posdiv_status status = call(&run);
  const bool reached = calls_left < 0;
  calls_left = -1;
  MPI_Barrier(MPI_COMM_WORLD);
  if (reached)
    ASSERT_FAILS(take_a_step(&run), POSDIV_ERROR_IO, "failed on rank");
  ck_assert_int_eq(status, reached ? POSDIV_ERROR_IO : POSDIV_OK);
  client_destroy(&run);
  return reached;
}

START_TEST(an_error_of_mpi_is_reported) {
  int good_calls = 0;
  while (fails_at(CALLS[_i], good_calls))
    ++good_calls;
  ck_assert_int_gt(good_calls, 0);
}
END_TEST

START_TEST(long_and_empty_messages_pass_round_a_ring) {
  enum { STEP = 700000 };
  posdiv_mesh *mesh = world_mesh(NULL, 1, (int[]){8});
  const int rank = mesh->comm.rank;
  const int from = (rank + 3) % 4;
  const size_t sent = (size_t)rank * STEP;
  const size_t received = (size_t)from * STEP;
  double *const values = calloc(sent + received, sizeof(double));
  for (size_t i = 0; i < sent; ++i)
    values[i] = (double)i + rank;
  ASSERT_OK(
      pd_comm_trade(&mesh->comm, (rank + 1) % 4, values, sent, from, values + sent, received));
  size_t wrong = 0;
  for (size_t i = 0; i < received; ++i)
    wrong += values[sent + i] != (double)i + from;
  free(values);
  ck_assert_uint_eq(wrong, 0);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

START_TEST(a_halo_past_the_range_of_int_is_refused) {
  posdiv_mesh *mesh = world_mesh((int[]){4, 1, 1}, 3, (int[]){4, 6000, 6000});
  posdiv_state *state = NULL;
  ASSERT_FAILS(posdiv_state_create(mesh, 2, &state), POSDIV_ERROR_UNSUPPORTED, "halo along x");
  posdiv_mesh_destroy(&mesh);
}
END_TEST

/* An operator makes the check without taking the memory. */
START_TEST(ranks_share_the_memory_of_their_node) {
  const double bytes_a_cell = 2.0 * 3 * PD_BUNDLE_SIZE(3, 1) * sizeof(double); /* grids, copies */
  const int side = (int)cbrt((_i == 0 ? 0.7 : 1.5) * pd_memory_limit("") / bytes_a_cell);
  posdiv_mesh *mesh = world_mesh(NULL, 3, (int[]){side, side, side});
  posdiv_operator *cdg = NULL;
  if (_i == 0)
    ASSERT_OK(posdiv_operator_create(mesh, 1, &cdg));
  else
    ASSERT_FAILS(posdiv_operator_create(mesh, 1, &cdg), POSDIV_ERROR_MEMORY, "for 4 ranks");
  posdiv_operator_destroy(&cdg);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("communicator", &tests);
  tcase_add_test(tests, an_intercommunicator_is_refused);
  tcase_add_loop_test(tests, an_error_of_mpi_is_reported, 0, sizeof CALLS / sizeof *CALLS);
  tcase_add_test(tests, long_and_empty_messages_pass_round_a_ring);
  tcase_add_test(tests, a_halo_past_the_range_of_int_is_refused);
  tcase_add_loop_test(tests, ranks_share_the_memory_of_their_node, 0, 2);
  return suite;
}
