/* The reference's nodes, and its positivity limiters on them. */
#ifndef TEST_REFERENCE_NODES_H
#define TEST_REFERENCE_NODES_H

#include "support/reference.h"

/* One coordinate of a node of the source cell above a target. In the target's coordinate, that
 * cell spans [0, 2]. Its mirror image serves for the source below. */
typedef struct {
  double x;
  double value[REF_MAX_DEGREE + 1]; /* weight in the integral of u P_n over [0, 1] */
  double flux[REF_MAX_DEGREE + 1];  /* weight in that of F P_n', less F P_n at 1 */
} ref_abscissa;

typedef struct {
  ref_abscissa along[3];
  double cad_weight; /* in the decomposition of the mean over the quadrant [0, 1]^dimension */
} ref_node;

typedef struct {
  int count;
  ref_node *node;
  double face_weight[3];
} ref_nodes;

/* The caller frees the result's `node`. */
ref_nodes ref_nodes_create(posdiv_cad kind, const ref_state *state);

/* -1 or 1: on which side of the target's centre a quadrant lies along an axis. */
int ref_side(int quadrant, int axis);

/* A source cell's values at a node. */
typedef struct {
  ref_vector plain;
  ref_vector limited;
  double cad_weight;   /* in the mean of the whole cell */
  double added_energy; /* by the limiter */
} ref_point;

double ref_least_density(int count, const ref_point *points);

/* The least internal energy that a limited point may have. */
double ref_internal_margin(const ref_vector *mean);

/* Each changes `limited` in all the points of one cell, and returns whether it had to. */
bool ref_limit_as_paper(int dimension, const ref_vector *mean, int count, ref_point *points);
bool ref_limit_radau(int dimension, const ref_vector *mean, int count, ref_point *points);

#endif
