/* A vector of cells as polynomials: the stored fluid modes and the reconstructed field. */
#ifndef PD_KERNELS_LOAD_H
#define PD_KERNELS_LOAD_H

#include "kernels/metric.h"

#include "numerics/reconstruction.h"

typedef struct {
  const vec *bundle;
  vec field[DIM][FIELD_MODES];
  geometry where;
  vec constant[MAPPED ? PD_VARIABLES : 1]; /* mode 0, where the bundle has the average instead */
} polynomials;

#define FOR_PLACES(tile, at)                                                                       \
  for (place at = {0, 0, (tile)->begin[LAST]}; (at).strip < (tile)->end[LAST]; ++(at).strip)       \
    for ((at).y = DIM > 2 ? (tile)->begin[1] : 0; (at).y < (DIM > 2 ? (tile)->end[1] : 1);         \
         ++(at).y)                                                                                 \
      for ((at).x = DIM > 1 ? (tile)->begin[0] : 0; (at).x < (DIM > 1 ? (tile)->end[0] : 1);       \
           ++(at).x)

PD_INLINE ptrdiff_t offset_of(const pd_layout *layout, place at) {
  return at.x * layout->stride[0] + at.y * layout->stride[1] + at.strip * layout->stride[LAST];
}

PD_INLINE const vec *bundle_at(const pd_layout *layout, const double *data, place at) {
  return (const vec *)(data + offset_of(layout, at));
}

/* Past either end the strip itself stands in: the lanes that would come from there are unused. */
PD_INLINE const vec *next_strip(const pd_layout *layout, const vec *bundle, int strip, int step) {
  const bool exists = strip + step >= 0 && strip + step < layout->strips;
  return bundle + (exists ? step * layout->stride[LAST] / LANES : 0);
}

/* Fetches part of a bundle that the sweep will soon reach. */
PD_INLINE void prefetch(const pd_layout *layout, const vec *bundle, int first, int count) {
  PD_UNROLL
  for (int c = 0; c < count; c += 64 / (int)sizeof(vec))
    __builtin_prefetch(bundle + AHEAD * layout->size + first + c);
}

/* They lie in the bundles beyond, which the sweep has not touched yet. */
PD_INLINE void prefetch_upper_faces(const pd_layout *layout, const vec *bundle, int strip) {
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    prefetch(layout,
             d == LAST ? next_strip(layout, bundle, strip, 1) : bundle + layout->stride[d] / LANES,
             pd_face_at(DIM, DEGREE, d), FACE_MODES);
}

PD_INLINE void slot_of(place at, int lane, int *slot) {
  slot[0] = at.x;
  slot[1] = at.y;
  slot[2] = 0;
  slot[LAST] = at.strip * LANES + lane;
}

/* The lanes whose slots lie, along every axis, from `begin` to the block's cell count + `beyond`.
 */
PD_INLINE mask cells_within(const pd_layout *layout, place at, int begin, int beyond) {
  if ((DIM > 1 && (at.x < begin || at.x > layout->cells[0] + beyond)) ||
      (DIM > 2 && (at.y < begin || at.y > layout->cells[1] + beyond)))
    return (mask){0};
  return lanes_within(at.strip, begin, layout->cells[LAST] + beyond + 1);
}

PD_INLINE mask cells_of(const pd_layout *layout, pd_grid grid, place at) {
  return cells_within(layout, at, 1, grid == PD_DUAL);
}

PD_INLINE void load_average(const vec *bundle, vec *average) {
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES; ++v)
    average[v] = bundle[pd_average_at(DIM, DEGREE, v)];
}

PD_INLINE vec internal_energy(const vec *u, vec inverse_density) {
  return u[PD_ENERGY] - 0.5 * (inverse_density * dot(u + PD_MOMENTUM, u + PD_MOMENTUM) +
                               dot(u + PD_FIELD, u + PD_FIELD));
}

/* That of an average. An isothermal gas's is not finite if any other variable is not. */
PD_INLINE vec internal_of(const pd_gas *gas, const vec *u, vec inverse_density) {
  if (!pd_is_isothermal(gas))
    return internal_energy(u, inverse_density);
  return gas->sound_squared * u[PD_DENSITY] +
         0 * (dot(u + PD_MOMENTUM, u + PD_MOMENTUM) + dot(u + PD_FIELD, u + PD_FIELD));
}

/* Coefficient (mx, my, mz), of degree <= k, of any variable. */
PD_INLINE vec mode_of(const polynomials *cell, int v, int mx, int my, int mz) {
  if (pd_constrained(DIM, v))
    return cell->field[v - PD_FIELD][pd_mode_index(DIM, DEGREE + 1, mx, my, mz)];
  if (MAPPED && mx + my + mz == 0)
    return cell->constant[v * MAPPED];
  return cell->bundle[pd_fluid_at(DIM, DEGREE, v) + pd_mode_index(DIM, DEGREE, mx, my, mz)];
}

