#include "terms/cooling.h"

#include "kernels/launch.h"
#include "numerics/pair.h"

#include <math.h>

/* Replaces values at a line of nodes by their modes, in two cells. Mirrored pairs keep a symmetry
 * to the last bit, and differences from the centre keep a uniform change uniform. */
PD_INLINE void project_line(const pd_node_rule *rule, int degree, int line, size_t stride,
                            pd_pair *values) {
  const int centre = line / 2;
  const pd_pair middle = values[(size_t)centre * stride];
  pd_pair sides[2][PD_MAX_HALF_NODES];
  for (int j = 1; j <= centre; ++j) {
    const pd_pair above = values[(size_t)(centre + j) * stride] - middle;
    const pd_pair below = values[(size_t)(centre - j) * stride] - middle;
    sides[0][j] = above + below;
    sides[1][j] = above - below;
  }
  for (int m = 0; m <= degree; ++m) {
    pd_pair mode = m == 0 ? middle : (pd_pair){0};
    for (int j = 1; j <= centre; ++j)
      mode += rule->mode[m][j] * sides[m % 2][j];
    values[(size_t)m * stride] = mode;
  }
}

PD_INLINE void project_nodes(const pd_node_rule *rule, int degree, int line, size_t nodes,
                             pd_pair *values) {
  for (size_t stride = 1; stride < nodes; stride *= (size_t)line)
    for (size_t first = 0; first < nodes; first += stride * (size_t)line)
      for (size_t i = first; i < first + stride; ++i)
        project_line(rule, degree, line, stride, values + i);
}

/* The internal energy that a cell's average has above the floor. */
static double heat_to_spare(const pd_job *job, const double *bundle) {
  const pd_layout *const layout = job->layout;
  const pd_cooling_curve *const curve = job->sources;
  double average[PD_VARIABLES];
  for (int v = 0; v < PD_VARIABLES; ++v)
    average[v] = bundle[pd_average_at(layout->dimension, layout->degree, v) * layout->lanes];
  return pd_internal_energy(average, 1) -
         average[PD_DENSITY] * curve->piece->temperature / (job->gas->gamma - 1);
}

/* At a jump the nodes overshoot, and would draw the average below the floor step by step. So a cell
 * loses no more than it has above that, which also keeps it admissible. */
static void take_heat(const pd_job *job, int line, const pd_pair *loss, size_t cell,
                      double *bundle) {
  const pd_layout *const layout = job->layout;
  const int dimension = layout->dimension;
  const int k = layout->degree;
  const double share = fmin(heat_to_spare(job, bundle) / loss[0][cell], 1);
  if (!(loss[0][cell] > 0 && share > 0))
    return;
  double *energy = bundle + pd_fluid_at(dimension, k, PD_ENERGY) * layout->lanes;
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int planar = dimension > 1 ? mx * line + my : mx;
    *energy -= share * loss[dimension > 2 ? planar * line + mz : planar][cell];
    energy += layout->lanes;
  }
}

/* Of the cells in a lane and the next, on a mapped mesh. */
static pd_pair mean_by_volume(const pd_node_batch *batch, size_t lanes, size_t lane, size_t nodes,
                              const pd_pair *loss) {
  const size_t next = lane + 1 < lanes ? lane + 1 : lane;
  pd_pair mean = {0, 0};
  for (size_t n = 0; batch->shares != NULL && n < nodes; ++n)
    mean += (pd_pair){batch->shares[n * lanes + lane], batch->shares[n * lanes + next]} * loss[n];
  return mean;
}

