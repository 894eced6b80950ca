#include "terms/diffusion_steps.h"

#include "mesh/geometry.h"
#include "state/halos.h"
#include "state/ranges.h"
#include "terms/diffusion_sides.h"

#include <math.h>

/* The fastest decay in 1D, in units of the diffusivity over dx^2, by degree. Each further axis adds
 * under a tenth of its own. */
static const double FASTEST_DECAY[PD_MAX_DEGREE] = {9.5, 17.7, 42.4, 80.6, 94.4, 141.2, 218};
static const double OTHER_AXES = 0.1;
/* How many times faster it is where cells are about as wide as their radius; and on an axis, for a
 * velocity and for all else. */
static const double NEAR_AXIS = 1.15;
static const double VISCOUS_ON_AXIS = 7;
static const double ON_AXIS = 2.2;
/* Beyond 1D the field's decay rates are not real, and longer super-steps would let some grow. */
enum { MOST_STAGES = 48, MOST_RESISTIVE_STAGES = 6 };

/* Up to this diffusivity times length over dx^2, Euler's method errs by under 5e-4 in the decay of
 * a wave of 16 cells. */
static const double SLIGHT = 0.006;

/* Up to this one, splitting errs by under 1e-3 there, even if the diffusion is overdamping it. */
static const double SPLITTABLE = 0.3;

/* A super-step lets the leading structure decay by at most this share, and then errs by under 4e-4
 * of it. It need not have fewer stages than these for that. */
static const double MOST_DECAY = 0.06;
enum { FEW_STAGES = 3 };

/* Fluxes under these shares of the largest so far, or of what the values could give, are noise. */
static const double FADED = 0.01;
static const double ROUND_OFF = 1e-12;

/* Heat along the field may have to pass through cells that have none to spare. */
enum { PARALLEL_ROUNDS = 3 };

static const double HOPELESS_STIFFNESS = 1e10;

static double finest_spacing(const pd_process *process, const posdiv_mesh *mesh) {
  double finest = process->widths[0];
  for (int d = 1; d < mesh->dimension; ++d)
    finest = fmin(finest, process->widths[d]);
  return finest;
}

static double stiffening(const pd_process *process, const posdiv_mesh *mesh) {
  for (int i = 0; i < 2 * mesh->dimension; ++i)
    if (mesh->side[i / 2][i % 2].boundary == POSDIV_AXIS)
      return process->kind == PD_VISCOUS ? VISCOUS_ON_AXIS : ON_AXIS;
  return pd_mesh_mapped(mesh) ? NEAR_AXIS : 1;
}

/* That of the temperature, or of a velocity along its own gradient. */
static double largest_diffusivity(const pd_process *process, const posdiv_state *state) {
  if (process->kind == PD_CONDUCTIVE)
    return (state->gas.gamma - 1) * (process->diffusivity + process->parallel);
  return process->kind == PD_VISCOUS ? 4 * process->diffusivity / 3 : process->diffusivity;
}

/* At a uniform density. */
static double fastest_decay(const pd_process *process, const posdiv_state *state) {
  const posdiv_mesh *const mesh = state->mesh;
  const double finest = finest_spacing(process, mesh);
  double sum = (1 - OTHER_AXES) / (finest * finest);
  for (int d = 0; d < mesh->dimension; ++d)
    sum += OTHER_AXES / (process->widths[d] * process->widths[d]);
  return FASTEST_DECAY[state->layout.degree - 1] * largest_diffusivity(process, state) * sum *
         stiffening(process, mesh);
}

bool pd_diffusion_is_slight(const pd_process *process, const posdiv_state *state, double length) {
  const double spacing = finest_spacing(process, state->mesh);
  return largest_diffusivity(process, state) * length <= SLIGHT * spacing * spacing &&
         PD_MOST_CONTRAST * fastest_decay(process, state) * length <= 2;
}

double pd_accurate_splitting(const pd_process *process, const posdiv_state *state) {
  const double spacing = finest_spacing(process, state->mesh);
  return SPLITTABLE * spacing * spacing / largest_diffusivity(process, state);
}

