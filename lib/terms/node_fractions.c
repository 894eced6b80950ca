#include "terms/node_fractions.h"

#include "block/metric.h"

static void basis_at(const pd_job *job, int line, size_t node, double *basis) {
  const int dimension = job->layout->dimension;
  int along[3] = {0, 0, 0};
  for (int d = dimension - 1; d >= 0; --d, node /= (size_t)line)
    along[d] = (int)(node % (size_t)line) - line / 2;
  PD_FOR_MODES (dimension, job->layout->degree, mx, my, mz) {
    double value = 1;
    for (int d = 0; d < 3; ++d) {
      const int m = pd_along(d, mx, my, mz);
      value *= along[d] >= 0 ? job->rule->basis[m][along[d]]
               : m % 2 == 0  ? job->rule->basis[m][-along[d]]
                             : -job->rule->basis[m][-along[d]];
    }
    *basis++ = value;
  }
}

/* A mapped cell stores its mean by volume, to which the other modes add. */
static void remove_means(const pd_layout *layout, const pd_node_batch *batch, int lane,
                         double *basis) {
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz) {
    double mean = 1;
    for (int d = 0; d < pd_dimension(layout); ++d)
      mean *= pd_metric_at(layout, batch->grid, d,
                           batch->slot[d] + (d == layout->dimension - 1 ? lane : 0))
                  ->mode_mean[pd_along(d, mx, my, mz)];
    *basis++ -= mean;
  }
}

/* As in a stage, the variation about the cell's fraction rides on the limited density. A batch with
 * one node a cell holds averages. */
static void find_fractions(const void *context, size_t first, size_t count, double *fractions) {
  const pd_job *const job = ((const pd_node_fractions *)context)->job;
  const pd_node_batch *const batch = ((const pd_node_fractions *)context)->batch;
  const pd_layout *const layout = job->layout;
  const ptrdiff_t lanes = layout->lanes;
  const size_t cells = (size_t)(batch->end_lane - batch->first_lane);
  const int modes = batch->line == 1 ? 1 : pd_mode_count(layout->dimension, layout->degree);
  const double *const bundles =
      (batch->grid == job->grid ? job->own : job->donor) + pd_offset(layout, batch->slot);
  double basis[PD_MAX_MODES] = {0};
  for (size_t i = 0; i < count; ++i) {
    const size_t node = (first + i) / cells;
    const size_t cell = (first + i) % cells;
    const double *const density = bundles + batch->first_lane + cell;
    const double limited = batch->conserved[node * (size_t)lanes + batch->first_lane + cell];
    if (i == 0 || cell == 0 || batch->shares != NULL)
      basis_at(job, batch->line, node, basis);
    if (batch->shares != NULL)
      remove_means(layout, batch, batch->first_lane + (int)cell, basis);
    for (int s = 0; s < layout->scalars; ++s) {
      const double *const amount =
          density + pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + s) * lanes;
      const double *const range = job->ranges->of[s];
      const double mean = amount[0] / density[0];
      double variation = 0;
      for (int m = 1; m < modes; ++m)
        variation += basis[m] * (amount[m * lanes] - mean * density[m * lanes]);
      const double fraction = mean + variation / limited;
      fractions[(size_t)s * count + i] = fraction < range[0]   ? range[0]
                                         : fraction > range[1] ? range[1]
                                                               : fraction;
    }
  }
}

pd_fractions pd_fractions_at(const pd_node_fractions *nodes) {
  return (pd_fractions){nodes->job->layout->scalars, find_fractions, nodes, 0};
}
