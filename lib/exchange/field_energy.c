#include "exchange/field_energy.h"

#include "exchange/primitive_modes.h"

typedef struct {
  const posdiv_state *draft;
  pd_pack_sampling plan;
} energy_job;

static posdiv_status add_to_pack(const void *context, const pd_slots *slots) {
  const energy_job *const job = context;
  const int dimension = pd_dimension(&job->draft->layout);
  const int k = job->draft->layout.degree;
  pd_cells cells;
  pd_cells_load_field(job->draft, &job->plan, PD_PRIMAL, slots, &cells);
  for (int v = PD_FIELD; v < PD_FIELD + dimension && k % 2 == 1; ++v)
    pd_pack_scatter(job->draft, PD_PRIMAL, slots, pd_average_at(dimension, k, v), 1,
                    cells.modes[v]);
  const int first = pd_fluid_at(dimension, k, PD_ENERGY);
  pd_pack magnetic[PD_MAX_MODES];
  pd_pack energy[PD_MAX_MODES];
  pd_field_energy_modes(&job->plan, &cells, magnetic);
  pd_pack_gather(job->draft, PD_PRIMAL, slots, first, job->plan.modes, energy);
  for (int m = 0; m < job->plan.modes; ++m)
    energy[m] += magnetic[m];
  pd_pack_scatter(job->draft, PD_PRIMAL, slots, first, job->plan.modes, energy);
  return POSDIV_OK;
}

void pd_add_field_energy(const posdiv_state *draft) {
  energy_job job = {.draft = draft};
  pd_pack_sampling_build(draft->layout.dimension, draft->layout.degree, false, &job.plan);
  const pd_box cells = pd_cell_box(&draft->layout, PD_PRIMAL);
  (void)pd_visit_packs(&draft->layout, &cells, pd_mesh_threads(draft->mesh), add_to_pack, &job);
}
