/* The positivity limiter on stored polynomials, for hosts that read point values. */
#include "scheme/limiter.h"

#include "numerics/quadrature.h"
#include "state/cell.h"

#include <math.h>

typedef struct {
  int dimension;
  int degree;
  int line;
  int count;
  bool isothermal;
  double basis[2 * PD_MAX_HALF_NODES][PD_MAX_DEGREE + 2];
} node_basis;

static void values_at(const node_basis *nodes, const pd_cell *cell, int node, double *u) {
  const double *along[3] = {nodes->basis[0], nodes->basis[0], nodes->basis[0]};
  for (int d = 0; d < nodes->dimension; ++d, node /= nodes->line)
    along[d] = nodes->basis[node % nodes->line];
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const double *mode = cell->modes[v];
    u[v] = 0;
    PD_FOR_MODES (nodes->dimension, nodes->degree + 1, mx, my, mz)
      u[v] += *mode++ * along[0][mx] * along[1][my] * along[2][mz];
  }
}

/* The density is linear, and the internal energy concave, along the way to the average. */
static double scale_for(const node_basis *nodes, const pd_cell *cell, const double *average) {
  const double internal = pd_internal_energy(average, 1);
  const double least_density = 1e-13 * average[PD_DENSITY];
  const double least_internal = fmin(internal, fmax(1e-13 * internal, 1e-15 * average[PD_ENERGY]));
  double scale = 1;
  for (int node = 0; node < nodes->count; ++node) {
    double u[PD_VARIABLES];
    values_at(nodes, cell, node, u);
    double here = 1;
    if (u[PD_DENSITY] < least_density)
      here = (average[PD_DENSITY] - least_density) / (average[PD_DENSITY] - u[PD_DENSITY]);
    for (int v = 0; v < PD_VARIABLES; ++v)
      u[v] = average[v] + here * (u[v] - average[v]);
    const double found = pd_internal_energy(u, 1);
    if (found < least_internal && !nodes->isothermal)
      here *= (internal - least_internal) / (internal - found);
    scale = fmin(scale, here);
  }
  return scale;
}

/* The constrained field stays, and so does the part of the energy that is linear in its modes. */
static void scale_cell(const posdiv_state *state, pd_grid grid, const int *slot,
                       const pd_cell *cell, const double *average, double scale) {
  const pd_layout *const layout = &state->layout;
  for (int c = 0; c < pd_face_at(layout->dimension, layout->degree, 0); ++c) {
    const unsigned char *const m = layout->coefficient[c].degree;
    if (m[0] + m[1] + m[2] == 0)
      continue;
    const int mode = pd_mode_index(layout->dimension, layout->degree + 1, m[0], m[1], m[2]);
    double kept = 0;
    for (int d = 0; d < layout->dimension && layout->coefficient[c].variable == PD_ENERGY; ++d)
      kept += average[PD_FIELD + d] * cell->modes[PD_FIELD + d][mode];
    double *const stored = pd_state_at(state, grid, slot, c);
    *stored = kept + scale * (*stored - kept);
  }
}

void pd_scale_to_positive(const pd_node_rule *rule, posdiv_state *state) {
  const int centre = rule->half - 1;
  node_basis nodes = {state->layout.dimension,
                      state->layout.degree,
                      2 * centre + 1,
                      1,
                      pd_is_isothermal(&state->gas),
                      {{0}}};
  for (int d = 0; d < nodes.dimension; ++d)
    nodes.count *= nodes.line;
  for (int j = -centre; j <= centre; ++j)
    pd_legendre(nodes.degree + 1, j < 0 ? -rule->node[-j] : rule->node[j], nodes.basis[centre + j],
                NULL);
  for (int grid = 0; grid < 2; ++grid) {
    const pd_box cells = pd_cell_box(&state->layout, (pd_grid)grid);
    PD_FOR_BOX (cells, slot) {
      pd_cell cell;
      double average[PD_VARIABLES];
      pd_cell_load(state, (pd_grid)grid, slot, &cell);
      pd_cell_average(state, (pd_grid)grid, slot, average);
      const double scale = scale_for(&nodes, &cell, average);
      if (scale < 1)
        scale_cell(state, (pd_grid)grid, slot, &cell, average, scale);
    }
  }
}
