#include "expression/batch.h"

#include <stdbool.h>
#include <string.h>

static size_t common_divisor(size_t a, size_t b) {
  while (b) {
    const size_t rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

static bool has_period(const double *values, size_t count, size_t period) {
  return memcmp(values, values + period, (count - period) * sizeof *values) == 0;
}

/* The greatest length of runs of equal values into which the values can be cut. */
static size_t run_length(const double *values, size_t count) {
  size_t run = count;
  for (size_t start = 0; start < count && run > 1;) {
    if (has_period(values + start, run, 1)) {
      start += run;
      continue;
    }
    while (has_period(values + start, 2, 1))
      start++;
    run = common_divisor(run, ++start);
  }
  return run;
}

batch batch_of(double time, size_t count, const double *points, const double *primitives) {
  batch at = {time, count, points, primitives, {1, 1, count}, {2, 2, 2}, 0};
  const size_t plane = run_length(points, count);
  const size_t row = run_length(points + count, plane);
  if (plane == 0 || row == 0 || !has_period(points + count, count, plane) ||
      !has_period(points + 2 * count, count, row))
    return at;
  const size_t lengths[3] = {count / plane, plane / row, row};
  at.shape[2] = 1;
  for (int d = 2, axis = 2; d >= 0; d--) {
    at.axis_of[d] = lengths[d] > 1 ? axis : -1;
    if (lengths[d] > 1)
      at.shape[axis--] = lengths[d];
  }
  return at;
}

size_t batch_shape(const batch *at, unsigned directions, size_t shape[3]) {
  shape[0] = shape[1] = shape[2] = 1;
  for (int d = 0; d < 3; d++)
    if (directions >> d & 1 && at->axis_of[d] >= 0)
      shape[at->axis_of[d]] = at->shape[at->axis_of[d]];
  return shape[0] * shape[1] * shape[2];
}

grid_view batch_view(const double *values, const size_t shape[3]) {
  return (grid_view){
      values, {shape[0] > 1 ? shape[1] * shape[2] : 0, shape[1] > 1 ? shape[2] : 0, shape[2] > 1}};
}

grid_view batch_coordinate(const batch *at, int direction) {
  grid_view view = batch_view(at->points + (size_t)direction * at->count, at->shape);
  for (int axis = 0; axis < 3; axis++)
    if (axis != at->axis_of[direction])
      view.strides[axis] = 0;
  return view;
}

size_t batch_describe(const batch *at, unsigned directions, double *numbers) {
  size_t count = 0;
  for (int d = 0; d < 3; d++) {
    if (!(directions >> d & 1))
      continue;
    const grid_view line = batch_coordinate(at, d);
    const int axis = at->axis_of[d];
    const size_t length = axis < 0 ? 1 : at->shape[axis];
    numbers[count++] = (double)(4 * length) + axis;
    for (size_t i = 0; i < length; i++)
      numbers[count++] = line.values[axis < 0 ? 0 : i * line.strides[axis]];
  }
  return count;
}

static void fill(double *values, size_t count, double value) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    values[i] = value;
}

static void spread_plane(const batch *at, const double *from, const size_t strides[3],
                         double *values) {
  const size_t row = at->shape[2];
  if (!strides[1] && !strides[2]) {
    fill(values, at->shape[1] * row, *from);
    return;
  }
  for (size_t j = 0; j < at->shape[1]; j++, from += strides[1], values += row) {
    if (strides[2])
      memcpy(values, from, row * sizeof *values);
    else
      fill(values, row, *from);
  }
}

void batch_spread(const batch *at, grid_view from, double *values) {
  const size_t plane = at->shape[1] * at->shape[2];
  for (size_t i = 0; i < at->shape[0]; i++) {
    if (i > 0 && !from.strides[0])
      memcpy(values + i * plane, values, plane * sizeof *values);
    else
      spread_plane(at, from.values + i * from.strides[0], from.strides, values + i * plane);
  }
}
