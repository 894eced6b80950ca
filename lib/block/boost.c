#include "block/boost.h"

#include <math.h>

/* A cell that has to be scaled keeps this share of its internal energy. */
static const double KEPT_SHARE = 0.01;

void pd_boost_prepare(const pd_layout *layout, const pd_gas *gas, int component, pd_boost *boost) {
  const int dimension = layout->dimension;
  const int k = layout->degree;
  *boost = (pd_boost){.layout = layout,
                      .component = component,
                      .isothermal = pd_is_isothermal(gas),
                      .modes = pd_mode_count(dimension, k)};
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int m = pd_mode_index(dimension, k, mx, my, mz);
    if (mx > 0) {
      boost->neighbour[m][0] = pd_mode_index(dimension, k, mx - 1, my, mz);
      boost->weight[m][0] = mx / (2.0 * mx - 1);
    }
    if (mx + my + mz < k) {
      boost->neighbour[m][1] = pd_mode_index(dimension, k, mx + 1, my, mz);
      boost->weight[m][1] = (mx + 1) / (2.0 * mx + 3);
    }
  }
}

static double times_x(const pd_boost *boost, const double *modes, ptrdiff_t step, int m) {
  return boost->weight[m][0] * modes[boost->neighbour[m][0] * step] +
         boost->weight[m][1] * modes[boost->neighbour[m][1] * step];
}

static double *modes_of(const pd_boost *boost, double *bundle, int v) {
  const pd_layout *const layout = boost->layout;
  return bundle + (ptrdiff_t)pd_average_at(layout->dimension, layout->degree, v) * layout->lanes;
}

/* The internal energy of the average holds the variance of the velocity. Its change is concave in
 * the scale of the cell's variation, and positive at 0. */
static void keep_admissible(const pd_boost *boost, double slope, double *bundle) {
  const pd_layout *const layout = boost->layout;
  const ptrdiff_t lanes = layout->lanes;
  const double *const momentum = modes_of(boost, bundle, PD_MOMENTUM + boost->component);
  const double moment = times_x(boost, bundle, lanes, 0);
  const double spread = times_x(boost, bundle, lanes, boost->neighbour[0][1]) / 3;
  const double change =
      slope * (times_x(boost, momentum, lanes, 0) - momentum[0] * moment / bundle[0]) +
      0.5 * slope * slope * (spread - moment * moment / bundle[0]);
  if (change >= 0)
    return;
  double mean[PD_VARIABLES];
  for (int v = 0; v < PD_VARIABLES; ++v)
    mean[v] = *modes_of(boost, bundle, v);
  const double internal = pd_internal_energy(mean, 1);
  if (internal + change > 1e-14 * mean[PD_ENERGY])
    return;
  const double scale = fmin(-(1 - KEPT_SHARE) * internal / change, 1);
  for (int v = 0; v < layout->variables; ++v)
    for (ptrdiff_t m = 1; m < boost->modes && !pd_constrained(layout->dimension, v); ++m)
      modes_of(boost, bundle, v)[m * lanes] *= scale;
}

void pd_boost_cell(const pd_boost *boost, double speed, double slope, double *bundle) {
  const ptrdiff_t lanes = boost->layout->lanes;
  double *const momentum = modes_of(boost, bundle, PD_MOMENTUM + boost->component);
  double *const energy = modes_of(boost, bundle, PD_ENERGY);
  double midway[PD_MAX_MODES];
  if (!boost->isothermal)
    keep_admissible(boost, slope, bundle);
  for (int m = 0; m < boost->modes; ++m) {
    const double gain = speed * bundle[m * lanes] + slope * times_x(boost, bundle, lanes, m);
    midway[m] = momentum[m * lanes] + 0.5 * gain;
    momentum[m * lanes] += gain;
  }
  for (int m = 0; m < boost->modes; ++m)
    energy[m * lanes] += speed * midway[m] + slope * times_x(boost, midway, 1, m);
}
