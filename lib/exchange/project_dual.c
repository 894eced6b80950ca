#include "exchange/project_dual.h"

#include "core/error.h"
#include "state/samples.h"

/* There are no data beyond an outflow side, so a mode that varies across one stays as it is. */
static bool varies_across_outflow(const posdiv_state *draft, const int *slot,
                                  const unsigned char *degree) {
  const posdiv_mesh *const mesh = draft->mesh;
  for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
    const int side = slot[d] > 1;
    if (degree[d] > 0 && (slot[d] == 1 || slot[d] > draft->layout.cells[d]) &&
        pd_mesh_at_boundary(mesh, d, side) && mesh->side[d][side].boundary == POSDIV_OUTFLOW)
      return true;
  }
  return false;
}

static void store_higher_modes(const posdiv_state *draft, const int *slot,
                               const pd_sampling *sampling, const pd_cell *projection) {
  const pd_layout *const layout = &draft->layout;
  pd_cell cell;
  double magnetic[PD_MAX_MODES];
  pd_cell_load(draft, PD_DUAL, slot, &cell);
  pd_cell_field_energy(sampling, &cell, magnetic);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (v >= PD_FIELD && v < PD_ENERGY)
      continue;
    double *const stored =
        pd_state_at(draft, PD_DUAL, slot, pd_fluid_at(layout->dimension, layout->degree, v));
    for (ptrdiff_t m = 1; m < pd_mode_count(layout->dimension, layout->degree); ++m)
      if (!varies_across_outflow(draft, slot, layout->coefficient[m].degree))
        stored[m * layout->lanes] = projection->modes[v][m] + (v == PD_ENERGY ? magnetic[m] : 0);
  }
}

static posdiv_status sharpen_cell(const posdiv_state *draft, const int *slot,
                                  posdiv_field_fn primitives, void *context, pd_samples *samples) {
  const pd_image image = pd_image_of(draft->mesh, PD_DUAL, slot, -1);
  pd_samples_place(draft->mesh, &image, -1, samples);
  PD_TRY(pd_samples_ask(primitives, context, draft->time, PD_VARIABLES, "initial data", samples));
  pd_image_reflect(draft->mesh, &image, samples->sampling.line, (size_t)samples->sampling.count, 1,
                   samples->values);
  pd_cell projection;
  PD_TRY(pd_samples_project_fluid(&draft->gas, "initial", samples, &projection));
  store_higher_modes(draft, slot, &samples->sampling, &projection);
  return POSDIV_OK;
}

posdiv_status pd_sharpen_dual(posdiv_state *draft, posdiv_field_fn primitives, void *context) {
  pd_samples *samples = NULL;
  PD_TRY(pd_samples_borrow(draft, &samples));
  const pd_box cells = pd_cell_box(&draft->layout, PD_DUAL);
  PD_FOR_BOX (cells, slot)
    PD_TRY(sharpen_cell(draft, slot, primitives, context, samples));
  return POSDIV_OK;
}
