/* A vector of cells, as wide as the instruction set. Compiler vector extensions give the portable
 * form; intrinsics only replace what compilers translate poorly. */
#ifndef PD_KERNELS_VECTOR_H
#define PD_KERNELS_VECTOR_H

#include "numerics/modes.h"

#include <stdbool.h>
#include <stdint.h>

#define PD_LANES_baseline 2
#define PD_LANES_avx2 4
#define PD_LANES_avx512 8
#define PD_JOIN_(a, b) a##b
#define PD_JOIN(a, b) PD_JOIN_(a, b)
#define LANES PD_JOIN(PD_LANES_, PD_ISA)

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef long long mask __attribute__((vector_size(8 * LANES)));

#if LANES == 2
#define LANE_LIST(n) (n), (n) + 1
#define X86(operation, ...) __builtin_ia32_##operation(__VA_ARGS__)
#define X86_SIGNS(lanes) __builtin_ia32_movmskpd((vec)(lanes))
#elif LANES == 4
#define LANE_LIST(n) (n), (n) + 1, (n) + 2, (n) + 3
#define X86(operation, ...) __builtin_ia32_##operation##256(__VA_ARGS__)
#define X86_SIGNS(lanes) __builtin_ia32_movmskpd256((vec)(lanes))
#else
#define LANE_LIST(n) (n), (n) + 1, (n) + 2, (n) + 3, (n) + 4, (n) + 5, (n) + 6, (n) + 7
/* The last two arguments ask for all lanes and the current rounding mode. */
#define X86(operation, ...) __builtin_ia32_##operation##512_mask(__VA_ARGS__, (vec){0}, 0xff, 4)
#define X86_SIGNS(lanes) __builtin_ia32_cvtq2mask512(lanes)
#endif

/* Clang does as well with the portable forms. */
#if defined(__SSE2__) && !defined(__clang__)
#define PD_X86_BUILTINS
#endif

/* Lanes n to n + LANES - 1 of `low` followed by `high`. */
#ifdef __clang__
#define WINDOW(low, high, n) __builtin_shufflevector(low, high, LANE_LIST(n))
#else
#define WINDOW(low, high, n) __builtin_shuffle(low, high, (mask){LANE_LIST(n)})
#endif

PD_INLINE vec splat(double value) {
  return value - (vec){0};
}

PD_INLINE vec pick(mask where, vec chosen, vec otherwise) {
  return (vec)((where & (mask)chosen) | (~where & (mask)otherwise));
}

/* Both give `b` if either is NaN. */
PD_INLINE vec lesser(vec a, vec b) {
#ifdef PD_X86_BUILTINS
  return X86(minpd, a, b);
#else
  return pick((mask)(a < b), a, b);
#endif
}

PD_INLINE vec greater(vec a, vec b) {
#ifdef PD_X86_BUILTINS
  return X86(maxpd, a, b);
#else
  return pick((mask)(a > b), a, b);
#endif
}

PD_INLINE bool any(mask lanes) {
#ifdef PD_X86_BUILTINS
  return X86_SIGNS(lanes) != 0;
#else
  int64_t all = 0;
  for (int lane = 0; lane < LANES; ++lane)
    all |= lanes[lane];
  return all != 0;
#endif
}

PD_INLINE vec root(vec value) {
#ifdef PD_X86_BUILTINS
  return X86(sqrtpd, value);
#else
  vec result = value;
#pragma omp simd
  for (int lane = 0; lane < LANES; ++lane)
    result[lane] = __builtin_sqrt(value[lane]);
  return result;
#endif
}

PD_INLINE vec magnitude(vec value) {
  return (vec)((mask)value & INT64_MAX);
}

/* Comparisons with NaN are false. */
PD_INLINE mask above(vec a, vec b) {
  return (mask)(a > b);
}

/* A sum of two mirrored products. Fusing one of them into it would break the symmetry. */
PD_INLINE vec mirrored_sum(vec a, vec b) {
  return lesser(a, b) + greater(a, b);
}

PD_INLINE vec dot(const vec *a, const vec *b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The lanes of a strip whose slots lie from `begin` up to, not including, `end`. */
PD_INLINE mask lanes_within(int strip, int begin, int end) {
  const vec slots = (vec){LANE_LIST(0)} + strip * LANES;
  return above(slots, splat(begin - 1)) & above(splat(end), slots);
}

PD_INLINE int first_lane(mask lanes) {
  int lane = 0;
  while (lane < LANES - 1 && lanes[lane] == 0)
    ++lane;
  return lane;
}

PD_INLINE double largest_lane(vec value) {
  double largest = value[0];
  for (int lane = 1; lane < LANES; ++lane)
    largest = value[lane] > largest ? value[lane] : largest;
  return largest;
}

PD_INLINE double lane_sum(vec value) {
  double sum = 0;
  for (int lane = 0; lane < LANES; ++lane)
    sum += value[lane];
  return sum;
}

#endif
