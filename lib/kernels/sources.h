/* The sources apart from a stage: their pace at a grid's averages, and their effect on its cells.
 */
#ifndef PD_KERNELS_SOURCES_H
#define PD_KERNELS_SOURCES_H

#include "kernels/donor.h"

static void run_probe(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  stage_workspace *const work = workspace;
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    if (!any(used))
      continue;
    vec mean[PD_VARIABLES];
    load_average(bundle_at(job->layout, job->own, at), mean);
    const vec internal = internal_of(job->gas, mean, 1 / mean[PD_DENSITY]);
    visit_nodes(job, at, used,
                (pd_node_batch){.grid = job->grid,
                                .line = 1,
                                .conserved = (const double *)mean,
                                .internal = (const double *)&internal,
                                .room = (double *)work->source_room},
                report);
  }
}

static void run_kick(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  stage_workspace *const work = workspace;
  spread_node_tables(job->rule, &work->node_tables);
  FOR_PLACES (tile, at) {
    const mask used = cells_of(job->layout, job->grid, at);
    vec *const output = (vec *)(job->output + offset_of(job->layout, at));
    __builtin_memmove(output, bundle_at(job->layout, job->own, at),
                      (size_t)job->layout->size * sizeof(vec));
    if (!any(used))
      continue;
    polynomials cell;
    load_cell(job, job->own, at, &cell);
    (void)find_point_values(job, &cell, used, work, report);
    vec density[MODES];
    __builtin_memcpy(density, output, sizeof density);
    visit_nodes(job, at, used, nodes_of(work, job->grid, output), report);
    carry_scalars(job->layout, density, output, output);
  }
}

#endif
