#include "terms/source_nodes.h"

#include "core/error.h"
#include "terms/host_nodes.h"
#include "terms/rotation.h"
#include "terms/source_flow.h"

#include <math.h>
#include <string.h>

_Static_assert(PD_SOURCE_ROOM >= 3 + 2 * PD_VARIABLES + 1 + PD_FLOW_ROOM, "a kick has its room");

/* A node stops cooling at this share of its cell's internal energy. */
static const double DRAINED = 1e-9;

static void gather(const pd_job *job, const pd_node_batch *batch, pd_host_nodes *host) {
  pd_host_nodes_gather(job, batch, host);
  pd_slide_points(job, batch, host->at.count, batch->room);
}

/* A variable's plain mean over the nodes of each cell. */
static void cell_means(const pd_host_nodes *host, const double *values, double *means) {
  memset(means, 0, PD_MAX_LANES * sizeof *means);
  for (size_t n = 0; n < host->nodes; ++n) {
#pragma omp simd
    for (size_t cell = 0; cell < host->cells; ++cell)
      means[cell] += values[n * host->cells + cell];
  }
  for (size_t cell = 0; cell < host->cells; ++cell)
    means[cell] /= (double)host->nodes;
}

/* Against each cell's means, as a limited node may have almost no heat. */
static double pace_of(const pd_host_nodes *host, const double *rates) {
  double density[PD_MAX_LANES];
  double internal[PD_MAX_LANES];
  double pace = 0;
  cell_means(host, host->gas, density);
  cell_means(host, host->gas + PD_ENERGY * host->at.count, internal);
  const bool gravity_alone = host->at.sources->source == NULL;
  for (int v = gravity_alone ? PD_MOMENTUM : 0; v < (gravity_alone ? PD_FIELD : PD_VARIABLES);
       ++v) {
    double fastest[PD_MAX_LANES] = {0};
    const double *row = rates + (size_t)v * host->at.count;
    const bool orbits = host->at.coordinates != POSDIV_CARTESIAN && v >= PD_MOMENTUM &&
                        v < PD_MOMENTUM + host->at.dimension;
    for (size_t n = 0; n < host->nodes && !orbits; ++n, row += host->cells) {
#pragma omp simd
      for (size_t cell = 0; cell < host->cells; ++cell)
        fastest[cell] = fabs(row[cell]) > fastest[cell] ? fabs(row[cell]) : fastest[cell];
    }
    for (size_t n = 0, i = 0; n < host->nodes && orbits; ++n)
      for (size_t cell = 0; cell < host->cells; ++cell, ++i)
        if (fabs(row[i]) > fastest[cell])
          fastest[cell] =
              fmax(fastest[cell],
                   fabs(pd_unborne_rate(&host->at, host->gas, i, v - PD_MOMENTUM, row[i])));
    for (size_t cell = 0; cell < host->cells; ++cell)
      if (fastest[cell] > 0)
        pace = fmax(pace, fastest[cell] / pd_gas_scale(v, density[cell], internal[cell]));
  }
  return pace;
}

posdiv_status pd_add_sources(const pd_job *job, const pd_node_batch *batch, pd_report *report) {
  pd_host_nodes host;
  gather(job, batch, &host);
  double *const rates = host.room + PD_RATE_ROOM * host.at.count;
  PD_TRY(pd_gas_rates(&host.at, job->time, host.gas, rates, host.room));
  report->pace = fmax(report->pace, pace_of(&host, rates));
  pd_conserved_rates(host.at.count, host.gas, rates);
  if (host.at.sources->held_up && batch->grid == PD_DUAL && job->rule->kind == PD_RULE_RADAU)
    pd_host_nodes_continue(job, &host, rates);
  else
    pd_host_nodes_reflect(job, &host, rates);
  pd_host_nodes_add(job, batch, &host, job->tau, rates);
  return POSDIV_OK;
}

posdiv_status pd_probe_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report) {
  pd_host_nodes host;
  gather(job, batch, &host);
  pd_pace pace = {report->pace, report->damping};
  PD_TRY(pd_probe_sources(&host.at, job->time, job->length, host.gas, host.room, &pace));
  report->pace = pace.fastest;
  report->damping = pace.damping;
  return POSDIV_OK;
}

/* A node's weight in a mode of its cell. */
static double node_weight(const pd_job *job, int line, size_t node, const int *degree) {
  double weight = 1;
  for (int d = job->mesh->dimension - 1; d >= 0; --d, node /= (size_t)line) {
    const int j = (int)(node % (size_t)line) - line / 2;
    const double along = job->rule->mode[degree[d]][j < 0 ? -j : j];
    weight *= j < 0 && degree[d] % 2 == 1 ? -along : along;
  }
  return weight;
}

/* Adds to a cell's modes the boost by its centre's change of velocity, and takes that out of the
 * nodes' changes. The boost is exact also where limited nodes differ from the modes, so cold gas
 * falls without a change of pressure. The pointers are at the cell. */
