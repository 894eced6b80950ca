/* Scalars from a host's arrays: fractions with limited slopes, on the imported density. */
#include "exchange/import.h"

#include "core/error.h"
#include "exchange/slopes.h"
#include "state/ranges.h"

static double *modes_of(const posdiv_state *part, const int *slot, int variable) {
  return pd_state_at(part, PD_PRIMAL, slot,
                     pd_fluid_at(part->layout.dimension, part->layout.degree, variable));
}

static void load_fractions(const pd_import_job *part, const int *slot, void *context) {
  posdiv_status *const status = context;
  for (int s = 0; s < part->draft->layout.scalars && *status == POSDIV_OK; ++s) {
    const double *const given = part->given.cells[PD_VARIABLES + s];
    double *const fraction = modes_of(part->draft, slot, PD_VARIABLES + s);
    *fraction = given == NULL ? 0 : given[pd_array_index(&part->shape, slot)];
    if (part->given.form == POSDIV_CONSERVED)
      *fraction /= *modes_of(part->draft, slot, PD_DENSITY);
    *status = pd_widen_range(part->draft, s, 1, fraction, "imported");
  }
}

static void multiply_by_density(const pd_import_job *part, const int *slot, void *unused) {
  (void)unused;
  const pd_layout *const layout = &part->draft->layout;
  const double *const density = modes_of(part->draft, slot, PD_DENSITY);
  for (int v = PD_VARIABLES; v < layout->variables; ++v) {
    double *const modes = modes_of(part->draft, slot, v);
    for (ptrdiff_t m = pd_mode_count(layout->dimension, layout->degree) - 1; m > 0; --m)
      modes[m * layout->lanes] =
          modes[m * layout->lanes] * density[0] + modes[0] * density[m * layout->lanes];
    modes[0] *= density[0];
  }
}

posdiv_status pd_import_scalars(const pd_import_job *job) {
  posdiv_state *const draft = job->draft;
  posdiv_status status = POSDIV_OK;
  if (draft->layout.scalars == 0)
    return status;
  pd_forget_ranges(draft);
  pd_import_visit(job, load_fractions, &status);
  PD_TRY(pd_comm_agree(&draft->mesh->comm, status));
  pd_set_slopes(draft, PD_VARIABLES, draft->layout.variables);
  pd_import_visit(job, multiply_by_density, NULL);
  return pd_share_ranges(draft);
}
