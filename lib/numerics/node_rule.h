/* The nodes along one axis of a donor cell, and the matrices that take values there to the modes
 * of the two target cells that it overlaps. Nodes are symmetric and include the centre, which is
 * where the targets' shared face lies. Tables cover the centre (index 0) and the upper half. */
#ifndef PD_NUMERICS_NODE_RULE_H
#define PD_NUMERICS_NODE_RULE_H

#include "numerics/modes.h"

#include <stdbool.h>

/* The values of PD_RULE, with which the kernels are compiled. */
#define PD_RULE_RADAU 0 /* a Radau rule on each half; the flux is interpolated on all the nodes */
#define PD_RULE_GAUSS 1 /* the paper's k + 1 Gauss points on each half */

/* Radau needs the field's degree k + 1 interpolated exactly; at k = 2 a table entry stands in. */
#define PD_HALF_NODES(rule, k) ((rule) == PD_RULE_GAUSS ? (k) + 2 : (k) == 2 ? 2 : (k) / 2 + 2)

/* A sphere's origin needs five nodes at every degree. */
enum { PD_ORIGIN_HALF_NODES = 3 };

enum { PD_MAX_HALF_NODES = PD_MAX_DEGREE + 2 };

/* Weights of the sums (even) and differences (odd) of the values at mirrored nodes. */
typedef struct {
  double even[PD_MAX_HALF_NODES];
  double odd[PD_MAX_HALF_NODES];
} pd_node_weights;

typedef struct {
  int kind;
  int half;
  double node[PD_MAX_HALF_NODES];
  double weight[PD_MAX_HALF_NODES]; /* for the mean over the upper half */
  double basis[PD_MAX_DEGREE + 2][PD_MAX_HALF_NODES];
  /* Mode m of the target above gets these from a value, and, times 1 / dx, from a flux. */
  pd_node_weights value[PD_MAX_DEGREE + 1];
  pd_node_weights flux[PD_MAX_DEGREE + 1];
  /* The Radau nodes' weights in a cell's own mode m; a mirrored node's has the sign of (-1)^m. */
  double mode[PD_MAX_DEGREE + 1][PD_MAX_HALF_NODES];
  double missed_cubic; /* what flux[2] lacks for P_3, where three nodes cannot carry that */
  /* P_m(x + 2) = sum over l of shift[l][m] P_l(x): a polynomial continued into the next cell. */
  double shift[PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
} pd_node_rule;

void pd_node_rule_build(int kind, int degree, pd_node_rule *rule);

/* With this many nodes on each half. */
void pd_node_rule_build_radau(int half, int degree, pd_node_rule *rule);

/* The mean of P_m over [0, 1]. */
double pd_half_mean(int m);

#endif
