/* Runs a kernel on every block of states. */
#ifndef PD_STATE_LAUNCH_H
#define PD_STATE_LAUNCH_H

#include "state/state.h"

/* Each block's job is this one, with the input's mesh and gas, and the block's arrays. */
typedef struct {
  pd_kernel_name kernel;
  pd_job job;
  const posdiv_state *input; /* gives own, and the other grid as the donor */
  const posdiv_state *base;  /* these three may be NULL */
  const posdiv_state *increments;
  const posdiv_state *output;
} pd_work;

/* As pd_launch. */
void pd_run_part(const pd_work *work, int part, int parts, pd_report *report);

static inline void pd_run(const pd_work *work, pd_report *report) {
  pd_run_part(work, 0, 1, report);
}

/* A kernel that only reads a grid. */
static inline void pd_inspect(pd_kernel_name kernel, const posdiv_state *state, pd_grid grid,
                              pd_report *report) {
  pd_run(&(pd_work){.kernel = kernel, .job = {.grid = grid}, .input = state}, report);
}

#endif
