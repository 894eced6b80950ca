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
  const pd_import_job *job;
  pd_pack_sampling plan;
  bool adding;
} variation_job;

static ptrdiff_t number_of(const pd_import_job *job, const int *slot) {
  const pd_array_shape packed = pd_array_shape_packed(&job->shape.box);
  return pd_array_index(&packed, slot);
}

static int energy_at(const pd_import_job *job) {
  return pd_fluid_at(job->draft->layout.dimension, job->draft->layout.degree, PD_ENERGY);
}

static posdiv_status visit_pack(const void *context, const pd_slots *slots) {
  const variation_job *const work = context;
  const pd_import_job *const job = work->job;
  pd_cells cells;
  pd_pack modes[PD_MAX_MODES];
  pd_cells_load(job->draft, &work->plan, PD_PRIMAL, slots, &cells);
  pd_variation_modes(&work->plan, &cells, !work->adding, modes);
  PD_FOR_PACK (i) {
    const ptrdiff_t number = number_of(job, slots->slot[i]);
    job->variation[number] = modes[0][i];
    modes[0][i] = job->total[number];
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
  variation_job work = {.job = job, .adding = adding};
  pd_pack_sampling_build(layout->dimension, layout->degree, false, &work.plan);
  (void)pd_visit_packs(layout, &job->shape.box, pd_mesh_threads(job->draft->mesh), visit_pack,
                       &work);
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

/* The share of the variation's energy that the internal energies are too small to hold. */
static double find_lack(const pd_import_job *job, bool resolved_only) {
  pd_exact_sum lack = {0};
  pd_exact_sum whole = {0};
  PD_FOR_BOX (job->shape.box, slot) {
    double internal = 0;
    (void)total_of(job, slot, &internal);
    const double variation = fmax(job->variation[number_of(job, slot)], 0);
    if (!resolved_only || !job->rough[number_of(job, slot)])
      pd_exact_add(&lack, fmax(variation - internal, 0));
    pd_exact_add(&whole, variation);
  }
  const double lacking = pd_domain_mean(job->draft->mesh, &lack);
  const double variation = pd_domain_mean(job->draft->mesh, &whole);
  return variation > 0 ? lacking / variation : 0;
}

/* At even degrees the faces' slopes move the field's average, and with it the internal energy. */
static void protect_heat(const pd_import_job *job) {
  if (!pd_drop_costly_slopes(job->draft,
                             find_lack(job, false) < SLIGHT_LACK ? job->variation : NULL))
    return;
  PD_FOR_BOX (job->shape.box, slot)
    pd_import_cell_field(job, slot);
  find_variation(job, false);
}

void pd_import_energy(const pd_import_job *job) {
  find_variation(job, false);
  if (keeps_total(job) && job->draft->layout.degree % 2 == 0)
    protect_heat(job);
  const bool of_gas = job->given.form == POSDIV_MEAN_PRIMITIVE ||
                      (job->given.form == POSDIV_PRIMITIVE && find_lack(job, true) > GROSS_LACK);
  PD_FOR_BOX (job->shape.box, slot) {
    const ptrdiff_t number = number_of(job, slot);
    const double variation = of_gas ? fmax(job->variation[number], 0) : job->variation[number];
    double internal = 0;
    job->total[number] = total_of(job, slot, &internal) + (of_gas ? variation : 0);
    *pd_state_at(job->draft, PD_PRIMAL, slot, energy_at(job)) =
        of_gas ? internal : fmax(internal - variation, 0);
  }
  pd_unify_faces(job->draft);
  pd_set_fluid_slopes(job->draft, PD_ENERGY, PD_VARIABLES);
  pd_smooth_heat(job->draft, job->scratch);
  find_variation(job, true);
}
