/* Where the coefficients of a block live.
 *
 * Along each axis a grid has slots. Slot 0 is the lower ghost, the cells follow, then the upper
 * ghost. The primal grid has the block's n cells. The dual grid has n + 1: its slot s is centred on
 * the lower face of primal slot s, so the outermost ones straddle the block's edge, and both blocks
 * that share one compute it. A slot holds its cell's lower faces; the upper ones are in the next.
 *
 * A bundle lists the modes of each fluid variable (all but the field along mesh directions), then,
 * for each constrained component, its face moments, its cell moments and, at odd degrees, its
 * auxiliary average. At even degrees that average is the first cell moment. The scalars' modes
 * follow.
 *
 * Neighbours along the last axis share a vector: memory is [strip of lanes][y][x][bundle][lane]. */
#ifndef PD_BLOCK_LAYOUT_H
#define PD_BLOCK_LAYOUT_H

#include "mesh/mesh.h"
#include "numerics/modes.h"
#include "physics/variables.h"

typedef enum { PD_PRIMAL, PD_DUAL } pd_grid;

#define PD_COMPONENT_SIZE(dimension, k)                                                            \
  (PD_MODE_COUNT((dimension)-1, k) + PD_MODE_COUNT(dimension, (k)-2) + (k) % 2)
#define PD_BUNDLE_SIZE(dimension, k)                                                               \
  ((PD_VARIABLES - (dimension)) * PD_MODE_COUNT(dimension, k) +                                    \
   (dimension)*PD_COMPONENT_SIZE(dimension, k))

/* The dual's extra cell, two ghosts and the upper ghost's upper face. */
enum { PD_EXTRA_SLOTS = 4 };

enum {
  PD_MAX_MHD_BUNDLE = PD_BUNDLE_SIZE(2, PD_MAX_DEGREE),
  PD_MAX_BUNDLE = PD_MAX_MHD_BUNDLE + POSDIV_MAX_SCALARS * PD_MODE_COUNT(2, PD_MAX_DEGREE)
};

PD_INLINE bool pd_constrained(int dimension, int variable) {
  return variable >= PD_FIELD && variable < PD_FIELD + dimension;
}

/* Positions in a bundle. */
PD_INLINE int pd_fluid_at(int dimension, int k, int variable) {
  if (variable >= PD_VARIABLES)
    return PD_BUNDLE_SIZE(dimension, k) + (variable - PD_VARIABLES) * pd_mode_count(dimension, k);
  return (variable < PD_FIELD ? variable : variable - dimension) * pd_mode_count(dimension, k);
}

PD_INLINE int pd_face_at(int dimension, int k, int d) {
  return (PD_VARIABLES - dimension) * pd_mode_count(dimension, k) +
         d * PD_COMPONENT_SIZE(dimension, k);
}

PD_INLINE int pd_inner_at(int dimension, int k, int d) {
  return pd_face_at(dimension, k, d) + pd_mode_count(dimension - 1, k);
}

/* The average that the positivity proof is about: for the constrained field, the auxiliary one. */
PD_INLINE int pd_average_at(int dimension, int k, int variable) {
  if (!pd_constrained(dimension, variable))
    return pd_fluid_at(dimension, k, variable);
  return pd_inner_at(dimension, k, variable - PD_FIELD) +
         (k % 2 == 1 ? pd_mode_count(dimension, k - 2) : 0);
}

typedef enum { PD_FLUID_MODE, PD_FACE_MOMENT, PD_CELL_MOMENT, PD_AUXILIARY_AVERAGE } pd_role;

typedef struct {
  unsigned char role;
  unsigned char variable;
  unsigned char degree[3]; /* 0 along a face's normal */
} pd_coefficient;

/* Slots from `begin` up to, not including, `end`. An absent axis has the one slot 0. */
typedef struct {
  int begin[3];
  int end[3];
} pd_box;

