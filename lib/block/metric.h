/* The tables of a stretched or curvilinear mesh at one degree; doc/geometry.md has the method.
 *
 * On such a mesh a bundle differs in two ways. Each variable's average is by volume, and takes the
 * place of its mode 0. And a constrained component's other moments are those of the field times the
 * area normal to it, whose plain divergence is 0. */
#ifndef PD_BLOCK_METRIC_H
#define PD_BLOCK_METRIC_H

#include "block/layout.h"
#include "mesh/geometry.h"
#include "numerics/node_rule.h"

#include <stddef.h>

enum {
  PD_MAPPED_MODES = PD_MAX_MAPPED_DEGREE + 1,
  PD_MAPPED_LINE = 2 * PD_HALF_NODES(PD_RULE_RADAU, PD_MAX_MAPPED_DEGREE) - 1
};

enum { PD_MOST_LANES = 8 };

/* The weight with which moments are taken: the volume, or the area normal to an axis. */
enum { PD_BY_VOLUME, PD_BY_AREA };

enum { PD_MOST_GIFTS = (1 + 3) * 2 * (PD_MAPPED_MODES + 1) * PD_MAPPED_LINE };

/* One axis's factors in one cell. What kernels read of a cell's neighbours comes first, and then
 * what they read of every cell. */
typedef struct {
  double mode_mean[PD_MAPPED_MODES];
  double solver[PD_BY_AREA + 3][PD_MAPPED_MODES][PD_MAPPED_MODES]; /* see numerics/weighted.h */

  double inwards; /* 1 or -1 in a dual cell on a reflecting side, and else 0 */
  double kinked;  /* the same, but 0 along a plain axis */
  double size;    /* the mean of the volume */
  double per_length[3];
  double mode_lever[PD_MAPPED_MODES]; /* the mean of a mode times the radius */
  double at_rest[PD_MAPPED_MODES];    /* the force that the nodes make of a uniform pressure of 1 */
  double area_mode[3][PD_MAPPED_MODES];

  /* At the nodes. In a dual cell on a reflecting side, the first four go on smoothly from its inner
   * half, as only that feeds a target. */
  double volume[PD_MAPPED_LINE];
  double length[3][PD_MAPPED_LINE];
  double area[3][PD_MAPPED_LINE];
  double bend[PD_MAPPED_LINE];
  double share[PD_MAPPED_LINE]; /* of the cell's volume */
  double radius[PD_MAPPED_LINE];
  double lever[PD_MAPPED_LINE];       /* in the cell's own mean angular momentum */
  double per_area[3][PD_MAPPED_LINE]; /* 0 on the axis */
  double per_radius[PD_MAPPED_LINE];  /* this axis's factor in the curvature along a later one */
  double curvature[PD_MAPPED_LINE];   /* the bend over the volume */

  /* The nodes alone would miss part of a polynomial times the volume, and that makes waves grow.
   * So at the outermost nodes the modes take the values that give each half its true mean, and
   * the targets' higher modes have weights of their own. Both list the lower side first. */
  double outermost[2][PD_MAPPED_MODES];

  /* What a node's value (array 0) or flux along d (array 1 + d) gives to the target on a side, with
   * its volume or area, and the lower half of that target's solver. The mean angular momentum
   * follows the last mode. `area_mode` and `at_rest` are solved so too. */
  double gift[PD_MOST_GIFTS];

  /* The gifts are made from these. */
  double to_target[2][PD_MAPPED_MODES][PD_MAPPED_LINE]; /* even weights, and then odd ones */
  double to_angular[2][PD_MAPPED_LINE]; /* a target's mean of the values times the radius */
} pd_cell_metric;

PD_INLINE int pd_gift_at(int degree, int line, int array, int side, int m, int step) {
  return ((array * (degree + 2) + m) * 2 + side) * line + step;
}

/* Steps count from the centre towards a side, and then away from it, so that mirrored sums are
 * equal. This is a step's node, counted from the centre, where each half has `middle` more. */
PD_INLINE int pd_node_towards(int middle, int side, int step) {
  return (2 * side - 1) * (step <= middle ? step : middle - step);
}

/* Indices are slots of the whole mesh. */
struct pd_metric {
  const pd_cell_metric *cells[2][3]; /* by grid and axis */
  /* The last axis again, as [strip][entry][lane]: by grid, for the cells at hand and for their
   * neighbours, and by the remainder of a strip's first slot. One strip lies before slot 0. */
  const double *strips[2][2][PD_MOST_LANES];
  int entries[2]; /* how many of a cell's first doubles each holds */
  /* On a reflecting side the areas have a kink, which a dual cell's polynomial misses. This is what
   * mode m of a tangential component adds to mode l, to fit the inner half: [axis][side][c][l][m].
   */
  double unfolding[3][2][3][PD_MAPPED_MODES][PD_MAPPED_MODES];
  double to_centre[PD_MAPPED_LINE]; /* an even function's centre from the nodes on one side */
  _Alignas(8 * PD_MOST_LANES) double room[];
};

/* Makes the mesh's tables of a degree, if it needs them and has none yet. */
posdiv_status pd_metric_prepare(posdiv_mesh *mesh, int degree);

static inline const pd_metric *pd_metric_of(const pd_layout *layout) {
  return layout->mesh->metric[layout->degree - 1];
}

static inline const pd_cell_metric *pd_metric_at(const pd_layout *layout, pd_grid grid, int axis,
                                                 int slot) {
  return pd_metric_of(layout)->cells[grid][axis] + layout->first[axis] + slot;
}

/* On any mesh: a cell's volume and a primal cell's mean area normal to an axis, both over those of
 * equal Cartesian cells, and its true width. */
double pd_cell_size(const pd_layout *layout, pd_grid grid, const int *slot);
double pd_cell_area(const pd_layout *layout, const int *slot, int axis);
double pd_cell_width(const pd_layout *layout, const int *slot, int axis);

/* What the mean stored for a primal slot's lower face is the true field times. It is 0 on an axis.
 */
double pd_face_area(const pd_layout *layout, const int *slot, int axis);

#endif
