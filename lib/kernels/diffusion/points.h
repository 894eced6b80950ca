/* Between a cell's modes and its k + 1 Gauss points along each axis. Products that are taken there
 * keep the operator symmetric, whatever the density is. */
#ifndef PD_KERNELS_DIFFUSION_POINTS_H
#define PD_KERNELS_DIFFUSION_POINTS_H

#include "kernels/load.h"

#include "kernels/diffusion/job.h"

enum {
  ORDER = DEGREE + 1,
  UPPER = (ORDER + 1) / 2, /* points from the centre up */
  POINTS = PD_POWER(ORDER, DIM)
};

typedef struct {
  vec basis[ORDER][UPPER];
  vec moment[ORDER][UPPER];
} point_tables;

static void spread_point_tables(const pd_diffusion_tables *given, point_tables *tables) {
  for (int m = 0; m < ORDER; ++m) {
    for (int j = 0; j < UPPER; ++j) {
      tables->basis[m][j] = splat(given->basis[m][j]);
      tables->moment[m][j] = splat(given->moment[m][j]);
    }
  }
}

PD_INLINE bool is_central(int j) {
  return ORDER % 2 == 1 && j == 0;
}

PD_INLINE void line_to_points(const point_tables *restrict tables, int count, int stride,
                              const vec *restrict modes, vec *restrict points) {
  PD_UNROLL_LINE
  for (int j = 0; j < UPPER; ++j) {
    const bool has_odd = count > 1 && !is_central(j);
    vec even = modes[0];
    vec odd = has_odd ? tables->basis[1][j] * modes[stride] : splat(0);
    PD_UNROLL
    for (int m = 2; m < count; m += 2) {
      even += tables->basis[m][j] * modes[m * stride];
      if (has_odd && m + 1 < count)
        odd += tables->basis[m + 1][j] * modes[(m + 1) * stride];
    }
    points[(ORDER - UPPER + j) * stride] = has_odd ? even + odd : even;
    points[(UPPER - 1 - j) * stride] = has_odd ? even - odd : even;
  }
}

PD_INLINE void line_to_modes(const point_tables *restrict tables, int count, int stride,
                             const vec *restrict points, vec *restrict modes) {
  vec folded[2][UPPER];
  PD_UNROLL_LINE
  for (int j = 0; j < UPPER; ++j) {
    const vec upper = points[(ORDER - UPPER + j) * stride];
    const vec lower = points[(UPPER - 1 - j) * stride];
    folded[0][j] = is_central(j) ? upper : upper + lower;
    folded[1][j] = upper - lower;
  }
  PD_UNROLL
  for (int m = 0; m < count; ++m) {
    vec mode = tables->moment[m][UPPER - 1] * folded[m % 2][UPPER - 1];
    PD_UNROLL_LINE
    for (int j = 0; j < UPPER - 1; ++j)
      if (m % 2 == 0 || !is_central(j))
        mode += tables->moment[m][j] * folded[m % 2][j];
    modes[m * stride] = mode;
  }
}

/* The axes before this one are in modes, and those after it at the points. */
PD_INLINE void convert_axis(const point_tables *restrict tables, int axis, bool to_points,
                            const vec *restrict from, vec *restrict to) {
  const int stride = PD_POWER(ORDER, LAST - axis);
  PD_FOR_MODES (axis, DEGREE, mx, my, mz) {
    const int count = ORDER - mx - my;
    PD_UNROLL_NODES
    for (int i = 0; i < stride; ++i) {
      if (to_points)
        line_to_points(tables, count, stride, from + i, to + i);
      else
        line_to_modes(tables, count, stride, from + i, to + i);
    }
    from += (to_points ? count : ORDER) * stride;
    to += (to_points ? ORDER : count) * stride;
  }
}

PD_NOINLINE void find_points(const point_tables *restrict tables, const vec *restrict modes,
                             vec *restrict points) {
  vec along_z[DIM > 2 ? PD_MODE_COUNT(2, DEGREE) * ORDER : 1];
  vec along_y[DIM > 1 ? POINTS : 1];
  if (DIM > 2)
    convert_axis(tables, 2, true, modes, along_z);
  if (DIM > 1)
    convert_axis(tables, 1, true, DIM > 2 ? along_z : modes, along_y);
  convert_axis(tables, 0, true, DIM > 1 ? along_y : modes, points);
}

PD_NOINLINE void find_modes(const point_tables *restrict tables, const vec *restrict points,
                            vec *restrict modes) {
  vec along_x[DIM > 1 ? POINTS : 1];
  vec along_y[DIM > 2 ? PD_MODE_COUNT(2, DEGREE) * ORDER : 1];
  convert_axis(tables, 0, false, points, DIM > 1 ? along_x : modes);
  if (DIM > 1)
    convert_axis(tables, 1, false, along_x, DIM > 2 ? along_y : modes);
  if (DIM > 2)
    convert_axis(tables, 2, false, along_y, modes);
}

#endif