/* NOLINTBEGIN(bugprone-macro-parentheses): `slot` is declared here. */
#define PD_FOR_BOX(box, slot)                                                                      \
  for (int slot[3] = {0, 0, (box).begin[2]}; slot[2] < (box).end[2]; ++slot[2])                    \
    for (slot[1] = (box).begin[1]; slot[1] < (box).end[1]; ++slot[1])                              \
      for (slot[0] = (box).begin[0]; slot[0] < (box).end[0]; ++slot[0])
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct {
  const posdiv_mesh *mesh;
  int dimension;
  int degree;
  int scalars;
  int variables; /* with those */
  int lanes;
  int lane_bits;
  int size; /* of a bundle */
  int first[3];
  bool at_boundary[3][2]; /* a side (0 lower, 1 upper) lies on one of the mesh's that is not
                             periodic */
  int cells[3];           /* of the primal block */
  int strips;             /* of lanes */
  ptrdiff_t stride[3];    /* in doubles: between slots, or between strips along the last axis */
  size_t doubles;         /* of one grid */
  pd_coefficient coefficient[PD_MAX_BUNDLE];
} pd_layout;

/* Refuses a degree past the limits, and a mesh whose run would not fit in memory. */
posdiv_status pd_check_degree(const posdiv_mesh *mesh, int degree);

/* Degree 0 holds the means of cells and faces. */
void pd_layout_build(const posdiv_mesh *mesh, const pd_block *block, int degree, pd_layout *layout);

/* The dimension, with its range made known to the compiler and the analyser. */
static inline int pd_dimension(const pd_layout *layout) {
  if (layout->dimension < 1 || layout->dimension > 3)
    __builtin_unreachable();
  return layout->dimension;
}

/* Of a slot's first coefficient; the others follow `lanes` apart. */
static inline ptrdiff_t pd_offset(const pd_layout *layout, const int *slot) {
  const int last = pd_dimension(layout) - 1;
  return (last > 0 ? slot[0] * layout->stride[0] : 0) +
         (last > 1 ? slot[1] * layout->stride[1] : 0) +
         (slot[last] >> layout->lane_bits) * layout->stride[last] +
         (slot[last] & (layout->lanes - 1));
}

/* Of the slot `step` further along an axis. */
static inline ptrdiff_t pd_offset_beside(const pd_layout *layout, const int *slot, int axis,
                                         int step) {
  const int beside[3] = {slot[0] + (axis == 0) * step, slot[1] + (axis == 1) * step,
                         slot[2] + (axis == 2) * step};
  return pd_offset(layout, beside);
}

static inline size_t pd_box_count(const pd_box *box) {
  return (size_t)(box->end[0] - box->begin[0]) * (size_t)(box->end[1] - box->begin[1]) *
         (size_t)(box->end[2] - box->begin[2]);
}

/* A slot's place among those of a box, with x fastest. */
static inline size_t pd_box_index(const pd_box *box, const int *slot) {
  size_t index = 0;
  for (int d = 2; d >= 0; --d)
    index = index * (size_t)(box->end[d] - box->begin[d]) + (size_t)(slot[d] - box->begin[d]);
  return index;
}

/* Calls `visit` for every slot of a box, from several threads if there are many. */
void pd_visit_box(const posdiv_mesh *mesh, const pd_box *box,
                  void (*visit)(const void *context, const int *slot), const void *context);

/* The cells that a block computes; and those with the slots that hold their upper faces. */
pd_box pd_cell_box(const pd_layout *layout, pd_grid grid);
pd_box pd_face_box(const pd_layout *layout, pd_grid grid);

/* The slots in which a coefficient belongs to this block. Over all blocks they cover the whole mesh
 * once: a shared dual cell or face is left to the block above, or, if periodic, to the first. */
pd_box pd_owned_box(const pd_layout *layout, pd_grid grid, int coefficient);

/* "cell (3, 4) at (0.35, 0.45)", for messages. Indices count from 0 in the whole mesh. */
pd_label pd_cell_label(const pd_layout *layout, pd_grid grid, const int *slot);

#endif
