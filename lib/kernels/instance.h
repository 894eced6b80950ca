/* The constants of one compiled instance. Every kernel header includes this first. */
#ifndef PD_KERNELS_INSTANCE_H
#define PD_KERNELS_INSTANCE_H

/* Variants 0 and 1 are the node rules. Variants 2 and 3 are the first of them on mapped meshes. */
#define PD_RULE (PD_VARIANT == 1)
#define PD_MAPPED (PD_VARIANT / 2)

/* Loops along a line of nodes always unroll. Loops over modes do where the code stays small. */
#if defined(__OPTIMIZE__) && defined(__clang__)
#define PD_UNROLL_LINE _Pragma("clang loop unroll(full)")
#elif defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define PD_UNROLL_LINE _Pragma("GCC unroll 80")
#else
#define PD_UNROLL_LINE
#endif
#if PD_DEGREE <= (PD_RULE == 0 ? 3 : (PD_DIM == 3 ? 0 : 2))
#define PD_UNROLL PD_UNROLL_LINE
#define PD_SMALL PD_INLINE
#else
#define PD_SMALL PD_NOINLINE
#endif

#if defined(PD_UNROLL) && PD_RULE == 0 && PD_DIM < 3
#define PD_UNROLL_NODES PD_UNROLL_LINE
#else
#define PD_UNROLL_NODES
#endif

#include "kernels/job.h"
#include "kernels/vector.h"

#define PD_NOINLINE static __attribute__((noinline))
#define PD_POWER(base, exponent)                                                                   \
  (((exponent) > 0 ? (base) : 1) * ((exponent) > 1 ? (base) : 1) * ((exponent) > 2 ? (base) : 1))

enum {
  DIM = PD_DIM,
  DEGREE = PD_DEGREE,
  MAPPED = PD_MAPPED,
  LAST = DIM - 1, /* the axis of the lanes */
  HALF = PD_VARIANT == PD_ORIGIN_VARIANT ? PD_ORIGIN_HALF_NODES : PD_HALF_NODES(PD_RULE, DEGREE),
  CENTRE = HALF - 1,
  LINE = 2 * HALF - 1,
  NODES = PD_POWER(LINE, DIM),
  QUADRANTS = 1 << DIM,
  MODES = PD_MODE_COUNT(DIM, DEGREE),
  FIELD_MODES = PD_MODE_COUNT(DIM, DEGREE + 1),
  FACE_MODES = PD_MODE_COUNT(DIM - 1, DEGREE),
  BUNDLE = PD_BUNDLE_SIZE(DIM, DEGREE)
};

#endif
