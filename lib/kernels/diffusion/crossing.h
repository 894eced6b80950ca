/* From polynomials on one grid to their projection, or their weak slope, on the other.
 *
 * A target has a lower and an upper donor along each axis. The axes after x are crossed first,
 * which gives a column. That serves two targets in turn, as the upper and then the lower one. */
#ifndef PD_KERNELS_DIFFUSION_CROSSING_H
#define PD_KERNELS_DIFFUSION_CROSSING_H

#include "kernels/diffusion/matrices.h"

enum { COLUMN = ORDER * PD_MODE_COUNT(DIM - 1, DEGREE) };

/* One polynomial's way across. */
typedef struct {
  int first;   /* in a slot */
  double sign; /* in a divergence */
  const matrix *along[DIM];
  vec column[2][COLUMN];
} route;

/* The donors of a vector of targets, in a sheet. */
typedef struct {
  const vec *lower;   /* along the axes before the last; in the targets' strip */
  ptrdiff_t step[2];  /* to the upper ones along x and y */
  ptrdiff_t to_strip; /* that holds the missing lane */
  bool lead;          /* the lower donor is in the target's lane; else the upper one is */
  int turn;           /* which of a route's columns is the upper one */
} donors;

PD_INLINE ptrdiff_t slots_between(const pd_layout *layout, int axis) {
  const ptrdiff_t row = layout->cells[0] + PD_EXTRA_SLOTS;
  return axis == 0 ? 1 : axis == 1 ? row : row * (layout->cells[1] + PD_EXTRA_SLOTS);
}

PD_INLINE vec *slot_in(const pd_layout *layout, pd_sheet sheet, place at) {
  return (vec *)sheet.data +
         (at.x + at.y * slots_between(layout, 1) + at.strip * slots_between(layout, LAST)) *
             sheet.size;
}

/* Past either end the strip itself stands in, as in next_strip. */
PD_INLINE ptrdiff_t strip_step(const pd_layout *layout, pd_sheet sheet, int strip, int step) {
  const bool exists = strip + step >= 0 && strip + step < layout->strips;
  return exists ? step * slots_between(layout, LAST) * sheet.size : 0;
}

/* A coefficient of the slots one step up or down an axis. */
PD_INLINE vec neighbour(const pd_layout *layout, pd_sheet sheet, place at, int axis, int step,
                        int c) {
  const vec *const here = slot_in(layout, sheet, at) + c;
  if (axis < LAST)
    return here[step * slots_between(layout, axis) * sheet.size];
  const vec other = here[strip_step(layout, sheet, at.strip, step)];
  return step > 0 ? WINDOW(*here, other, 1) : WINDOW(other, *here, LANES - 1);
}

PD_INLINE donors donors_of(const pd_job *job, pd_sheet sheet, place at) {
  const bool lead = job->grid == PD_PRIMAL;
  const place lower = {DIM > 1 ? at.x - !lead : 0, DIM > 2 ? at.y - !lead : 0, at.strip};
  return (donors){slot_in(job->layout, sheet, lower),
                  {sheet.size, slots_between(job->layout, 1) * sheet.size},
                  strip_step(job->layout, sheet, at.strip, lead ? 1 : -1),
                  lead,
                  DIM > 1 ? at.x & 1 : 1};
}

PD_INLINE vec in_lanes(const donors *from, bool lead, const vec *own, bool upper) {
  if (lead)
    return upper ? WINDOW(*own, own[from->to_strip], 1) : *own;
  return upper ? *own : WINDOW(own[from->to_strip], *own, LANES - 1);
}

/* Bit d of `corner` picks the upper donor along axis d. */
PD_INLINE vec of_donor(const donors *from, int corner, int c) {
  return in_lanes(from, from->lead,
                  from->lower + c + (DIM > 1 && (corner & 1) != 0 ? from->step[0] : 0) +
                      (DIM > 2 && (corner & 2) != 0 ? from->step[1] : 0),
                  (corner >> LAST & 1) != 0);
}

PD_INLINE vec least_of_donors(const donors *from, int c) {
  vec least = of_donor(from, 0, c);
  PD_UNROLL_LINE
  for (int corner = 1; corner < QUADRANTS; ++corner)
    least = lesser(of_donor(from, corner, c), least);
  return least;
}

/* The axes before this one are in the donors' modes, and those after it in the target's. */
PD_INLINE void cross_axis(const matrix *restrict by, int axis, const vec *restrict lower,
                          const vec *restrict upper, vec *restrict crossed) {
  const int later = pd_mode_count(LAST - axis, DEGREE);
  PD_FOR_MODES (axis, DEGREE, lx, ly, lz) {
    const int count = ORDER - lx - ly;
    PD_FOR_MODES (LAST - axis, DEGREE, my, mz, unused) {
      const int in = pd_mode_index(LAST - axis, DEGREE, my, mz, 0);
      donor_line line;
      PD_UNROLL
      for (int l = 0; l < count; ++l)
        load_line(by, lower[l * later + in], upper[l * later + in], l, &line);
      PD_FOR_DEGREE (m, DEGREE - my - mz)
        crossed[pd_mode_index(DIM - axis, DEGREE, m, my, mz)] =
            cross_line(by, axis, count, &line, m);
    }
    lower += count * later;
    upper += count * later;
    crossed += pd_mode_count(DIM - axis, DEGREE);
  }
}

PD_INLINE void load_pair(const donors *from, bool lead, bool lower_only, const vec *own,
                         vec *restrict lower, vec *restrict upper) {
  PD_UNROLL
  for (int m = 0; m < MODES; ++m) {
    lower[m] = in_lanes(from, lead, own + m, false);
    upper[m] = in_lanes(from, lead, own + m, !lower_only);
  }
}

PD_INLINE void load_lanes(const donors *from, bool lower_only, const vec *own, vec *restrict lower,
                          vec *restrict upper) {
  if (lower_only)
    load_pair(from, from->lead, true, own, lower, upper);
  else if (from->lead)
    load_pair(from, true, false, own, lower, upper);
  else
    load_pair(from, false, false, own, lower, upper);
}

/* The routes' columns of the donors that are the upper ones along x. In 1D both are just loaded. */
PD_NOINLINE void gather_columns(const donors *restrict from, int count, route *restrict routes) {
  enum { Y = DIM > 2 ? 1 : 0, ROW = DIM > 2 ? PD_MODE_COUNT(2, DEGREE) * ORDER : 1 };
  for (route *way = routes; way < routes + count; ++way) {
    const vec *const own = from->lower + way->first + (DIM > 1 ? from->step[0] : 0);
    vec rows[2][ROW];
    if (DIM == 1) {
      load_lanes(from, way->along[LAST]->lower_only, own, way->column[0], way->column[1]);
      continue;
    }
    for (int row = 0; row <= Y; ++row) {
      vec lower[MODES];
      vec upper[MODES];
      load_lanes(from, way->along[LAST]->lower_only,
                 own + (row == 0 || way->along[Y]->lower_only ? 0 : from->step[1]), lower, upper);
      cross_axis(way->along[LAST], LAST, lower, upper,
                 DIM > 2 ? rows[row] : way->column[from->turn]);
    }
    if (DIM > 2)
      cross_axis(way->along[Y], Y, rows[0], rows[1], way->column[from->turn]);
  }
}

/* The target's modes, by a matrix along x that need not be the route's. */
PD_NOINLINE void finish_route(const donors *from, const route *way, const matrix *by,
                              vec *restrict modes) {
  const vec *const lower = way->column[1 - from->turn];
  cross_axis(by, 0, lower, by->lower_only ? lower : way->column[from->turn], modes);
}

#endif