static void boost_cell(const pd_job *job, const pd_host_nodes *host, double *before, double *after,
                       double *bundle) {
  const pd_layout *const layout = job->layout;
  const size_t count = host->at.count;
  const size_t centre = host->nodes / 2 * host->cells;
  const ptrdiff_t run = (ptrdiff_t)pd_mode_count(layout->dimension, layout->degree) * layout->lanes;
  double *const energy =
      bundle + (ptrdiff_t)pd_fluid_at(layout->dimension, layout->degree, PD_ENERGY) * layout->lanes;
  for (size_t v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    const double boost = after[v * count + centre] - before[v * count + centre];
    double *const momentum = bundle + (ptrdiff_t)v * run;
    for (size_t i = 0; i < count; i += host->cells)
      before[v * count + i] += boost;
    for (ptrdiff_t m = 0; m < run && boost != 0; m += layout->lanes) {
      energy[m] += boost * (momentum[m] + 0.5 * boost * bundle[m]);
      momentum[m] += boost * bundle[m];
    }
  }
}

/* From the change of the gas to that of the conserved variables, without cancellation. */
static void conserved_change(size_t count, const double *before, double *after) {
  for (size_t i = 0; i < count; ++i) {
    const double added = after[i] - before[i];
    double energy = after[PD_ENERGY * count + i] - before[PD_ENERGY * count + i];
    for (size_t c = 0; c < 3; ++c) {
      const size_t v = (PD_MOMENTUM + c) * count + i;
      const size_t b = (PD_FIELD + c) * count + i;
      const double pushed = after[i] * (after[v] - before[v]);
      energy += 0.5 * (pushed * (after[v] + before[v]) + added * before[v] * before[v] +
                       (after[b] - before[b]) * (after[b] + before[b]));
      after[v] = pushed + added * before[v];
      after[b] -= before[b];
    }
    after[i] = added;
    after[PD_ENERGY * count + i] = energy;
  }
}

/* Differences from the centre keep a uniform change uniform to the last bit. */
static void add_to_modes(const pd_job *job, const pd_host_nodes *host, const double *shares,
                         const double *change, double *bundles) {
  const int dimension = job->layout->dimension;
  const int k = job->layout->degree;
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int mode = pd_mode_index(dimension, k, mx, my, mz);
    for (size_t n = 0; n < host->nodes; ++n) {
      const double weight = node_weight(job, host->line, n, (const int[]){mx, my, mz});
      for (int v = 0; v < PD_VARIABLES; ++v) {
        const double *const centre =
            change + (size_t)v * host->at.count + host->nodes / 2 * host->cells;
        const double *const node = change + (size_t)v * host->at.count + n * host->cells;
        double *const stored =
            bundles + (ptrdiff_t)(pd_fluid_at(dimension, k, v) + mode) * job->layout->lanes;
        for (size_t cell = 0; cell < host->cells && !pd_constrained(dimension, v); ++cell)
          stored[cell] += node != centre ? (mode == 0 && shares != NULL
                                                ? shares[n * (size_t)job->layout->lanes + cell]
                                                : weight) *
                                               (node[cell] - centre[cell])
                          : mode == 0 ? centre[cell]
                                      : 0;
      }
    }
  }
}

static posdiv_status check_drained(const pd_job *job, const pd_node_batch *batch,
                                   const pd_host_nodes *host, const double *least) {
  double left[PD_MAX_LANES];
  cell_means(host, host->gas + PD_ENERGY * host->at.count, left);
  int slot[3] = {batch->slot[0], batch->slot[1], batch->slot[2]};
  int *const along = slot + job->mesh->dimension - 1;
  *along += batch->first_lane;
  for (size_t cell = 0; cell < host->cells; ++cell, ++*along)
    if (left[cell] <= least[cell])
      return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                     "the source takes all the internal energy of %s, so its pressure is not "
                     "positive; cooling needs a temperature at which it stops",
                     pd_cell_label(job->layout, batch->grid, slot).text);
  return POSDIV_OK;
}

posdiv_status pd_kick_cells(const pd_job *job, const pd_node_batch *batch, pd_report *report) {
  (void)report;
  pd_host_nodes host;
  gather(job, batch, &host);
  const size_t count = host.at.count;
  double *const before = host.room + PD_FLOW_ROOM * count;
  double *const least = before + PD_VARIABLES * count;
  double internal[PD_MAX_LANES];
  memcpy(before, host.gas, PD_VARIABLES * count * sizeof *before);
  cell_means(&host, host.gas + PD_ENERGY * count, internal);
  for (size_t n = 0; n < host.nodes; ++n)
    for (size_t cell = 0; cell < host.cells; ++cell)
      least[n * host.cells + cell] = DRAINED * internal[cell];
  PD_TRY(pd_follow_sources(&host.at, job->time, job->length, least, host.gas, host.room));
  PD_TRY(check_drained(job, batch, &host, least));
  pd_host_nodes_reflect(job, &host, before);
  pd_host_nodes_reflect(job, &host, host.gas);
  double *const bundles = batch->sum + batch->first_lane;
  for (size_t cell = 0; cell < host.cells; ++cell)
    boost_cell(job, &host, before + cell, host.gas + cell, bundles + cell);
  conserved_change(count, before, host.gas);
  add_to_modes(job, &host, batch->shares == NULL ? NULL : batch->shares + batch->first_lane,
               host.gas, bundles);
  return POSDIV_OK;
}
