#include "mesh/comm.h"

#include "core/error.h"

#ifdef PD_HAVE_MPI

#include "core/pools.h"

#include <limits.h>

posdiv_status pd_mpi_failure(const pd_comm *comm) {
  char cause[MPI_MAX_ERROR_STRING] = "unknown error";
  int length = 0;
  (void)MPI_Error_string(comm->failed_code, cause, &length);
  return PD_FAIL(POSDIV_ERROR_IO, "%s failed on rank %d: %s", comm->failed_call, comm->rank, cause);
}

static posdiv_status count_sharers(pd_comm *comm, MPI_Comm node, const pd_pools *pools,
                                   int *sharers) {
  int size = 0;
  PD_TRY(PD_MPI(comm, MPI_Comm_size, node, &size));
  for (int rank = 0; rank < size; ++rank) {
    pd_pools theirs = *pools;
    PD_TRY(PD_MPI(comm, MPI_Bcast, &theirs, sizeof theirs, MPI_BYTE, rank, node));
    for (int i = 0; i < pools->count; ++i) {
      bool shared = false;
      for (int j = 0; j < theirs.count; ++j)
        shared = shared || theirs.identity[j] == pools->identity[i];
      sharers[i] += shared;
    }
  }
  return POSDIV_OK;
}

/* A batch system may limit the memory of each rank, of all on a node, or both. */
static posdiv_status share_memory(pd_comm *comm) {
  const pd_pools pools = pd_memory_pools("");
  int sharers[PD_MAX_POOLS] = {0};
  MPI_Comm node = MPI_COMM_NULL;
  PD_TRY(PD_MPI(comm, MPI_Comm_split_type, comm->handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                &node));
  const posdiv_status status = count_sharers(comm, node, &pools, sharers);
  (void)MPI_Comm_free(&node);
  for (int i = 0; i < pools.count; ++i) {
    if (i == 0 || pools.bytes[i] * comm->memory_sharers < comm->memory * sharers[i]) {
      comm->memory = pools.bytes[i];
      comm->memory_sharers = sharers[i];
    }
  }
  return status;
}

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm) {
  int started = 0;
  int finished = 0;
  int joins_groups = 0;
  *comm = (pd_comm){.distributed = true};
  PD_TRY(PD_MPI(comm, MPI_Initialized, &started));
  PD_TRY(PD_MPI(comm, MPI_Finalized, &finished));
  PD_REQUIRE(started && !finished, "a distributed mesh needs MPI to be initialised");
  MPI_Comm host = MPI_Comm_f2c((MPI_Fint)fortran_handle);
  PD_REQUIRE(host != MPI_COMM_NULL && host != (MPI_Comm)0 &&
                 MPI_Comm_test_inter(host, &joins_groups) == MPI_SUCCESS,
             "the communicator is null or invalid");
  PD_REQUIRE(!joins_groups, "the communicator is an intercommunicator; a mesh needs one group of "
                            "ranks, which MPI_Intercomm_merge can make");
  PD_TRY(PD_MPI(comm, MPI_Comm_rank, host, &comm->rank));
  PD_TRY(PD_MPI(comm, MPI_Comm_size, host, &comm->size));
  PD_TRY(PD_MPI(comm, MPI_Comm_dup, host, &comm->handle));
  const posdiv_status status = share_memory(comm);
  if (status != POSDIV_OK)
    pd_comm_release(comm);
  return status;
}

void pd_comm_release(pd_comm *comm) {
  int finished = 1;
  if (comm->distributed)
    (void)MPI_Finalized(&finished);
  if (!finished)
    (void)MPI_Comm_free(&comm->handle);
}

int pd_comm_fortran_handle(const pd_comm *comm) {
  return (int)MPI_Comm_c2f(comm->handle);
}

bool pd_comm_same_ranks(const pd_comm *a, const pd_comm *b) {
  int likeness = MPI_UNEQUAL;
  if (a->size == 1 || b->size == 1)
    return a->size == b->size;
  (void)PD_MPI(a, MPI_Comm_compare, a->handle, b->handle, &likeness);
  return likeness == MPI_IDENT || likeness == MPI_CONGRUENT;
}

