#include "io/writer.h"

#include "core/error.h"
#include "io/head.h"
#include "io/seal.h"
#include "io/slabs.h"

#include <errno.h>
#include <unistd.h>

enum { PASS_DOUBLES = 1 << 19 }; /* for each rank */

static uint64_t count_doubles(const pd_file_plan *plan) {
  uint64_t count = 0;
  for (int i = 0; i < plan->array_count; ++i)
    count += pd_h5_count(plan->array[i].shape);
  return count;
}

static posdiv_status name_rank(const pd_comm *comm, posdiv_status status) {
  if (status == POSDIV_ERROR_IO && comm->size > 1)
    return PD_FAIL(status, "%s, on rank %d", posdiv_error_message(), comm->rank);
  return status;
}

/* The file has its whole length before any rank writes, or an NFS client would take the page beyond
 * the end for zeros, and write them over another rank's bytes. */
static posdiv_status put_ends(pd_sink *sink, const pd_head *head) {
  const uint64_t body = head->size + count_doubles(sink->plan) * sizeof(double);
  PD_TRY(pd_replacement_create(sink->file, &sink->descriptor));
  if (ftruncate(sink->descriptor, (off_t)body) != 0)
    return pd_system_failure("write", sink->file->path, errno);
  if (sink->plan->sealed)
    PD_TRY(pd_seal_put(sink->file, sink->descriptor, body, head));
  return pd_replacement_put(sink->file, sink->descriptor, 0, head->bytes, head->size);
}

static posdiv_status start_file(pd_sink *sink) {
  pd_head head;
  posdiv_status status = pd_head_build(sink->plan, sink->file->path, &head);
  if (status == POSDIV_OK)
    status = put_ends(sink, &head);
  sink->head_size = head.size;
  pd_free(head.bytes);
  return status;
}

static posdiv_status join_file(pd_sink *sink) {
  if (pd_replacement_open(sink->file, &sink->descriptor) == POSDIV_OK)
    return POSDIV_OK;
  return PD_FAIL(POSDIV_ERROR_IO, "%s, on rank %d; all ranks must share the folder",
                 posdiv_error_message(), sink->comm->rank);
}

static posdiv_status open_together(pd_sink *sink, pd_replacement *file) {
  const pd_comm *const comm = sink->comm;
  const bool first = comm->rank == 0;
  PD_TRY(pd_comm_agree(comm, first ? name_rank(comm, start_file(sink)) : POSDIV_OK));
  uint64_t token = first ? file->token : 0;
  PD_TRY(pd_comm_sum_bits(comm, &token));
  PD_TRY(pd_comm_sum_bits(comm, &sink->head_size));
  pd_replacement_adopt(file, token);
  return pd_comm_agree(comm, first ? POSDIV_OK : join_file(sink));
}

static posdiv_status fill_arrays(pd_sink *sink, double *slab) {
  const pd_file_plan *const plan = sink->plan;
  const pd_comm *const comm = sink->comm;
  const uint64_t doubles = count_doubles(plan);
  const int passes = 1 + (int)(doubles / (uint64_t)comm->size / PASS_DOUBLES);
  for (pd_pass pass = {0, passes}; pass.index < passes; ++pass.index) {
    PD_TRY(pd_sink_drain(sink, plan->fill(sink, pass, slab, plan->context)));
    PD_TRY(pd_comm_agree(comm, name_rank(comm, sink->status)));
  }
  PD_TRY(pd_comm_sum_bits(comm, &sink->written));
  if (sink->written != doubles)
    return PD_FAIL(POSDIV_ERROR_IO, "cannot write '%s': the ranks hold %.0f of its %.0f values",
                   sink->file->path, (double)sink->written, (double)doubles);
  return POSDIV_OK;
}

/* Each rank flushes, as each may hold pages of the file in its own machine. */
static posdiv_status write_temporary(const pd_comm *comm, const pd_file_plan *plan,
                                     pd_replacement *file, double *slab) {
  pd_sink sink = {.comm = comm, .plan = plan, .file = file, .descriptor = -1};
  posdiv_status status = open_together(&sink, file);
  if (status == POSDIV_OK)
    status = fill_arrays(&sink, slab);
  pd_buffer_release(&sink.waiting);
  if (status == POSDIV_OK)
    return pd_comm_agree(comm,
                         name_rank(comm, pd_replacement_close(file, sink.descriptor, POSDIV_OK)));
  return sink.descriptor < 0 ? status : pd_replacement_close(file, sink.descriptor, status);
}

posdiv_status pd_write_file(const pd_comm *comm, const char *path, const pd_file_plan *plan) {
  pd_replacement file;
  PD_TRY(pd_comm_agree(comm, pd_replacement_name(path, &file)));
  double *const slab = pd_allocate(PD_SLAB_DOUBLES, sizeof(double), "a slab of a file");
  posdiv_status status = pd_comm_agree(comm, slab == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK);
  if (status == POSDIV_OK)
    status = write_temporary(comm, plan, &file, slab);
  pd_free(slab);
  if (comm->rank == 0)
    status = pd_replacement_finish(&file, status);
  return pd_comm_agree(comm, status);
}
