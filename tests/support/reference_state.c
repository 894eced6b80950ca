/* The reference's storage and polynomials. */
#include "support/reference.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>
#include <string.h>

ref_state ref_create(int dimension, int degree, const int *cells, const double *spacing,
                     double gamma) {
  ref_state state = {.dimension = dimension, .degree = degree, .count = 1, .gamma = gamma};
  int most[3];
  for (int d = 0; d < 3; ++d) {
    state.cells[d] = d < dimension ? cells[d] : 1;
    state.spacing[d] = d < dimension ? spacing[d] : 1;
    state.count *= state.cells[d];
    most[d] = d < dimension ? degree + 1 : 0;
  }
  for (int z = 0; z <= most[2]; ++z)
    for (int y = 0; y <= most[1]; ++y)
      for (int x = 0; x + y + z <= degree + 1; ++x)
        memcpy(state.mode[state.modes++], (const int[]){x, y, z}, sizeof state.mode[0]);
  state.cell[0] = calloc(2 * (size_t)state.count, sizeof(ref_cell));
  if (state.cell[0] == NULL)
    abort();
  state.cell[1] = state.cell[0] + state.count;
  return state;
}

ref_state ref_clone(const ref_state *state) {
  const ref_state clone =
      ref_create(state->dimension, state->degree, state->cells, state->spacing, state->gamma);
  memcpy(clone.cell[0], state->cell[0], 2 * (size_t)state->count * sizeof(ref_cell));
  return clone;
}

void ref_destroy(ref_state *state) {
  free(state->cell[0]);
  state->cell[0] = state->cell[1] = NULL;
}

int ref_neighbour(const ref_state *state, int index, const int *shift) {
  int neighbour = 0;
  for (int d = 0, stride = 1; d < 3; stride *= state->cells[d++])
    neighbour += (index / stride + shift[d] + state->cells[d]) % state->cells[d] * stride;
  return neighbour;
}

int ref_mode_degree(const ref_state *state, int mode) {
  return state->mode[mode][0] + state->mode[mode][1] + state->mode[mode][2];
}

int ref_find_mode(const ref_state *state, const int *degrees) {
  for (int m = 0; m < state->modes; ++m)
    if (memcmp(state->mode[m], degrees, sizeof state->mode[m]) == 0)
      return m;
  abort();
}

int ref_mode_with(const ref_state *state, int mode, int axis, int degree) {
  int degrees[3];
  memcpy(degrees, state->mode[mode], sizeof degrees);
  degrees[axis] = degree;
  return ref_find_mode(state, degrees);
}

bool ref_is_constrained(const ref_state *state, int variable) {
  return variable >= REF_B && variable < REF_B + state->dimension;
}

/* On [-1, 1], with weights that sum to 1. */
void ref_gauss(int count, double *nodes, double *weights) {
  gsl_integration_glfixed_table *const table = gsl_integration_glfixed_table_alloc((size_t)count);
  for (int i = 0; i < count; ++i) {
    (void)gsl_integration_glfixed_point(0, 1, (size_t)i, &nodes[i], &weights[i], table);
    nodes[i] = 2 * nodes[i] - 1;
  }
  gsl_integration_glfixed_table_free(table);
}

/* By recurrence, as GSL's Legendre functions refuse the points outside the cell that COS needs. */
void ref_legendre(int degree, double x, double *values, double *slopes) {
  values[0] = slopes[1] = 1;
  values[1] = x;
  slopes[0] = 0;
  for (int n = 1; n < degree; ++n) {
    values[n + 1] = ((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1);
    slopes[n + 1] = slopes[n - 1] + (2 * n + 1) * values[n];
  }
}

ref_vector ref_value(const ref_state *state, const ref_cell *cell, const double *x) {
  double p[3][REF_MAX_DEGREE + 1];
  double slopes[REF_MAX_DEGREE + 1];
  for (int d = 0; d < 3; ++d)
    ref_legendre(state->degree + 1, x[d], p[d], slopes);
  ref_vector value = {{0}};
  for (int m = 0; m < state->modes; ++m) {
    const double basis =
        p[0][state->mode[m][0]] * p[1][state->mode[m][1]] * p[2][state->mode[m][2]];
    for (int v = 0; v < REF_VARIABLES; ++v)
      value.u[v] += cell->c[v][m] * basis;
  }
  return value;
}

ref_vector ref_average(const ref_state *state, const ref_cell *cell) {
  ref_vector average;
  for (int v = 0; v < REF_VARIABLES; ++v)
    average.u[v] = ref_is_constrained(state, v) ? cell->auxiliary[v - REF_B] : cell->c[v][0];
  return average;
}