/* Where the loops unroll, inlining lets a caller that needs few modes compute only those. */
PD_SMALL void reconstruct_field(const pd_job *job, const vec *const *upper_faces,
                                polynomials *restrict cell) {
  pd_field_moments moments;
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d) {
    moments.lower[d] = cell->bundle + pd_face_at(DIM, DEGREE, d);
    moments.upper[d] = upper_faces[d];
    moments.inner[d] = cell->bundle + pd_inner_at(DIM, DEGREE, d);
  }
  vec means[DIM];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM * (MAPPED && DEGREE == 2); ++d) {
    means[d] = pd_mean_from_faces(DIM, DEGREE, job->mesh->aspect, &moments, d);
    moments.inner[d] = means + d;
  }
  PD_UNROLL
  for (int d = 0; d < DIM; ++d)
    pd_reconstruct(DIM, DEGREE, job->mesh->aspect, &moments, d, cell->field[d]);
}

/* `count` coefficients of the cells `shift` lanes further on, for a shift from -1 to 2. */
PD_INLINE const vec *shifted(const pd_layout *layout, const vec *first, int strip, int shift,
                             int count, vec *restrict room) {
  if (shift == 0)
    return first;
  const vec *const other = next_strip(layout, first, strip, shift < 0 ? -1 : 1);
  PD_UNROLL
  for (int c = 0; c < count; ++c)
    room[c] = shift < 0    ? WINDOW(other[c], first[c], LANES - 1)
              : shift == 1 ? WINDOW(first[c], other[c], 1)
                           : WINDOW(first[c], other[c], 2);
  return room;
}

/* The moments on the upper faces normal to d of the cells `shift` lanes on from a bundle's. */
PD_INLINE const vec *upper_face(const pd_layout *layout, const vec *bundle, int strip, int d,
                                int shift, vec *room) {
  const vec *const lower = bundle + pd_face_at(DIM, DEGREE, d);
  return shifted(layout, d == LAST ? lower : lower + layout->stride[d] / LANES, strip,
                 d == LAST ? shift + 1 : shift, FACE_MODES, room);
}

PD_INLINE void find_constants(polynomials *cell) {
  vec means[MODES];
  find_mode_means(&cell->where, means);
  PD_UNROLL_LINE
  for (int v = 0; v < PD_VARIABLES * MAPPED; ++v) {
    const vec *const modes = cell->bundle + pd_fluid_at(DIM, DEGREE, v);
    if (!pd_constrained(DIM, v))
      cell->constant[v] = modes[0] - pd_sum_beyond_mean(MODES, modes, means);
  }
}

/* Replaces a mapped cell's field of degree <= k, which is stored times the area, by the true one.
 */
PD_SMALL __attribute__((unused)) void find_true_modes(polynomials *cell) {
  PD_UNROLL_LINE
  for (int c = 0; c < DIM; ++c) {
    pd_solver solver;
    vec modes[MODES];
    load_solver(&cell->where, PD_BY_AREA + c, &solver);
    PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
      modes[pd_mode_index(DIM, DEGREE, mx, my, mz)] = mode_of(cell, PD_FIELD + c, mx, my, mz);
    pd_unweigh(DIM, DEGREE, &solver, modes);
    PD_FOR_MODES (DIM, DEGREE, mx, my, mz)
      cell->field[c][pd_mode_index(DIM, DEGREE + 1, mx, my, mz)] =
          modes[pd_mode_index(DIM, DEGREE, mx, my, mz)];
  }
}

/* The cells `step` (-1, 0 or 1) further along an axis. `room` may come to hold their bundle. The
 * data are the job's own or its donor's. */
PD_INLINE void load_beside(const pd_job *job, const double *data, place at, int axis, int step,
                           vec *room, polynomials *cell) {
  const pd_layout *const layout = job->layout;
  const int shift = axis == LAST ? step : 0;
  const vec *const bundle =
      bundle_at(layout, data, at) + (axis == LAST ? 0 : step * layout->stride[axis] / LANES);
  vec faces[DIM][FACE_MODES];
  const vec *upper_faces[DIM];
  PD_UNROLL_LINE
  for (int d = 0; d < DIM; ++d)
    upper_faces[d] = upper_face(layout, bundle, at.strip, d, shift, faces[d]);
  cell->bundle = shifted(layout, bundle, at.strip, shift, BUNDLE, room);
  reconstruct_field(job, upper_faces, cell);
  if (!MAPPED)
    return;
  const pd_grid grid = data == job->own ? job->grid : (pd_grid)(1 - job->grid);
  cell->where = geometry_beside(layout, grid, at, axis, step);
  if (grid != job->grid)
    follow_stage(job, &cell->where);
}

PD_INLINE void load_cell(const pd_job *job, const double *data, place at, polynomials *cell) {
  load_beside(job, data, at, 0, 0, NULL, cell);
  if (MAPPED)
    find_constants(cell);
}

#endif
