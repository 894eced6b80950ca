/* Compiled once for each instruction set, dimension and degree, and again for mapped meshes. */
#include "kernels/instance.h"

#include "kernels/diffusion/bounds.h"
#include "kernels/diffusion/fluxes.h"
#include "kernels/diffusion/values.h"

static void run_pass(const pd_job *job, const pd_box *tile, void *room, pd_report *report) {
  visit cell = {.job = job, .task = job->sources, .work = room};
  prepare_workspace(job, cell.task->tables, cell.work);
  switch (cell.task->pass) {
  case PD_PASS_VALUES:
    run_values(&cell, tile, report);
    break;
  case PD_PASS_FLUXES:
    run_fluxes(&cell, tile, report);
    break;
  case PD_PASS_UPDATE:
    run_update(&cell, tile, report);
    break;
  case PD_PASS_HOLD:
    run_hold(&cell, tile);
    break;
  case PD_PASS_SHARES:
    run_shares(&cell, tile);
    break;
  case PD_PASS_MOVE:
    run_move(&cell, tile, report);
    break;
  }
}

const pd_term_kernel PD_DIFFUSION_NAME(PD_ISA, PD_DIM, PD_DEGREE, PD_VARIANT) = {run_pass,
                                                                                 sizeof(workspace)};
