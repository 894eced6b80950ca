#include "state/launch.h"

#include "kernels/launch.h"

#include <float.h>

/* A fraction may leave its range by round-off: this at first, and a little more with each stage. */
static const double FIRST_SLACK = 1e-13;

static pd_job job_of(const pd_work *work, int block) {
  const posdiv_state *const input = pd_part(work->input, block);
  pd_job job = work->job;
  job.mesh = input->mesh;
  job.layout = &input->layout;
  job.gas = &input->gas;
  job.ranges = &work->input->ranges;
  job.range_slack = FIRST_SLACK + DBL_EPSILON * work->input->record.stages;
  job.own = input->data[job.grid];
  job.donor = input->data[1 - job.grid];
  if (work->increments != NULL) {
    job.donor = pd_part(work->increments, block)->data[PD_PRIMAL];
    job.ranges = &work->increments->ranges;
    job.donor_layout = &pd_part(work->increments, block)->layout;
  }
  job.base = work->base == NULL ? NULL : pd_part(work->base, block)->data[job.grid];
  job.output = work->output == NULL ? NULL : pd_part(work->output, block)->data[job.grid];
  return job;
}

void pd_run_part(const pd_work *work, int part, int parts, pd_report *report) {
  posdiv_mesh *const mesh = work->input->mesh;
  if (report->status != POSDIV_OK || mesh->block_count == 0)
    return;
  report->status =
      pd_buffer_reserve(&mesh->jobs, (size_t)mesh->block_count * sizeof(pd_job), "the jobs");
  if (report->status != POSDIV_OK)
    return;
  pd_job *const jobs = mesh->jobs.data;
  for (int b = 0; b < mesh->block_count; ++b)
    jobs[b] = job_of(work, b);
  pd_launch(mesh, &(pd_sweep){work->kernel, jobs, mesh->block_count, part, parts, NULL}, report);
}
