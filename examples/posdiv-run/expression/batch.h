/* The points of a callback, seen as a grid. */
#ifndef RUN_BATCH_H
#define RUN_BATCH_H

#include <stddef.h>

/* Values on a batch's grid. The stride is 0 along an axis on which they do not depend. */
typedef struct grid_view {
  const double *values;
  size_t strides[3];
} grid_view;

/* The last axis is the fastest. Points that form no grid lie along it. */
typedef struct batch {
  double time;
  size_t count;
  const double *points;     /* as for posdiv_field_fn */
  const double *primitives; /* likewise, or NULL */
  size_t shape[3];
  int axis_of[3]; /* along which each coordinate changes, or -1 */
  size_t scalars; /* among the primitives */
} batch;

batch batch_of(double time, size_t count, const double *points, const double *primitives);

/* The shape of values that depend on the directions d for which `directions` has the bit 1 << d.
 * Returns their number. */
size_t batch_shape(const batch *at, unsigned directions, size_t shape[3]);

/* Packed values of that shape. */
grid_view batch_view(const double *values, const size_t shape[3]);

grid_view batch_coordinate(const batch *at, int direction);

/* Writes numbers that tell these directions' grid from any other, at most 3 (count + 1) of them.
 * Returns how many. */
size_t batch_describe(const batch *at, unsigned directions, double *numbers);

/* Writes a value for each point. */
void batch_spread(const batch *at, grid_view from, double *values);

#endif
