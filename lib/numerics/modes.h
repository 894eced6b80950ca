/* The Legendre modes of total degree <= k, ordered with the x degree slowest. With constant
 * arguments all of this folds away, so the kernels and the scalar code share it. */
#ifndef PD_NUMERICS_MODES_H
#define PD_NUMERICS_MODES_H

#define PD_INLINE static inline __attribute__((always_inline))

/* The kernels of low degree define this to unroll the loops over modes. */
#ifndef PD_UNROLL
#define PD_UNROLL
#endif

#define PD_MODE_COUNT(dimension, k)                                                                \
  ((k) < 0            ? 0                                                                          \
   : (dimension) == 0 ? 1                                                                          \
   : (dimension) == 1 ? (k) + 1                                                                    \
   : (dimension) == 2 ? ((k) + 1) * ((k) + 2) / 2                                                  \
                      : ((k) + 1) * ((k) + 2) * ((k) + 3) / 6)

enum {
  PD_MAX_DEGREE = 7,
  PD_MAX_DEGREE_3D = 4,
  /* The field has modes of one degree more; in 3D those are the most. */
  PD_MAX_MODES = PD_MODE_COUNT(3, PD_MAX_DEGREE_3D + 1)
};

/* Runs over the modes in order. Degrees along absent axes are 0. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the last three arguments are declared here. */
#define PD_FOR_DEGREE(m, highest)                                                                  \
  PD_UNROLL                                                                                        \
  for (int m = 0, m##_highest = (highest); m <= m##_highest; ++m)
#define PD_FOR_MODES(dimension, k, mx, my, mz)                                                     \
  PD_FOR_DEGREE (mx, (dimension) > 0 ? (k) : 0)                                                    \
    PD_FOR_DEGREE (my, (dimension) > 1 ? (k)-mx : 0)                                               \
      PD_FOR_DEGREE (mz, (dimension) > 2 ? (k)-mx - my : 0)
/* NOLINTEND(bugprone-macro-parentheses) */

PD_INLINE int pd_mode_count(int dimension, int k) {
  return PD_MODE_COUNT(dimension, k);
}

PD_INLINE int pd_mode_index(int dimension, int k, int mx, int my, int mz) {
  if (dimension < 2)
    return mx;
  const int skipped = pd_mode_count(dimension, k) - pd_mode_count(dimension, k - mx);
  if (dimension == 2)
    return skipped + my;
  return skipped + pd_mode_count(2, k - mx) - pd_mode_count(2, k - mx - my) + mz;
}

PD_INLINE int pd_along(int axis, int mx, int my, int mz) {
  return axis == 0 ? mx : axis == 1 ? my : mz;
}

/* The index of a mode after its degree along `axis` is replaced by m. */
PD_INLINE int pd_mode_index_with(int dimension, int k, int axis, int m, int mx, int my, int mz) {
  return pd_mode_index(dimension, k, axis == 0 ? m : mx, axis == 1 ? m : my, axis == 2 ? m : mz);
}

/* The index, among the modes of a face normal to `axis`, of a mode's transverse part. */
PD_INLINE int pd_face_index(int dimension, int k, int axis, int mx, int my, int mz) {
  return pd_mode_index(dimension - 1, k, axis == 0 ? my : mx, axis == 2 ? my : mz, 0);
}

#endif