static posdiv_status cool_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report) {
  (void)report;
  const size_t lanes = (size_t)job->layout->lanes;
  const size_t end = (size_t)batch->end_lane;
  const double factor = job->gas->gamma - 1;
  pd_pair *const loss = (pd_pair *)batch->room;
  size_t nodes = 1;
  size_t hint = 0;
  for (int d = 0; d < job->layout->dimension; ++d)
    nodes *= (size_t)batch->line;
  for (size_t lane = (size_t)batch->first_lane; lane < end; lane += 2) {
    const size_t cells = lane + 1 < end ? 2 : 1;
    for (size_t n = 0; n < nodes; ++n) {
      double lost[2] = {0, 0};
      for (size_t i = 0; i < cells; ++i) {
        const double density = batch->conserved[n * lanes + lane + i];
        const double internal = batch->internal[n * lanes + lane + i];
        lost[i] = internal * pd_cooling_loss(job->sources, factor * internal / density,
                                             factor * density * job->length, &hint);
      }
      loss[n] = (pd_pair){lost[0], lost[1]};
    }
    const pd_pair by_volume = mean_by_volume(batch, lanes, lane, nodes, loss);
    if (job->layout->degree == 2 && batch->line == 3) /* with constants, for speed */
      project_nodes(job->rule, 2, 3, nodes, loss);
    else
      project_nodes(job->rule, job->layout->degree, batch->line, nodes, loss);
    if (batch->shares != NULL)
      loss[0] = by_volume;
    for (size_t i = 0; i < cells; ++i)
      take_heat(job, batch->line, loss, i, batch->sum + lane + i);
  }
  return POSDIV_OK;
}

static posdiv_status probe_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report) {
  const double factor = job->gas->gamma - 1;
  for (int lane = batch->first_lane; lane < batch->end_lane; ++lane) {
    const double density = batch->conserved[lane];
    const double temperature = factor * batch->internal[lane] / density;
    report->pace =
        fmax(report->pace, factor * density * pd_cooling_pace(job->sources, temperature));
  }
  return POSDIV_OK;
}

static void cool_outside_gas(const pd_cooling_curve *curve, const pd_split_call *call,
                             double *gas) {
  const double factor = call->input->gas.gamma - 1;
  size_t hint = 0;
  if (gas[PD_DENSITY] > 0)
    gas[PD_ENERGY] *= 1 - pd_cooling_loss(curve, factor * gas[PD_ENERGY] / gas[PD_DENSITY],
                                          factor * gas[PD_DENSITY] * call->length, &hint);
}

/* Else the gas beyond an open side would stay hot, and push in. */
static void cool_outside(const pd_cooling_curve *curve, const pd_split_call *call) {
  for (int b = 0; b < call->output->mesh->block_count; ++b) {
    const pd_outside *const outside = pd_part(call->output, b)->outside;
    for (size_t i = 0; i < outside->count && outside->known; ++i) {
      pd_outside_memory *const memory = &outside->entries[i].memory;
      cool_outside_gas(curve, call, memory->far);
      cool_outside_gas(curve, call, memory->near);
      cool_outside_gas(curve, call, memory->inside);
    }
  }
}

static posdiv_status check(const void *term, const posdiv_state *state) {
  (void)term;
  if (pd_is_isothermal(&state->gas))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "cooling from a table needs an ideal gas, and the state is isothermal");
  if (state->gas.eos != NULL)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "cooling from a table needs an ideal gas, and the state has an equation of "
                   "state callback; cool it through posdiv_operator_set_source");
  return POSDIV_OK;
}

static posdiv_status find_pace(const void *term, const posdiv_state *state, double *pace) {
  const pd_job job = {.at_nodes = probe_cells, .sources = term};
  pd_report report = pd_empty_report();
  pd_run_on_grids((pd_work){.kernel = PD_KERNEL_PROBE, .job = job, .input = state}, &report);
  PD_TRY(pd_report_status(state->mesh, &report));
  *pace = report.pace;
  return pd_comm_max(&state->mesh->comm, 1, pace);
}

static posdiv_status act(void *term, const pd_split_call *call) {
  const pd_job job = {.rule = call->radau,
                      .positivity = true,
                      .at_nodes = cool_cells,
                      .sources = term,
                      .length = call->length};
  pd_report report = pd_empty_report();
  pd_run_on_grids(
      (pd_work){.kernel = PD_KERNEL_KICK, .job = job, .input = call->input, .output = call->output},
      &report);
  cool_outside(term, call);
  return pd_report_status(call->input->mesh, &report);
}

const pd_split_term pd_cooling_term = {
    .halved = true, .check = check, .pace = find_pace, .act = act, .destroy = pd_free};