posdiv_status pd_mpi_reduce(const pd_comm *comm, posdiv_reduction reduction, int count,
                            double *values) {
  return PD_MPI(comm, MPI_Allreduce, MPI_IN_PLACE, values, count, MPI_DOUBLE,
                reduction == POSDIV_REDUCE_MAX ? MPI_MAX : MPI_SUM, comm->handle);
}

posdiv_status pd_comm_trade(const pd_comm *comm, int to, const double *outgoing, size_t sent,
                            int from, double *incoming, size_t received) {
  enum { TAG = 2, PIECE = 1 << 20 };
  while (sent > 0 || received > 0) {
    const int out = sent < PIECE ? (int)sent : PIECE;
    const int in = received < PIECE ? (int)received : PIECE;
    PD_TRY(PD_MPI(comm, MPI_Sendrecv, outgoing, out, MPI_DOUBLE, out > 0 ? to : MPI_PROC_NULL, TAG,
                  incoming, in, MPI_DOUBLE, in > 0 ? from : MPI_PROC_NULL, TAG, comm->handle,
                  MPI_STATUS_IGNORE));
    outgoing = out > 0 ? outgoing + out : NULL;
    incoming = in > 0 ? incoming + in : NULL;
    sent -= (size_t)out;
    received -= (size_t)in;
  }
  return POSDIV_OK;
}

/* The tag is the sender's side, which tells the messages apart when both peers are one rank. */
void pd_mpi_start_halos(pd_comm *comm, const posdiv_halos *halos) {
  for (int i = 0; i < halos->count; ++i) {
    const pd_message *const message = halos->messages + i;
    const int side = (int)message->side % 2;
    MPI_Request *const requests = comm->requests + comm->pending;
    comm->pending += 2;
    requests[0] = requests[1] = MPI_REQUEST_NULL;
    if (message->doubles > INT_MAX)
      (void)pd_comm_note(comm, "MPI_Isend", MPI_ERR_COUNT);
    (void)PD_MPI(comm, MPI_Irecv, message->incoming, (int)message->doubles, MPI_DOUBLE,
                 message->peer, 1 - side, comm->handle, &requests[0]);
    (void)PD_MPI(comm, MPI_Isend, message->outgoing, (int)message->doubles, MPI_DOUBLE,
                 message->peer, side, comm->handle, &requests[1]);
  }
}

/* After a failure a peer may never answer, and its message must not land in a freed buffer. */
static void abandon(MPI_Request *receive, MPI_Request *send) {
  if (*receive != MPI_REQUEST_NULL && MPI_Cancel(receive) == MPI_SUCCESS)
    (void)MPI_Wait(receive, MPI_STATUS_IGNORE);
  if (*send != MPI_REQUEST_NULL)
    (void)MPI_Request_free(send);
}

void pd_mpi_finish_halos(pd_comm *comm) {
  for (int i = 0; i < comm->pending; ++i)
    (void)PD_MPI(comm, MPI_Wait, &comm->requests[i], MPI_STATUS_IGNORE);
  for (int i = 0; i < comm->pending; i += 2)
    abandon(&comm->requests[i], &comm->requests[i + 1]);
  comm->pending = 0;
}

#else

/* With one process there is nothing to exchange. */
/* NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter) */
#pragma GCC diagnostic ignored "-Wunused-parameter"

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm) {
  return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                 "this libposdiv was built without MPI; configure it --with-mpi");
}

posdiv_status pd_mpi_failure(const pd_comm *comm) {
  return POSDIV_OK;
}

posdiv_status pd_mpi_reduce(const pd_comm *comm, posdiv_reduction reduction, int count,
                            double *values) {
  return POSDIV_OK;
}

posdiv_status pd_comm_trade(const pd_comm *comm, int to, const double *outgoing, size_t sent,
                            int from, double *incoming, size_t received) {
  return POSDIV_OK;
}

int pd_comm_fortran_handle(const pd_comm *comm) {
  return 0;
}

bool pd_comm_same_ranks(const pd_comm *a, const pd_comm *b) {
  return true;
}

void pd_comm_release(pd_comm *comm) {}
void pd_mpi_start_halos(pd_comm *comm, const posdiv_halos *halos) {}
void pd_mpi_finish_halos(pd_comm *comm) {}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */

#endif
