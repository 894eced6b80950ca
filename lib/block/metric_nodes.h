/* The part of a mapped cell's tables that belongs to its nodes along one axis. */
#ifndef PD_BLOCK_METRIC_NODES_H
#define PD_BLOCK_METRIC_NODES_H

#include "block/metric.h"

enum { PD_METRIC_POINTS = 10 };

typedef struct {
  const posdiv_mesh *mesh;
  int axis;
  int degree;
  pd_node_rule rule;
  double point[PD_METRIC_POINTS]; /* a Gauss rule on [0, 1] */
  double weight[PD_METRIC_POINTS];
  /* P_l(x + 1) is the sum over n of half_shift[n][l] P_n(x). */
  double half_shift[PD_MAPPED_MODES][PD_MAPPED_MODES];
} pd_metric_builder;

void pd_start_metric_builder(const posdiv_mesh *mesh, int degree, pd_metric_builder *job);

static inline int pd_centre_node(const pd_metric_builder *job) {
  return job->rule.half - 1;
}

/* The tables have room for a strip of lanes beyond a block's last. */
static inline int pd_metric_slots(const posdiv_mesh *mesh, int axis) {
  return mesh->cells[axis] + PD_EXTRA_SLOTS + 2 * PD_MOST_LANES;
}

/* In cells from the lower end. A periodic axis's repeats get the same bits. */
double pd_centre_of(const pd_metric_builder *job, pd_grid grid, int slot);

/* Turns a matrix into its factors, as numerics/weighted.h takes them. */
void pd_factorise_masses(int count, double (*matrix)[PD_MAPPED_MODES]);

/* `centre` is a cell's, in cells from the lower end, and `node` lies in [-1, 1]. */
static inline pd_factors pd_factors_in(const pd_metric_builder *job, double centre, double node) {
  return pd_reflected_factors_at(job->mesh, job->axis, centre + 0.5 * node);
}

/* Fills all that precedes `inwards`, which must be set, but for the shares and the levers. */
void pd_describe_nodes(const pd_metric_builder *job, double centre, pd_cell_metric *cell);

/* Sources of curvature are added to a node's values. One on an axis has no volume to bear them, and
 * is given one that is lost in round-off. */
double pd_bearing_volume(const pd_metric_builder *job, const pd_cell_metric *cell, int node);

/* What mode m gives to the node j places from the centre. */
double pd_mode_at_node(const pd_metric_builder *job, const pd_cell_metric *cell, int m, int j);

/* What a line of a donor's weighted values gives to mode m of its target on a side. */
double pd_give_to_target(const pd_metric_builder *job, const pd_cell_metric *donor, int side, int m,
                         const double *line);

#endif
