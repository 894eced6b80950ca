/* Turns the ranks' many short rows of a file's arrays into few long writes. The file is cut into
 * stripes, each of which has one rank to write it. Rows wait until the end of a pass, and then go
 * to those ranks. */
#ifndef PD_IO_SINK_H
#define PD_IO_SINK_H

#include "core/memory.h"
#include "io/plan.h"
#include "io/replace.h"
#include "mesh/comm.h"

struct pd_sink {
  const pd_comm *comm;
  const pd_file_plan *plan;
  const pd_replacement *file;
  int descriptor;
  uint64_t head_size;
  posdiv_status status; /* the first failure, after which puts do nothing */
  uint64_t written;     /* doubles, by this rank */
  pd_buffer waiting;    /* runs; see sink.c */
  size_t waiting_words;
};

/* Takes the packed doubles of the part of one of the plan's arrays that begins at `start`. */
void pd_sink_put(pd_sink *sink, int array, const hsize_t *start, pd_h5_shape part,
                 const double *values);

/* Writes what waits, if every rank's `status` is good. Collective; but a write's failure is left in
 * the status of its own rank. */
posdiv_status pd_sink_drain(pd_sink *sink, posdiv_status status);

#endif
