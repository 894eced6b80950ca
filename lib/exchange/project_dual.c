#include "exchange/project_dual.h"

#include "core/error.h"
#include "exchange/primitive_modes.h"
#include "exchange/tiles.h"

typedef struct {
  pd_tile *tile;
  posdiv_field_fn primitives;
  void *context;
} sharpening;

/* There are no data beyond an outflow side, so a mode that varies across one stays as it is. */
static unsigned axes_across_outflows(const posdiv_state *draft, const int *slot) {
  const posdiv_mesh *const mesh = draft->mesh;
  unsigned axes = 0;
  for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
    const int side = slot[d] > 1;
    if ((slot[d] == 1 || slot[d] > draft->layout.cells[d]) && draft->layout.at_boundary[d][side] &&
        mesh->side[d][side].boundary == POSDIV_OUTFLOW)
      axes |= 1U << d;
  }
  return axes;
}

static void store_higher_modes(const posdiv_state *draft, const pd_slots *slots, int variable,
                               const pd_pack *modes) {
  const pd_layout *const layout = &draft->layout;
  const int count = pd_mode_count(layout->dimension, layout->degree);
  PD_FOR_PACK (i) {
    const unsigned kept = axes_across_outflows(draft, slots->slot[i]);
    double *const stored = pd_state_at(draft, PD_DUAL, slots->slot[i],
                                       pd_fluid_at(layout->dimension, layout->degree, variable));
    for (ptrdiff_t m = 1; m < count; ++m) {
      const unsigned char *const degree = layout->coefficient[m].degree;
      if (kept == 0 ||
          (kept & ((degree[0] > 0) + 2U * (degree[1] > 0) + 4U * (degree[2] > 0))) == 0)
        stored[m * layout->lanes] = modes[m][i];
    }
  }
}

static posdiv_status sharpen_pack(const void *context, const pd_slots *slots) {
  const pd_tile *const tile = context;
  pd_cells cells;
  pd_pack magnetic[PD_MAX_MODES];
  pd_cells_load_field(tile->state, &tile->plan, PD_DUAL, slots, &cells);
  pd_field_energy_modes(&tile->plan, &cells, magnetic);
  pd_tile_project_gas(tile, slots, cells.modes);
  for (int m = 1; m < tile->plan.modes; ++m)
    cells.modes[PD_ENERGY][m] += magnetic[m];
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (v < PD_FIELD || v == PD_ENERGY)
      store_higher_modes(tile->state, slots, v, cells.modes[v]);
  for (int s = 0; s < tile->state->layout.scalars; ++s) {
    pd_tile_project_scalar(tile, slots, s, cells.modes[0]);
    store_higher_modes(tile->state, slots, PD_VARIABLES + s, cells.modes[0]);
  }
  return POSDIV_OK;
}

static posdiv_status sharpen_tile(void *context, const pd_box *box) {
  const sharpening *const job = context;
  const posdiv_state *const draft = job->tile->state;
  PD_TRY(pd_tile_ask_primitives(job->tile, box, job->primitives, job->context));
  return pd_visit_packs(&draft->layout, box, pd_mesh_threads(draft->mesh), sharpen_pack, job->tile);
}

posdiv_status pd_sharpen_dual(posdiv_state *draft, posdiv_field_fn primitives, void *context) {
  sharpening job = {NULL, primitives, context};
  PD_TRY(pd_tile_create(draft, PD_DUAL, draft->layout.variables, false, &job.tile));
  const posdiv_status status = pd_for_tiles(&draft->layout, PD_DUAL, sharpen_tile, &job);
  pd_free(job.tile);
  return status;
}
