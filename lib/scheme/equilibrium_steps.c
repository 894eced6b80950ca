/* The parts of a step, balanced. */
#include "scheme/equilibrium.h"

#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/timers.h"
#include "terms/mass_return.h"
#include "terms/wall_kinks.h"

#include <stdatomic.h>

/* Degree 1 has its order without them, and is unstable with them. The paper's limiter scales the
 * density for the pressure's sake, and so would lose mass. So would a mapped cell's weights. */
static bool lends_kinks(const posdiv_operator *cdg) {
  return cdg->equilibrium != NULL && cdg->sources.gravity != NULL && cdg->decomposition == NULL &&
         cdg->degree > 1 && !pd_mesh_mapped(cdg->mesh);
}

void pd_begin_primal_stage(const posdiv_operator *cdg, const posdiv_state *input) {
  if (lends_kinks(cdg))
    pd_lend_kinks(input, cdg->equilibrium->rest, cdg->equilibrium->scratch);
}

void pd_end_primal_stage(const posdiv_operator *cdg, const posdiv_state *input) {
  if (lends_kinks(cdg))
    pd_take_kinks_back(input, cdg->equilibrium->scratch);
}

/* The same work on the equilibrium, at the time and under the forces that make it one. Whether its
 * averages stay admissible is of no account. */
static posdiv_status move_equilibrium(const pd_equilibrium *equilibrium, pd_work work,
                                      const posdiv_state *output) {
  pd_report report = pd_empty_report();
  work.input = equilibrium->rest;
  work.base = work.base == NULL ? NULL : equilibrium->rest;
  work.output = output;
  work.job.time = 0;
  work.job.sources = &equilibrium->gravity;
  work.job.bounding = PD_UNBOUNDED;
  pd_run(&work, &report);
  return pd_comm_agree(&output->mesh->comm, report.status);
}

static bool has_momentum(const posdiv_state *part, pd_grid grid) {
  const pd_layout *const layout = &part->layout;
  const pd_box cells = pd_cell_box(layout, grid);
  PD_FOR_BOX (cells, slot)
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
      if (*pd_state_at(part, grid, slot, pd_fluid_at(layout->dimension, layout->degree, v)) != 0)
        return true;
  return false;
}

static bool is_still(const posdiv_state *state, pd_grid grid) {
  double moving = 0;
  for (int b = 0; b < state->mesh->block_count && moving == 0; ++b)
    moving = has_momentum(pd_part(state, b), grid);
  pd_comm_max(&state->mesh->comm, 1, &moving);
  return moving == 0;
}

static bool same_stage(const pd_job *a, const pd_job *b) {
  return a->rule == b->rule && a->weight == b->weight && a->theta == b->theta && a->tau == b->tau &&
         a->positivity == b->positivity && a->repay == b->repay && a->at_nodes == b->at_nodes;
}

/* A stage moves the equilibrium in proportion to its weights, so one of weight 1 serves all those
 * of a step. That leaves round-off, which a steep atmosphere amplifies. So until something moves,
 * the equilibrium takes the very same stage, and the two cancel to the bit. */
posdiv_status pd_balance_stage(pd_equilibrium *equilibrium, const pd_work *stage) {
  const pd_grid grid = stage->job.grid;
  const double weight = stage->job.weight * stage->job.theta;
  const bool still = is_still(stage->input, grid == PD_PRIMAL ? PD_DUAL : PD_PRIMAL);
  pd_work same = *stage;
  if (!still) {
    same.base = NULL;
    same.job.weight = same.job.theta = 1;
  }
  pd_job *const known = &equilibrium->moved_by[grid];
  if (still || same.job.points != NULL || !same_stage(known, &same.job)) {
    known->rule = NULL;
    PD_TRY(move_equilibrium(equilibrium, same, equilibrium->moved));
    if (!still && same.job.points == NULL)
      *known = same.job;
  }
  const pd_departures cells = {stage->output, equilibrium->rest, equilibrium->moved,
                               still ? 1 : weight, grid};
  return pd_balance_grid(&cells, equilibrium->flows, weight, equilibrium->scratch);
}

posdiv_status pd_balance_kick(const pd_equilibrium *equilibrium, const pd_work *kick) {
  PD_TRY(move_equilibrium(equilibrium, *kick, equilibrium->scratch));
  const pd_departures cells = {kick->output, equilibrium->rest, equilibrium->scratch, 1,
                               kick->job.grid};
  return pd_balance_grid(&cells, equilibrium->flows, 0, equilibrium->scratch);
}

typedef struct {
  pd_departures input;
  const posdiv_state *output;
  const posdiv_state *scratch;
  atomic_bool *any_far;
} damping;

static size_t doubles_of_place(const pd_layout *layout) {
  return (size_t)layout->size * (size_t)layout->lanes;
}

