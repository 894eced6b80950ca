/* The arithmetic of a push, on two or four cells. The file that includes this first defines
 * - the types cell_push, cell_values, cell_mask and cell_sums, and add_to_sum;
 * - MODES, NORM, FOR_MODES and FOR_TERMS, which run over the products of modes. */
#ifndef PD_TERMS_PUSH_CELLS_H
#define PD_TERMS_PUSH_CELLS_H

#include "terms/push.h"

/* The numbers are constants, where they are used. */
typedef struct {
  int components;
  int dimension;
  const pd_mode_products *products;
} push_shape;

#define UNROLLED _Pragma("GCC unroll 3")

/* The cells, and what the pattern's variation d about a cell's mean does to them. */
typedef struct {
  cell_values density[PD_MAX_MODES];
  cell_values momentum[PD_MAX_MODES][3];
  cell_values force[PD_MAX_MODES][3]; /* rho d */
  cell_values work;                   /* the mean of m . d */
  cell_values inertia;                /* of rho d . d */
  cell_mask safe;
} pushed_cells;

/* 0 outside the mask, whatever was there. */
PD_INLINE cell_values masked(cell_mask mask, cell_values values) {
  return (cell_values)(mask & (cell_mask)values);
}

PD_INLINE cell_values load(const double *stored) {
  cell_values values;
  memcpy(&values, stored, sizeof values);
  return values;
}

PD_INLINE void add_masked(cell_mask mask, cell_values added, double *stored) {
  const cell_values sum = load(stored) + masked(mask, added);
  memcpy(stored, &sum, sizeof sum);
}

PD_INLINE cell_values dot(int components, const cell_values *a, const cell_values *b) {
  const cell_values planar = a[0] * b[0] + a[1] * b[1];
  return components == 2 ? planar : planar + a[2] * b[2];
}

/* The averages' internal energy per mass. */
PD_INLINE cell_values specific_heat(const cell_push *push, const pushed_cells *cells,
                                    cell_values inverse) {
  cell_values field[3];
  UNROLLED
  for (int c = 0; c < 3; ++c)
    field[c] = load(push->bundle + push->field_at[c]);
  return inverse * (load(push->bundle + push->energy_at) - 0.5 * dot(3, field, field) -
                    0.5 * inverse * dot(3, cells->momentum[0], cells->momentum[0]));
}

PD_INLINE void load_cells(push_shape shape, const cell_push *push, pushed_cells *cells) {
  const ptrdiff_t run = MODES(shape) * push->lanes;
  FOR_MODES (shape, 0, mode) {
    const double *const density = push->bundle + mode * push->lanes;
    cells->density[mode] = load(density);
    UNROLLED
    for (int c = 0; c < 3; ++c)
      cells->momentum[mode][c] = load(density + (PD_MOMENTUM + c) * run);
  }
}

PD_INLINE void find_force(push_shape shape, const cell_push *push, pushed_cells *cells) {
  FOR_MODES (shape, 0, mode) {
    cell_values sum[3] = {{0}};
    FOR_TERMS (shape, mode, term) {
      const cell_values density = term->weight * cells->density[term->mode];
      UNROLLED
      for (int c = 0; c < shape.components; ++c)
        sum[c] += density * push->pattern[term->varying][c];
    }
    UNROLLED
    for (int c = 0; c < 3; ++c)
      cells->force[mode][c] = sum[c];
  }
}

/* With the strength s, the variation changes the average's heat by s q + s^2 r / 2, which is at
 * least -q^2 / (2 r). A cell in which that could take half the heat gets only the boost. */
PD_INLINE void examine(push_shape shape, const cell_push *push, pushed_cells *cells) {
  if (MODES(shape) < 1) /* for the analyser */
    __builtin_unreachable();
  load_cells(shape, push, cells);
  find_force(shape, push, cells);
  cell_values work = {0};
  cell_values inertia = {0};
  FOR_MODES (shape, 1, mode) {
    const double norm = NORM(shape, mode);
    work += norm * dot(shape.components, cells->momentum[mode], push->pattern[mode]);
    inertia += norm * dot(shape.components, cells->force[mode], push->pattern[mode]);
  }
  const cell_values *const force = cells->force[0];
  const cell_values inverse = 1 / cells->density[0];
  const cell_values q =
      (work - dot(shape.components, cells->momentum[0], force) * inverse) * inverse;
  const cell_values r = (inertia - dot(shape.components, force, force) * inverse) * inverse;
  cells->safe = (cell_mask)(q * q < r * specific_heat(push, cells, inverse));
  cells->work = masked(cells->safe, work);
  cells->inertia = masked(cells->safe, inertia);
}

PD_INLINE void measure(push_shape shape, const cell_push *push, cell_sums *sums) {
  pushed_cells cells;
  examine(shape, push, &cells);
  const cell_values *const mean = push->pattern[0];
  cell_values inertia = cells.inertia;
  UNROLLED
  for (int c = 0; c < shape.components; ++c) {
    const cell_values varying = masked(cells.safe, cells.force[0][c]);
    const cell_values force = cells.density[0] * mean[c] + varying;
    inertia += (force + varying) * mean[c];
    add_to_sum(sums, PD_PUSH_MOMENTUM + c, masked(push->used, cells.momentum[0][c]));
    add_to_sum(sums, PD_PUSH_FORCE + c, masked(push->used, force));
  }
  const cell_values work = dot(shape.components, cells.momentum[0], mean) + cells.work;
  add_to_sum(sums, PD_PUSH_MASS, masked(push->used, cells.density[0]));
  add_to_sum(sums, PD_PUSH_WORK, masked(push->used, work));
  add_to_sum(sums, PD_PUSH_INERTIA, masked(push->used, inertia));
}

/* The energy gains the change of velocity times the momentum midway. */
PD_INLINE void apply(push_shape shape, const cell_push *push, double strength,
                     const double *drift) {
  const int modes = MODES(shape);
  const ptrdiff_t lanes = push->lanes;
  const cell_mask used = push->used;
  double *const bundle = push->bundle;
  double *const energy = bundle + push->energy_at;
  pushed_cells cells;
  cell_values boost[3];
  examine(shape, push, &cells);
  const cell_values varied = masked(cells.safe, strength + (cell_values){0});
  UNROLLED
  for (int c = 0; c < 3; ++c)
    boost[c] = strength * (push->pattern[0][c] - drift[c]);
  FOR_MODES (shape, 0, mode) {
    UNROLLED
    for (int c = 0; c < shape.components; ++c) {
      const cell_values change = cells.density[mode] * boost[c] + varied * cells.force[mode][c];
      cells.momentum[mode][c] += 0.5 * change;
      add_masked(used, change, bundle + ((PD_MOMENTUM + c) * modes + mode) * lanes);
    }
  }
  FOR_MODES (shape, 0, mode) {
    cell_values work = {0};
    FOR_TERMS (shape, mode, term)
      work += term->weight *
              dot(shape.components, cells.momentum[term->mode], push->pattern[term->varying]);
    add_masked(used, dot(shape.components, cells.momentum[mode], boost) + varied * work,
               energy + mode * lanes);
  }
}

#endif
