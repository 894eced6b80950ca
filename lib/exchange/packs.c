/* The commonest shape is spelt out, and its loops then unroll. */
#define PD_UNROLL _Pragma("GCC unroll 4")

#include "exchange/packs.h"

#include "core/arithmetic.h"
#include "core/error.h"

#define PD_REAL pd_pack
#include "numerics/reconstruction.h"

#include <string.h>

/* The last axis runs fastest, as the lanes of a strip do, and then x and y. */
static pd_slots slots_from(const pd_box *box, int last, size_t first) {
  const int order[3] = {last, last == 0 ? 1 : 0, last == 2 ? 1 : 2};
  const size_t left = pd_box_count(box) - first;
  pd_slots slots;
  for (int i = 0; i < 3; ++i) {
    const int d = order[i];
    const size_t length = (size_t)(box->end[d] - box->begin[d]);
    slots.slot[0][d] = box->begin[d] + (int)(first % length);
    first /= length;
  }
  for (size_t cell = 1; cell < PD_PACK; ++cell) {
    int *const slot = slots.slot[cell];
    memcpy(slot, slots.slot[cell - 1], sizeof slots.slot[cell]);
    for (int i = 0; i < 3 && cell < left && ++slot[order[i]] == box->end[order[i]]; ++i)
      slot[order[i]] = box->begin[order[i]];
  }
  return slots;
}

static posdiv_status visit_from(const pd_box *strip, int last, size_t first, size_t end,
                                pd_pack_visitor visit, const void *context) {
  const fenv_t own = pd_enter_default_arithmetic();
  posdiv_status status = POSDIV_OK;
  for (size_t pack = first; pack < end && status == POSDIV_OK; ++pack) {
    const pd_slots slots = slots_from(strip, last, pack * PD_PACK);
    status = visit(context, &slots);
  }
  pd_leave_default_arithmetic(&own);
  return status;
}

static posdiv_status visit_strip(const pd_box *strip, int last, int threads, pd_pack_visitor visit,
                                 const void *context) {
  enum { LEAST_FOR_THREADS = 16 };
  const size_t packs = (pd_box_count(strip) + PD_PACK - 1) / PD_PACK;
  if (threads > 1 && packs >= LEAST_FOR_THREADS) {
    const size_t shares = (size_t)threads;
    int failures = 0;
#pragma omp parallel for schedule(static) num_threads(threads) reduction(+ : failures)
    for (size_t i = 0; i < shares; ++i)
      failures += visit_from(strip, last, packs * i / shares, packs * (i + 1) / shares, visit,
                             context) != POSDIV_OK;
    if (failures == 0)
      return POSDIV_OK;
  }
  return visit_from(strip, last, 0, packs, visit, context);
}

posdiv_status pd_visit_packs(const pd_layout *layout, const pd_box *box, int threads,
                             pd_pack_visitor visit, const void *context) {
  const int last = pd_dimension(layout) - 1;
  for (pd_box strip = *box; strip.begin[last] < box->end[last];
       strip.begin[last] = strip.end[last]) {
    const int next = (strip.begin[last] | (layout->lanes - 1)) + 1;
    strip.end[last] = last > 0 && next < box->end[last] ? next : box->end[last];
    PD_TRY(visit_strip(&strip, last, threads, visit, context));
  }
  return POSDIV_OK;
}

void pd_pack_gather(const posdiv_state *state, pd_grid grid, const pd_slots *slots, int first,
                    int count, pd_pack *values) {
  const ptrdiff_t lanes = state->layout.lanes;
  const double *stored[PD_PACK];
  PD_FOR_PACK (i)
    stored[i] = pd_state_at(state, grid, slots->slot[i], first);
  for (ptrdiff_t c = 0; c < count; ++c)
    PD_FOR_PACK (i)
      ((double *)(values + c))[i] = stored[i][c * lanes];
}

void pd_pack_scatter(const posdiv_state *state, pd_grid grid, const pd_slots *slots, int first,
                     int count, const pd_pack *values) {
  const ptrdiff_t lanes = state->layout.lanes;
  double *stored[PD_PACK];
  PD_FOR_PACK (i)
    stored[i] = pd_state_at(state, grid, slots->slot[i], first);
  for (ptrdiff_t c = 0; c < count; ++c)
    PD_FOR_PACK (i)
      stored[i][c * lanes] = values[c][i];
}

static void load_fluid(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                       const pd_slots *slots, int v, pd_cells *cells) {
  pd_pack stored[PD_MAX_MODES];
  pd_pack_gather(state, grid, slots, pd_fluid_at(state->layout.dimension, state->layout.degree, v),
                 plan->modes, stored);
  memset(cells->modes[v], 0, (size_t)plan->wide_modes * sizeof(pd_pack));
  for (int m = 0; m < plan->modes; ++m)
    cells->modes[v][plan->wide[m]] = stored[m];
}

PD_INLINE void reconstruct(const posdiv_mesh *mesh, int dimension, int k,
                           const pd_field_moments *moments, pd_cells *cells) {
  PD_UNROLL
  for (int d = 0; d < dimension; ++d)
    pd_reconstruct(dimension, k, mesh->aspect, moments, d, cells->modes[PD_FIELD + d]);
}

PD_PACK_CLONES void pd_cells_load_field(const posdiv_state *state, const pd_pack_sampling *plan,
                                        pd_grid grid, const pd_slots *slots, pd_cells *cells) {
  const int dimension = pd_dimension(&state->layout);
  const int k = state->layout.degree;
  const int on_face = pd_mode_count(dimension - 1, k);
  pd_pack own[3][PD_MAX_MODES];
  pd_pack upper[3][PD_MAX_MODES];
  const pd_field_moments moments = {{own[0], own[1], own[2]},
                                    {upper[0], upper[1], upper[2]},
                                    {own[0] + on_face, own[1] + on_face, own[2] + on_face}};
  for (int d = 0; d < dimension; ++d) {
    pd_slots above = *slots;
    PD_FOR_PACK (i)
      ++above.slot[i][d];
    const int first = pd_face_at(dimension, k, d);
    pd_pack_gather(state, grid, slots, first, PD_COMPONENT_SIZE(dimension, k), own[d]);
    pd_pack_gather(state, grid, &above, first, on_face, upper[d]);
  }
  if (dimension == 3 && k == 2)
    reconstruct(state->mesh, 3, 2, &moments, cells);
  else
    reconstruct(state->mesh, dimension, k, &moments, cells);
  for (int v = PD_FIELD + dimension; v < PD_ENERGY; ++v)
    load_fluid(state, plan, grid, slots, v, cells);
}

void pd_cells_load(const posdiv_state *state, const pd_pack_sampling *plan, pd_grid grid,
                   const pd_slots *slots, pd_cells *cells) {
  const pd_layout *const layout = &state->layout;
  pd_cells_load_field(state, plan, grid, slots, cells);
  for (int v = 0; v < PD_VARIABLES; ++v) {
    if (v < PD_FIELD || v == PD_ENERGY)
      load_fluid(state, plan, grid, slots, v, cells);
    if (pd_constrained(layout->dimension, v))
      pd_pack_gather(state, grid, slots, pd_average_at(layout->dimension, layout->degree, v), 1,
                     &cells->average[v]);
    else
      cells->average[v] = cells->modes[v][0];
  }
}
