/* The scalars' fractions at a batch's nodes, which are found only if a host's source is asked. */
#ifndef PD_TERMS_NODE_FRACTIONS_H
#define PD_TERMS_NODE_FRACTIONS_H

#include "kernels/job.h"
#include "terms/sources.h"

typedef struct {
  const pd_job *job;
  const pd_node_batch *batch;
} pd_node_fractions;

/* It borrows `nodes`. Its points are those of a pd_host_nodes. */
pd_fractions pd_fractions_at(const pd_node_fractions *nodes);

#endif
