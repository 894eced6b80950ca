/* The energy of an import. Its polynomial is that of the heat, plus the kinetic and magnetic energy
 * of the other polynomials. The pressure thus stays smooth where those dwarf it. */
#include "exchange/import.h"

#include "exchange/balance.h"
#include "exchange/import_field.h"
#include "exchange/primitive_modes.h"
#include "exchange/slopes.h"
#include "exchange/smooth.h"
#include "exchange/start.h"
#include "state/cell.h"

#include <math.h>

/* The share of the variation's energy that the internal energies of true averages may lack, from
 * truncation error; and the share that no averages of a gas can lack where the field is resolved.
 */
static const double SLIGHT_LACK = 0.1;
static const double GROSS_LACK = 0.5;

typedef struct {
  pd_import_job part;
  pd_pack_sampling plan;
  bool adding;
} variation_job;

static int energy_at(const pd_import_job *job) {
  return pd_fluid_at(job->draft->layout.dimension, job->draft->layout.degree, PD_ENERGY);
}

static posdiv_status visit_pack(const void *context, const pd_slots *slots) {
  const variation_job *const work = context;
  const pd_import_job *const job = &work->part;
  pd_cells cells;
  pd_pack modes[PD_MAX_MODES];
  pd_cells_load(job->draft, &work->plan, PD_PRIMAL, slots, &cells);
  pd_variation_modes(&work->plan, &cells, !work->adding, modes);
  PD_FOR_PACK (i) {
    *pd_cell_note(job->scratch, slots->slot[i], PD_NOTE_VARIATION) = modes[0][i];
    modes[0][i] = *pd_cell_note(job->scratch, slots->slot[i], PD_NOTE_TOTAL);
  }
  if (!work->adding)
    return POSDIV_OK;
  for (int m = 1; m < work->plan.modes; ++m)
    modes[m] += cells.modes[PD_ENERGY][work->plan.wide[m]];
  pd_pack_scatter(job->draft, PD_PRIMAL, slots, energy_at(job), work->plan.modes, modes);
  return POSDIV_OK;
}

/* If `adding`, it also turns the heat's polynomials into the total energy's. */
static void find_variation(const pd_import_job *job, bool adding) {
  const pd_layout *const layout = &job->draft->layout;
  variation_job work = {.adding = adding};
  pd_pack_sampling_build(layout->dimension, layout->degree, false, &work.plan);
  for (int b = 0; b < job->draft->mesh->block_count; ++b) {
    work.part = pd_import_part(job, b);
    (void)pd_visit_packs(&work.part.draft->layout, &work.part.shape.box,
                         pd_mesh_threads(job->draft->mesh), visit_pack, &work);
  }
}

static bool keeps_total(const pd_import_job *job) {
  return job->given.form == POSDIV_CONSERVED && !job->given.centered;
}

/* The total energy of a cell's averages, and the internal part of it. */
static double total_of(const pd_import_job *job, const int *slot, double *internal) {
  double average[PD_VARIABLES];
  pd_cell_average(job->draft, PD_PRIMAL, slot, average);
  *internal = average[PD_ENERGY];
  average[PD_ENERGY] = 0;
  const double rest = -pd_internal_energy(average, 1);
  if (!keeps_total(job))
    return *internal + rest;
  double given[PD_VARIABLES];
  const bool by_cell = pd_import_read(job, slot, given);
  const double meant = pd_internal_energy(given, 1);
  *internal = given[PD_ENERGY] - rest;
  if (!by_cell || *internal >= 0.5 * meant)
    return given[PD_ENERGY];
  *internal = meant;
  return meant + rest;
}

/* To the energy of the variation that the internal energy is too small to hold, and to all of it.
 */
static void add_lack(const pd_import_job *job, const int *slot, void *context) {
  pd_exact_sum *const sums = context;
  double internal = 0;
  (void)total_of(job, slot, &internal);
  const double variation = fmax(*pd_cell_note(job->scratch, slot, PD_NOTE_VARIATION), 0);
  if (keeps_total(job) || *pd_cell_note(job->scratch, slot, PD_NOTE_ROUGH) == 0)
    pd_exact_add(&sums[0], fmax(variation - internal, 0));
  pd_exact_add(&sums[1], variation);
}

/* At even degrees the faces' slopes move the field's average, and with it the internal energy. */
static void protect_heat(const pd_import_job *job) {
  const bool true_averages = pd_import_ratio(job, add_lack) < SLIGHT_LACK;
  if (!pd_drop_costly_slopes(job->draft, true_averages ? job->scratch : NULL))
    return;
  pd_import_visit(job, pd_import_cell_field, NULL);
  find_variation(job, false);
}

/* The context tells whether the given internal energy is the gas's own. */
static void set_heat(const pd_import_job *job, const int *slot, void *context) {
  const bool of_gas = *(const bool *)context;
  const double variation = *pd_cell_note(job->scratch, slot, PD_NOTE_VARIATION);
  double internal = 0;
  *pd_cell_note(job->scratch, slot, PD_NOTE_TOTAL) =
      total_of(job, slot, &internal) + (of_gas ? fmax(variation, 0) : 0);
  *pd_state_at(job->draft, PD_PRIMAL, slot, energy_at(job)) =
      of_gas ? internal : fmax(internal - variation, 0);
}

void pd_import_energy(const pd_import_job *job) {
  find_variation(job, false);
  if (keeps_total(job) && job->draft->layout.degree % 2 == 0)
    protect_heat(job);
  bool of_gas =
      job->given.form == POSDIV_MEAN_PRIMITIVE ||
      (job->given.form == POSDIV_PRIMITIVE && pd_import_ratio(job, add_lack) > GROSS_LACK);
  pd_import_visit(job, set_heat, &of_gas);
  pd_unify_faces(job->draft);
  pd_set_slopes(job->draft, PD_ENERGY, PD_VARIABLES);
  pd_smooth_heat(job->draft, job->scratch);
  find_variation(job, true);
}
