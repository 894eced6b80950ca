#include "mesh/comm.h"

#include "core/error.h"

#ifdef PD_HAVE_MPI

#include "core/pools.h"

#include <limits.h>
#include <stdio.h>

posdiv_status pd_comm_status(const pd_comm *comm) {
  if (comm->failed_call == NULL)
    return POSDIV_OK;
  char cause[MPI_MAX_ERROR_STRING] = "unknown error";
  int length = 0;
  (void)MPI_Error_string(comm->failed_code, cause, &length);
  return PD_FAIL(POSDIV_ERROR_IO, "%s failed on rank %d: %s", comm->failed_call, comm->rank, cause);
}

/* Those who only read a mesh communicate too, so the record is written through const. */
posdiv_status pd_comm_note(const pd_comm *comm, const char *call, int code) {
  if (code != MPI_SUCCESS && comm->failed_call == NULL) {
    ((pd_comm *)comm)->failed_call = call;
    ((pd_comm *)comm)->failed_code = code;
  }
  return pd_comm_status(comm);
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

static int severity(posdiv_status status) {
  return status == POSDIV_OK                   ? 0
         : status == POSDIV_STOPPED            ? 1
         : status == POSDIV_ERROR_INADMISSIBLE ? 2
                                               : 3;
}

posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status) {
  if (comm->size == 1)
    return status;
  int worst[2] = {severity(status), comm->rank};
  PD_TRY(PD_MPI(comm, MPI_Allreduce, MPI_IN_PLACE, worst, 1, MPI_2INT, MPI_MAXLOC, comm->handle));
  if (worst[0] == 0)
    return status;
  struct {
    posdiv_status status;
    char message[PD_MESSAGE_SIZE];
  } failure = {.status = status};
  (void)snprintf(failure.message, sizeof failure.message, "%s", posdiv_error_message());
  PD_TRY(PD_MPI(comm, MPI_Bcast, &failure, sizeof failure, MPI_BYTE, worst[1], comm->handle));
  return PD_FAIL(failure.status, "%s", failure.message);
}

static posdiv_status reduce(const pd_comm *comm, int count, void *values, MPI_Datatype type,
                            MPI_Op operation) {
  if (comm->size == 1)
    return POSDIV_OK;
  return PD_MPI(comm, MPI_Allreduce, MPI_IN_PLACE, values, count, type, operation, comm->handle);
}

posdiv_status pd_comm_max(const pd_comm *comm, int count, double *values) {
  return reduce(comm, count, values, MPI_DOUBLE, MPI_MAX);
}

posdiv_status pd_comm_sum(const pd_comm *comm, int count, double *values) {
  return reduce(comm, count, values, MPI_DOUBLE, MPI_SUM);
}

posdiv_status pd_comm_sum_bits(const pd_comm *comm, uint64_t *value) {
  return reduce(comm, 1, value, MPI_UINT64_T, MPI_SUM);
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
void pd_comm_swap_begin(pd_comm *comm, int peer, int side, const double *outgoing, double *incoming,
                        size_t count) {
  MPI_Request *const requests = comm->requests + comm->pending;
  comm->pending += 2;
  requests[0] = requests[1] = MPI_REQUEST_NULL;
  if (count > INT_MAX)
    (void)pd_comm_note(comm, "MPI_Isend", MPI_ERR_COUNT);
  (void)PD_MPI(comm, MPI_Irecv, incoming, (int)count, MPI_DOUBLE, peer, 1 - side, comm->handle,
               &requests[0]);
  (void)PD_MPI(comm, MPI_Isend, outgoing, (int)count, MPI_DOUBLE, peer, side, comm->handle,
               &requests[1]);
}

/* After a failure a peer may never answer, and its message must not land in a freed buffer. */
static void abandon(MPI_Request *receive, MPI_Request *send) {
  if (*receive != MPI_REQUEST_NULL && MPI_Cancel(receive) == MPI_SUCCESS)
    (void)MPI_Wait(receive, MPI_STATUS_IGNORE);
  if (*send != MPI_REQUEST_NULL)
    (void)MPI_Request_free(send);
}

void pd_comm_swap_finish(pd_comm *comm) {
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

posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status) {
  return status;
}

posdiv_status pd_comm_status(const pd_comm *comm) {
  return POSDIV_OK;
}

posdiv_status pd_comm_max(const pd_comm *comm, int count, double *values) {
  return POSDIV_OK;
}

posdiv_status pd_comm_sum(const pd_comm *comm, int count, double *values) {
  return POSDIV_OK;
}

posdiv_status pd_comm_sum_bits(const pd_comm *comm, uint64_t *value) {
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
void pd_comm_swap_begin(pd_comm *comm, int peer, int side, const double *outgoing, double *incoming,
                        size_t count) {}
void pd_comm_swap_finish(pd_comm *comm) {}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */

#endif