/* `place` counts the bundles of all lanes, as they lie in memory. */
static void take_departure(const void *context, const int *place) {
  const damping *const job = context;
  const pd_grid grid = job->input.grid;
  const size_t count = doubles_of_place(&job->scratch->layout);
  const size_t first = (size_t)place[0] * count;
  const double *const input = job->input.state->data[grid] + first;
  const double *const rest = job->input.rest->data[grid] + first;
  double *const departure = job->scratch->data[grid] + first;
#pragma omp simd
  for (size_t i = 0; i < count; ++i)
    departure[i] = input[i] - rest[i];
}

/* The output holds the damped departure. The nearness waits in place of its mean density. */
static void note_nearness(const void *context, const int *slot) {
  const damping *const job = context;
  const pd_departure at = pd_departure_at(&job->input, slot);
  const double nearness = pd_nearness(&at);
  *pd_state_at(job->output, job->input.grid, slot, 0) = nearness;
  if (nearness < 1)
    atomic_store_explicit(job->any_far, true, memory_order_relaxed);
}

/* Where a cell is not near, the scratch holds what plain COS makes of it. */
static void combine(const void *context, const int *slot) {
  const damping *const job = context;
  const pd_departure at = pd_departure_at(&job->input, slot);
  const pd_layout *const layout = at.layout;
  const ptrdiff_t lanes = layout->lanes;
  const ptrdiff_t run = pd_mode_count(layout->dimension, layout->degree) * lanes;
  const ptrdiff_t faces = pd_face_at(layout->dimension, layout->degree, 0) * lanes;
  const ptrdiff_t scalars = pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES) * lanes;
  const double *const plain = pd_state_at(job->scratch, job->input.grid, slot, 0);
  double *const output = pd_state_at(job->output, job->input.grid, slot, 0);
  bool is_cell = true;
  for (int d = 0; d < pd_dimension(layout); ++d)
    is_cell = is_cell && slot[d] <= layout->cells[d] + (job->input.grid == PD_DUAL);
  const double nearness = output[0];
  if (is_cell)
    output[0] = at.cell[0];
  for (ptrdiff_t i = lanes; i < faces && is_cell; i += lanes) {
    const double near = at.cell[i] + (output[i] - (at.cell[i] - at.rest[i]));
    output[i] = nearness == 1 ? near : plain[i] + nearness * (near - plain[i]);
  }
  for (ptrdiff_t i = faces; i < scalars; i += lanes)
    output[i] = at.cell[i];
  for (ptrdiff_t first = scalars; first < layout->size * lanes && is_cell; first += run) {
    const double fraction = at.cell[first] / at.cell[0];
    for (ptrdiff_t m = 0; m < run; m += lanes)
      output[first + m] = at.cell[first + m] + fraction * (output[m] - at.cell[m]);
  }
}

typedef enum { TAKE_DEPARTURE, NOTE_NEARNESS, COMBINE } damping_pass;

static void run_pass(const damping *whole, damping_pass pass) {
  posdiv_mesh *const mesh = whole->output->mesh;
  const pd_grid grid = whole->input.grid;
  const double start = pd_clock();
  for (int b = 0; b < mesh->block_count; ++b) {
    const damping job = {pd_departures_of_part(&whole->input, b), pd_part(whole->output, b),
                         pd_part(whole->scratch, b), whole->any_far};
    const pd_layout *const layout = &job.output->layout;
    const pd_box places = {{0, 0, 0}, {(int)(layout->doubles / doubles_of_place(layout)), 1, 1}};
    const pd_box slots = pass == COMBINE ? pd_face_box(layout, grid) : pd_cell_box(layout, grid);
    if (pass == TAKE_DEPARTURE)
      pd_visit_box(mesh, &places, take_departure, &job);
    else
      pd_visit_slots(layout, &slots, pass == COMBINE ? combine : note_nearness, &job);
  }
  pd_charge(mesh, POSDIV_TIMER_COS, start);
}

void pd_run_balanced_cos(const pd_equilibrium *equilibrium, const pd_work *cos, pd_report *report) {
  atomic_bool any_far = false;
  const damping job = {{cos->input, equilibrium->rest, equilibrium->rest, 1, cos->job.grid},
                       cos->output,
                       equilibrium->scratch,
                       &any_far};
  pd_work on_departure = *cos;
  on_departure.input = equilibrium->scratch;
  on_departure.base = cos->input;
  pd_work plain = *cos;
  plain.output = equilibrium->scratch;
  run_pass(&job, TAKE_DEPARTURE);
  pd_run(&on_departure, report);
  run_pass(&job, NOTE_NEARNESS);
  if (atomic_load(&any_far))
    pd_run(&plain, report);
  run_pass(&job, COMBINE);
}
