/* What takes the modes along one axis from a target's two donors to the target. On equal Cartesian
 * cells three matrices serve every kind of crossing. A mapped cell has its own of each kind. */
#ifndef PD_KERNELS_DIFFUSION_MATRICES_H
#define PD_KERNELS_DIFFUSION_MATRICES_H

#include "kernels/diffusion/points.h"

#if PD_MAPPED

typedef struct {
  const double *first;
  ptrdiff_t pitch;
  bool lower_only; /* it stands for the upper donor too */
} matrix;

enum { KINDS = PD_CROSSING_KINDS(DIM) };

/* The last along each axis is the start of the cell's other entries. */
typedef struct {
  matrix along[DIM][KINDS + 1];
} matrices;

PD_INLINE const matrix *crossing_of(const matrices *all, int axis, int kind) {
  return &all->along[axis][kind];
}

static void spread_matrices(const pd_job *job, const pd_diffusion_tables *given, matrices *all) {
  (void)job;
  for (int d = 0; d < DIM; ++d)
    for (int kind = 0; kind <= KINDS; ++kind)
      all->along[d][kind] =
          (matrix){.pitch = given->mapped.pitch,
                   .lower_only = kind < KINDS && pd_crossing_form(DIM, d, kind) == PD_CENTRE};
}

PD_INLINE void place_matrices(const pd_job *job, const pd_mapped_crossings *given, place at,
                              matrices *all) {
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    const ptrdiff_t slot = job->layout->first[d] + (d == LAST ? at.strip * LANES
                                                    : d == 0  ? at.x
                                                              : at.y);
    const double *const first =
        given->cells[job->grid][d] + slot * (d == LAST ? 1 : pd_crossing_entries(DIM, ORDER));
    for (int kind = 0; kind <= KINDS; ++kind)
      all->along[d][kind].first = first + kind * 2 * ORDER * ORDER * (d == LAST ? given->pitch : 1);
  }
}

PD_INLINE vec entry_of(const matrix *by, int axis, int entry) {
  if (axis != LAST)
    return splat(by->first[entry]);
  vec found;
  __builtin_memcpy(&found, by->first + entry * by->pitch, sizeof found);
  return found;
}

/* What mode l of the donor on a side gives to mode m. */
PD_INLINE vec weight_of(const matrix *by, int axis, int side, int m, int l) {
  return entry_of(by, axis, (side * ORDER + m) * ORDER + l);
}

typedef struct {
  vec of[2][ORDER];
} donor_line;

PD_INLINE void load_line(const matrix *by, vec lower, vec upper, int l, donor_line *line) {
  (void)by;
  line->of[0][l] = lower;
  line->of[1][l] = upper;
}

PD_INLINE vec cross_line(const matrix *by, int axis, int count, const donor_line *line, int m) {
  vec sum = splat(0);
  PD_UNROLL
  for (int l = 0; l < count; ++l) {
    sum += weight_of(by, axis, 0, m, l) * line->of[0][l];
    sum += weight_of(by, axis, 1, m, l) * line->of[1][l];
  }
  return sum;
}

#else

typedef struct {
  vec entry[ORDER][ORDER];
  vec parity;      /* of the lower donor's entry [0][0] */
  bool lower_only; /* it stands for the upper one too */
} matrix;

typedef struct {
  matrix projection;
  matrix centre;
  matrix slope[DIM];
} matrices;

PD_INLINE const matrix *crossing_of(const matrices *all, int axis, int kind) {
  const pd_crossing form = pd_crossing_form(DIM, axis, kind);
  return form == PD_SLOPE ? all->slope + axis : form == PD_CENTRE ? &all->centre : &all->projection;
}

static void spread_matrix(const pd_diffusion_tables *given, pd_crossing form, double scale,
                          matrix *made) {
  for (int m = 0; m < ORDER; ++m)
    for (int l = 0; l < ORDER; ++l)
      made->entry[m][l] = splat(scale * given->crossing[form][m][l]);
  made->parity = splat(form == PD_SLOPE ? -1 : 1);
  made->lower_only = form == PD_CENTRE;
}

static void spread_matrices(const pd_job *job, const pd_diffusion_tables *given, matrices *all) {
  spread_matrix(given, PD_PROJECTION, 1, &all->projection);
  spread_matrix(given, PD_CENTRE, 1, &all->centre);
  for (int d = 0; d < DIM; ++d)
    spread_matrix(given, PD_SLOPE, 1 / job->mesh->spacing[d], all->slope + d);
}

/* The donors' sums and differences. */
typedef struct {
  vec of[2][ORDER];
} donor_line;

PD_INLINE void load_line(const matrix *by, vec lower, vec upper, int l, donor_line *line) {
  line->of[0][l] = upper + by->parity * lower;
  line->of[1][l] = upper - by->parity * lower;
}

PD_INLINE vec cross_line(const matrix *by, int axis, int count, const donor_line *line, int m) {
  (void)axis;
  vec sum = splat(0);
  PD_UNROLL
  for (int l = 0; l < count; ++l)
    sum = l == 0 ? by->entry[m][0] * line->of[m % 2][0]
                 : sum + by->entry[m][l] * line->of[(m + l) % 2][l];
  return sum;
}

#endif
#endif
