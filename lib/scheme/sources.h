/* Gravity and the host's source terms, taken at the limited node values so that they keep the
 * scheme's order and the host sees only admissible states. */
#ifndef PD_SCHEME_SOURCES_H
#define PD_SCHEME_SOURCES_H

#include "kernels/job.h"

#include <posdiv/operator.h>

typedef struct {
  posdiv_field_fn gravity;
  void *gravity_context;
  posdiv_source_fn source;
  void *source_context;
} pd_sources;

static inline bool pd_has_sources(const pd_sources *sources) {
  return sources->gravity != NULL || sources->source != NULL;
}

/* For pd_job, whose `sources` is a pd_sources. */
posdiv_status pd_add_sources(const pd_job *job, const pd_node_batch *batch);

#endif