/* Of all ranks, at the start of a super-step. */
typedef struct {
  double coldest; /* negated */
  double value;
  double flux;
  double contrast;
} extremes;

/* Returns this rank's extremes. */
static extremes find_fluxes(const pd_diffusing *work, const posdiv_state *from, pd_pass_call call) {
  pd_fill_halos(from, work->grid);
  pd_report values = pd_diffusion_run(work, (pd_pass_call){.pass = PD_PASS_VALUES, .input = from});
  pd_fill_diffusion_sides(work, &values);
  call.pass = PD_PASS_FLUXES;
  const pd_report fluxes = pd_diffusion_run(work, call);
  return (extremes){-values.min_pressure, values.field, fluxes.field, fmax(fluxes.pace, 1)};
}

/* Leaves the state's flux in register 0. The first in a call sets the bounds. */
static posdiv_status begin_step(pd_diffusing *work, bool first, extremes *found) {
  const posdiv_state *const state = work->state;
  *found = find_fluxes(work, state, (pd_pass_call){.weight = 1});
  PD_TRY(pd_comm_max(&state->mesh->comm, sizeof *found / sizeof(double), (double *)found));
  if (first && work->process.kind == PD_CONDUCTIVE)
    work->bounds[0] = -found->coldest;
  if (first && work->process.kind == PD_MIXING) {
    if (pd_mesh_has_inflow(state->mesh))
      PD_TRY(pd_share_ranges(state));
    work->bounds[0] = state->ranges.of[work->process.scalar][0];
    work->bounds[1] = state->ranges.of[work->process.scalar][1];
  }
  return pd_comm_agree(&state->mesh->comm, POSDIV_OK);
}

static bool on_any_rank(const pd_diffusing *work, pd_report report) {
  return pd_comm_max(&work->state->mesh->comm, 1, &report.limited) == POSDIV_OK &&
         report.limited > 0;
}

static pd_report update(const pd_diffusing *work, int flux, double weight, bool guarded) {
  return pd_diffusion_run(work, (pd_pass_call){.pass = PD_PASS_UPDATE,
                                               .output = work->state,
                                               .weight = weight,
                                               .guarded = guarded,
                                               .flux = flux});
}

/* Each round moves what the cells can spare of what is left, so more can pass through a cell than
 * it holds. */
static void move_means(const pd_diffusing *work, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    pd_pass_call call = {.pass = PD_PASS_SHARES, .output = work->state, .amounts = round % 2};
    (void)pd_diffusion_run(work, call);
    pd_fill_share_ghosts(work);
    call.pass = PD_PASS_MOVE;
    const pd_report report = pd_diffusion_run(work, call);
    if (round + 1 == rounds || !on_any_rank(work, report))
      return;
  }
}

/* Applies a flux. If that takes too much of a cell's heat, it is taken back. Then either the step
 * fails, where it can be shorter, or that cell is left out. */
static bool end_step(const pd_diffusing *work, int flux, double weight, int stages) {
  if (!pd_moves_vector(&work->process)) {
    (void)update(work, flux, weight, true);
    move_means(work, stages + (work->process.parallel > 0 ? PARALLEL_ROUNDS : 0));
    return true;
  }
  while (on_any_rank(work, update(work, flux, weight, true))) {
    (void)update(work, flux, -weight, false);
    if (stages > 2)
      return false;
    pd_fill_share_ghosts(work);
    (void)pd_diffusion_run(work, (pd_pass_call){.pass = PD_PASS_HOLD, .flux = flux});
  }
  return true;
}

/* The longest stable super-step times the fastest decay. */
static double reach(int stages) {
  return 0.5 * (stages * stages + stages - 2);
}

static double legendre_weight(int j) {
  return j < 2 ? 1.0 / 3 : reach(j) / (j * (j + 1));
}

/* The second-order Runge-Kutta-Legendre method. Its recurrence runs on the fluxes' integrals over
 * time, so every stage is the start less a divergence. */
