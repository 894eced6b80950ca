/* The sources at the kernels' limited nodes, where they keep the scheme's order and the host sees
 * only admissible gas. These are for pd_job's `at_nodes`, whose `sources` is a pd_sources. */
#ifndef PD_TERMS_SOURCE_NODES_H
#define PD_TERMS_SOURCE_NODES_H

#include "kernels/job.h"
#include "terms/sources.h"

/* In a stage: adds tau times the rates to the nodes, and reports their pace. */
posdiv_status pd_add_sources(const pd_job *job, const pd_node_batch *batch, pd_report *report);

/* Apart from a stage: follows the nodes for the job's length, and adds the change to the modes. */
posdiv_status pd_kick_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report);

/* At the averages: reports the pace that the sources will have within the job's length. */
posdiv_status pd_probe_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report);

#endif
