#include "support/reference_nodes.h"

#include "numerics/cad.h"
#include "numerics/quadrature.h"

#include <gsl/gsl_pow_int.h>
#include <math.h>
#include <stdlib.h>

int ref_side(int quadrant, int axis) {
  return quadrant >> axis & 1 ? 1 : -1;
}

/* Adds a quadrature point at x, whose value this node supplies with the given weight. */
static void add_quadrature_point(double x, double weight, ref_abscissa *node) {
  double p[REF_MAX_DEGREE + 1];
  double slope[REF_MAX_DEGREE + 1];
  ref_legendre(REF_MAX_DEGREE, x, p, slope);
  for (int n = 0; n <= REF_MAX_DEGREE; ++n) {
    node->value[n] += weight * p[n];
    node->flux[n] += weight * slope[n];
  }
}

static ref_abscissa abscissa_at(double x) {
  ref_abscissa node = {.x = x};
  for (int n = 0; n <= REF_MAX_DEGREE && x == 1; ++n)
    node.flux[n] = -1;
  return node;
}

/* The k + 1 Gauss points of [0, 1], and its ends. */
static int gauss_line(int degree, ref_abscissa *line) {
  double nodes[REF_MAX_DEGREE];
  double weights[REF_MAX_DEGREE];
  ref_gauss(degree + 1, nodes, weights);
  for (int i = 0; i <= degree; ++i) {
    line[i] = abscissa_at((1 + nodes[i]) / 2);
    add_quadrature_point(line[i].x, weights[i], &line[i]);
  }
  line[degree + 1] = abscissa_at(0);
  line[degree + 2] = abscissa_at(1);
  return degree + 3;
}

/* Radau points on both halves of the source cell, sharing its centre. The integrals are those of
 * the interpolant through all of them; only the mean takes the Radau weights of its own half. */
static int radau_line(int degree, ref_abscissa *line) {
  enum { EXACT = 2 * REF_MAX_DEGREE };
  const int half = degree == 2 ? 2 : degree / 2 + 2;
  const int count = 2 * half - 1;
  double radau[2][REF_MAX_DEGREE];
  double gauss[2][EXACT];
  pd_radau(half, radau[0], radau[1]);
  ref_gauss(EXACT, gauss[0], gauss[1]);
  for (int j = 0; j < count; ++j)
    line[j] = abscissa_at(j < half ? (1 - radau[0][j]) / 2 : (3 + radau[0][j - half + 1]) / 2);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < EXACT; ++i) {
      const double x = (1 + gauss[0][i]) / 2;
      double cardinal = 1;
      for (int l = 0; l < count; ++l)
        cardinal *= l == j ? 1 : (x - line[l].x) / (line[j].x - line[l].x);
      add_quadrature_point(x, gauss[1][i] * cardinal, &line[j]);
    }
    line[j].value[0] = j < half ? radau[1][j] : 0;
  }
  return count;
}

static ref_nodes product_of(int dimension, int count, const ref_abscissa *line) {
  ref_nodes nodes = {.count = (int)gsl_pow_int(count, dimension)};
  nodes.node = calloc((size_t)nodes.count + PD_CAD_MAX_NODES, sizeof(ref_node));
  if (nodes.node == NULL)
    abort();
  for (int s = 0; s < nodes.count; ++s)
    for (int d = 0, rest = s; d < dimension; ++d, rest /= count)
      nodes.node[s].along[d] = line[rest % count];
  return nodes;
}

static ref_nodes radau_nodes(const ref_state *state) {
  ref_abscissa line[REF_MAX_DEGREE + 2];
  ref_nodes nodes = product_of(state->dimension, radau_line(state->degree, line), line);
  for (int s = 0; s < nodes.count; ++s) {
    nodes.node[s].cad_weight = 1;
    for (int d = 0; d < state->dimension; ++d)
      nodes.node[s].cad_weight *= nodes.node[s].along[d].value[0];
  }
  for (int d = 0; d < state->dimension; ++d)
    nodes.face_weight[d] = line[0].value[0];
  return nodes;
}

static pd_cad decomposition(posdiv_cad kind, const ref_state *state) {
  double share[3] = {0, 0, 0};
  for (int d = 0; d < state->dimension; ++d)
    for (int i = 0; i < 2 * state->count; ++i) {
      const ref_vector mean = ref_average(state, &state->cell[0][i]);
      share[d] = fmax(share[d], ref_signal_speed(state->gamma, &mean, d) / state->spacing[d]);
    }
  const double sum = share[0] + share[1] + share[2];
  for (int d = 0; d < 3; ++d)
    share[d] /= sum;
  pd_cad_family *family = NULL;
  pd_cad cad;
  if (pd_cad_family_create(kind, state->dimension, state->degree, &family) != POSDIV_OK ||
      pd_cad_build(family, share, &cad) != POSDIV_OK)
    abort();
  pd_cad_family_destroy(family);
  return cad;
}

/* Weighs the Gauss points of the quadrant's faces. Of its edges in 3D, only those of the target's
 * faces are integrated over; returns false for a point of another. */
static bool weigh_face_point(int dimension, const pd_cad *cad, ref_node *node) {
  int ends = 0;
  int outer_ends = 0;
  double weight = 1;
  for (int d = 0; d < dimension; ++d) {
    const bool end = node->along[d].x == 0 || node->along[d].x == 1;
    weight *= end ? cad->face_weight[d] : node->along[d].value[0];
    ends += end;
    outer_ends += node->along[d].x == 1;
  }
  node->cad_weight = ends == 1 ? weight : 0;
  return !(dimension == 3 && ends == 2 && outer_ends < 2);
}

static ref_nodes paper_nodes(posdiv_cad kind, const ref_state *state) {
  const pd_cad cad = decomposition(kind, state);
  ref_abscissa line[REF_MAX_DEGREE + 2];
  ref_nodes nodes = product_of(state->dimension, gauss_line(state->degree, line), line);
  const int candidates = nodes.count;
  nodes.count = 0;
  for (int s = 0; s < candidates; ++s)
    if (weigh_face_point(state->dimension, &cad, &nodes.node[s]))
      nodes.node[nodes.count++] = nodes.node[s];
  for (int s = 0; s < cad.count; ++s) {
    ref_node *const node = &nodes.node[nodes.count++];
    *node = (ref_node){.cad_weight = cad.weight[s]};
    for (int d = 0; d < state->dimension; ++d)
      node->along[d].x = (1 + cad.node[s][d]) / 2;
  }
  for (int d = 0; d < state->dimension; ++d)
    nodes.face_weight[d] = cad.face_weight[d];
  return nodes;
}

ref_nodes ref_nodes_create(posdiv_cad kind, const ref_state *state) {
  return kind == POSDIV_CAD_RADAU ? radau_nodes(state) : paper_nodes(kind, state);
}