static bool take_super_step(const pd_diffusing *work, double length, int stages) {
  const double unit = 2 * length / reach(stages);
  const double first = legendre_weight(1) * unit;
  for (int j = 2; j <= stages; ++j) {
    const double last = (2.0 * j - 1) / j * legendre_weight(j) / legendre_weight(j - 1);
    const double before = (1.0 - j) / j * legendre_weight(j) / legendre_weight(j - 2);
    const double start = (legendre_weight(j - 1) - 1) * last * unit;
    const int previous = 1 + (j - 1) % 2;
    (void)pd_diffusion_run(work, (pd_pass_call){.pass = PD_PASS_UPDATE,
                                                .output = work->room->trial,
                                                .weight = j == 2 ? first : 1,
                                                .flux = j == 2 ? 0 : previous});
    const pd_pass_call sum = {.weight = last * unit,
                              .flux = 1 + j % 2,
                              .earlier_count = j < 4 ? j - 1 : 3,
                              .earlier = {0, previous, 1 + j % 2},
                              .earlier_weight = {start + first * (j == 2   ? last
                                                                  : j == 3 ? before
                                                                           : 0),
                                                 last, before}};
    (void)find_fluxes(work, work->room->trial, sum);
  }
  return end_step(work, 1 + stages % 2, 1, stages);
}

/* The leading structure's wavenumber is the flux's largest divergence over its largest size. */
static posdiv_status accurate_length(const pd_diffusing *work, const extremes *found,
                                     double largest_flux, double *length) {
  const posdiv_mesh *const mesh = work->state->mesh;
  const double diffusivity = largest_diffusivity(&work->process, work->state);
  double divergence = pd_diffusion_run(work, (pd_pass_call){.pass = PD_PASS_UPDATE}).field;
  PD_TRY(pd_comm_max(&mesh->comm, 1, &divergence));
  const double flux = found->flux + FADED * largest_flux +
                      ROUND_OFF * diffusivity * found->value / finest_spacing(&work->process, mesh);
  *length = divergence > 0 ? MOST_DECAY / diffusivity * (flux / divergence) * (flux / divergence)
                           : INFINITY;
  return POSDIV_OK;
}

static int stages_for(double stiffness) {
  int stages = 2;
  while (reach(stages) < stiffness)
    ++stages;
  return stages;
}

static posdiv_status take_super_steps(pd_diffusing *work, double length) {
  const bool resistive = work->process.kind == PD_RESISTIVE && work->state->mesh->dimension > 1;
  const int most = resistive ? MOST_RESISTIVE_STAGES : MOST_STAGES;
  double allowed = reach(most);
  double largest_flux = 0;
  for (bool first = true; length > 0; first = false) {
    extremes found;
    PD_TRY(begin_step(work, first, &found));
    largest_flux = fmax(largest_flux, found.flux);
    const double decay = found.contrast * fastest_decay(&work->process, work->state);
    double accurate = 0;
    if (decay * length > reach(FEW_STAGES))
      PD_TRY(accurate_length(work, &found, largest_flux, &accurate));
    for (;;) {
      const double longest = fmin(allowed / decay, fmax(accurate, reach(FEW_STAGES) / decay));
      const double part = length / ceil(length / longest);
      if (take_super_step(work, part, stages_for(fmin(part * decay, allowed)))) {
        length -= part;
        break;
      }
      allowed = fmax(0.5 * part * decay, reach(2));
    }
    allowed = fmin(1.25 * allowed, reach(most));
  }
  return POSDIV_OK;
}

posdiv_status pd_diffuse(pd_diffusing *work, double length) {
  static const char *const names[] = {"viscosity", "resistivity", "conduction",
                                      "diffusion of scalars"};
  const double stiffness = fastest_decay(&work->process, work->state) * length;
  if (!(stiffness < HOPELESS_STIFFNESS))
    return PD_FAIL(POSDIV_ERROR_TIME_STEP,
                   "at time %.10g the %s is %.3g times as fast as the step, which is too stiff for "
                   "super-steps",
                   work->state->time, names[work->process.kind], stiffness);
  const bool slight = pd_diffusion_is_slight(&work->process, work->state, length);
  PD_TRY(pd_diffusion_reserve(work, !slight));
  if (!slight)
    return take_super_steps(work, length);
  extremes found;
  PD_TRY(begin_step(work, true, &found));
  (void)end_step(work, 0, length, 1);
  return POSDIV_OK;
}
