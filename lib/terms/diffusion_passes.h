/* The arrays of diffusion, and its passes over one grid of a rank's blocks. */
#ifndef PD_TERMS_DIFFUSION_PASSES_H
#define PD_TERMS_DIFFUSION_PASSES_H

#include "kernels/diffusion/job.h"
#include "state/state.h"

/* A super-step keeps its first flux, and the sums of its last two stages. */
enum { PD_FLUX_REGISTERS = 3 };

/* It serves one process and one grid at a time, and grows as they need. */
typedef struct {
  pd_diffusion_tables tables;
  pd_buffer crossings; /* of a mapped mesh */
  pd_buffer jobs;
  pd_buffer tasks;
  pd_buffer values;
  pd_buffer flux[PD_FLUX_REGISTERS];
  pd_buffer amounts[2];
  pd_buffer trial_data;
  pd_buffer share_data;
  posdiv_state *trial; /* views, which show their data as both grids */
  posdiv_state *shares;
} pd_diffusion_room;

/* One process at work on one grid. */
typedef struct {
  pd_diffusion_room *room;
  pd_process process;
  posdiv_state *state;
  pd_grid grid;
  double time; /* of the inflows */
  double bounds[2];
} pd_diffusing;

/* What a pass needs beyond that. Fluxes are named by their registers. */
typedef struct {
  pd_diffusion_pass pass;
  const posdiv_state *input; /* NULL for the state */
  const posdiv_state *output;
  double weight;
  bool guarded;
  int flux;
  int earlier_count;
  int earlier[PD_EARLIER_FLUXES];
  double earlier_weight[PD_EARLIER_FLUXES];
  int amounts; /* the register that is read; the other gets what is left */
} pd_pass_call;

void pd_diffusion_room_release(pd_diffusion_room *room);

/* Makes room for an Euler step, or for super-steps. Collective. */
posdiv_status pd_diffusion_reserve(const pd_diffusing *work, bool for_stages);

/* The report is this rank's. A failure is left to the next pd_comm_agree. */
pd_report pd_diffusion_run(const pd_diffusing *work, pd_pass_call call);

/* The doubles of one coefficient in all of a block's slots. */
static inline size_t pd_slot_doubles(const pd_layout *layout) {
  return layout->doubles / (size_t)layout->size;
}

static inline int pd_values_size(const pd_diffusing *work) {
  const pd_layout *const layout = &work->state->layout;
  return PD_FIRST_MODE +
         (1 + pd_value_count(&work->process)) * pd_mode_count(layout->dimension, layout->degree);
}

#endif
