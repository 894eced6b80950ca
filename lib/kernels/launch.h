/* Runs a kernel over a grid: tiles, threads and the merging of their reports. */
#ifndef PD_KERNELS_LAUNCH_H
#define PD_KERNELS_LAUNCH_H

#include "kernels/job.h"

pd_report pd_empty_report(void);

/* A kernel that is compiled apart from those of instance.c. */
typedef struct {
  pd_kernel *run;
  size_t workspace_bytes;
} pd_term_kernel;

/* A kernel on each block of a rank; or part `part` of `parts`, for callers that interleave
 * messages. */
typedef struct {
  pd_kernel_name kernel;
  const pd_job *jobs;
  int count;
  int part;
  int parts;
  const pd_term_kernel *term; /* unless NULL, runs on the named kernel's tiles in its place */
} pd_sweep;

/* Adds to the report, and does nothing if that holds a failure. `mesh` is the jobs', and lends the
 * workspace. */
void pd_launch(posdiv_mesh *mesh, const pd_sweep *sweep, pd_report *report);

/* output = base + weight (own - base), over the whole grid. */
void pd_launch_mix(const pd_job *job);

/* The report's failure, or POSDIV_ERROR_INADMISSIBLE naming its cell, agreed on by all ranks. */
posdiv_status pd_report_status(const posdiv_mesh *mesh, const pd_report *report);

#endif
