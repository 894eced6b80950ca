#include "terms/wall_kinks.h"

#include "block/halo.h"
#include "state/cell.h"

#include <math.h>

/* The loan fades as the density's variation goes from the first of these shares of its mean to the
 * second. From 0.75 on the limiter could act, and would move mass through the wall. */
static const double GENTLE = 0.5;
static const double STEEP = 0.7;

/* Likewise for the share by which it changes the heat of the averages. */
static const double SLIGHT = 0.1;
static const double MARKED = 0.2;

/* The modes of x - |x|. Over [0, 1] it has no share in the even modes that a cell holds. */
static const double KINK[PD_MAX_DEGREE + 1] = {-1.0 / 2, 1, -5.0 / 8,    0,
                                               3.0 / 16, 0, -13.0 / 128, 0};

static bool reflects(const posdiv_mesh *mesh, int axis, int side) {
  const pd_side *const described = &mesh->side[axis][side];
  return (described->boundary == POSDIV_WALL || described->boundary == POSDIV_MIRROR) &&
         described->inflow == NULL && mesh->cells[axis] > 1;
}

/* One side of one block. */
typedef struct {
  const posdiv_state *state;
  const posdiv_state *rest;
  const posdiv_state *saved;
  int axis;
  int side;
} wall;

typedef struct {
  double modes[PD_VARIABLES][PD_MAX_MODES];
} loan;

/* Of a mode of the cell `depth` from the wall's. Balancing moves the equilibrium with the gas, so
 * it has `carried` times its density more of the variable. */
static double departure_of(const wall *at, const int *slot, int depth, int variable, int mode,
                           double carried) {
  const pd_layout *const layout = &at->state->layout;
  const ptrdiff_t density =
      pd_offset_beside(layout, slot, at->axis, at->side == 0 ? depth : -depth) +
      (ptrdiff_t)mode * layout->lanes;
  const ptrdiff_t i =
      density + (ptrdiff_t)pd_fluid_at(layout->dimension, layout->degree, variable) * layout->lanes;
  const double *const rest = at->rest->data[PD_DUAL];
  return (at->state->data[PD_DUAL][i] - rest[i]) - carried * rest[density];
}

/* The slope on the wall is that of the parabola with both cells' means and the inner cell's slope.
 * One from the primal cell would escape the scheme's dissipation, and grow. */
static void find_kink(const wall *at, const int *slot, int variable, double carried,
                      double *modes) {
  const int dimension = pd_dimension(&at->state->layout);
  const int k = at->state->layout.degree;
  const int inwards = 1 - 2 * at->side;
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int m = pd_along(at->axis, mx, my, mz);
    if (mx + my + mz - m == k)
      continue;
    const int flat = pd_mode_index_with(dimension, k, at->axis, 0, mx, my, mz);
    const int sloping = pd_mode_index_with(dimension, k, at->axis, 1, mx, my, mz);
    const double rise = departure_of(at, slot, 1, variable, flat, carried) -
                        departure_of(at, slot, 0, variable, flat, carried);
    const double slope =
        2 * (rise - inwards * departure_of(at, slot, 1, variable, sloping, carried));
    modes[pd_mode_index(dimension, k, mx, my, mz)] = (m == 1 ? inwards : 1) * slope * KINK[m];
  }
}

/* The constrained field is left alone, so that it stays divergence-free. */
static loan loan_for(const wall *at, const int *slot) {
  const posdiv_mesh *const mesh = at->state->mesh;
  loan lent = {{{0}}};
  double mean[PD_VARIABLES];
  double carried[PD_VARIABLES] = {0};
  pd_cell_average(at->state, PD_DUAL, slot, mean);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    carried[v] = mean[v] / mean[PD_DENSITY];
    carried[PD_ENERGY] += 0.5 * carried[v] * carried[v];
  }
  for (int v = 0; v < PD_VARIABLES; ++v)
    if (!pd_constrained(mesh->dimension, v) &&
        pd_reflection_sign(mesh, mesh->side[at->axis][at->side].boundary, at->axis, v) > 0)
      find_kink(at, slot, v, carried[v], lent.modes[v]);
  return lent;
}

static double fading(double value, double whole, double none) {
  return value <= whole ? 1 : value < none ? (none - value) / (none - whole) : 0;
}

static double share_of(const pd_departure *at, const loan *lent) {
  const pd_layout *const layout = at->layout;
  const ptrdiff_t lanes = layout->lanes;
  double variation = fabs(lent->modes[PD_DENSITY][0]);
  for (int m = 1; m < pd_mode_count(layout->dimension, layout->degree); ++m)
    variation += fabs(at->cell[m * lanes]) + fabs(lent->modes[PD_DENSITY][m]);
  const double share = fmin(pd_nearness(at), fading(variation / at->cell[0], GENTLE, STEEP));
  if (share == 0 || pd_is_isothermal(at->gas))
    return share;
  double before[PD_VARIABLES];
  double after[PD_VARIABLES];
  for (int v = 0; v < PD_VARIABLES; ++v) {
    before[v] = at->cell[pd_average_at(layout->dimension, layout->degree, v) * lanes];
    after[v] = before[v] + lent->modes[v][0];
  }
  const double warming = pd_internal_energy(after, 1) / pd_internal_energy(before, 1) - 1;
  return fmin(share, fading(fabs(warming), SLIGHT, MARKED));
}

/* The scalars follow the density, at the cell's fractions. */
static void lend(const void *context, const int *slot) {
  const wall *const at = context;
  const pd_layout *const layout = &at->state->layout;
  const int dimension = pd_dimension(layout);
  const loan lent = loan_for(at, slot);
  const pd_departure dual =
      pd_departure_at(&(pd_departures){at->state, at->rest, at->rest, 1, PD_DUAL}, slot);
  const double share = share_of(&dual, &lent);
  const double density = dual.cell[0];
  for (int v = 0; v < layout->variables && share > 0; ++v) {
    if (pd_constrained(dimension, v))
      continue;
    double *const modes =
        pd_state_at(at->state, PD_DUAL, slot, pd_fluid_at(dimension, layout->degree, v));
    const double factor = v < PD_VARIABLES ? share : share * (modes[0] / density);
    for (ptrdiff_t m = 0; m < pd_mode_count(dimension, layout->degree); ++m)
      modes[m * layout->lanes] += factor * lent.modes[v < PD_VARIABLES ? v : PD_DENSITY][m];
  }
}

static void copy_cell(const void *context, const int *slot) {
  const wall *const at = context;
  const pd_layout *const layout = &at->state->layout;
  const double *const from = pd_state_at(at->state, PD_DUAL, slot, 0);
  double *const to = pd_state_at(at->saved, PD_DUAL, slot, 0);
  for (ptrdiff_t c = 0; c < layout->size; ++c)
    to[c * layout->lanes] = from[c * layout->lanes];
}

static void visit_walls(const wall *whole, void (*visit)(const void *context, const int *slot)) {
  const posdiv_mesh *const mesh = whole->state->mesh;
  const int sides = 2 * mesh->dimension;
  for (int i = 0; i < sides * mesh->block_count; ++i) {
    const int block = i / sides;
    const wall at = {pd_part(whole->state, block), pd_part(whole->rest, block),
                     pd_part(whole->saved, block), i % sides / 2, i % 2};
    if (!at.state->layout.at_boundary[at.axis][at.side] || !reflects(mesh, at.axis, at.side))
      continue;
    pd_box cells = pd_cell_box(&at.state->layout, PD_DUAL);
    if (at.side == 1)
      cells.begin[at.axis] = cells.end[at.axis] - 1;
    cells.end[at.axis] = cells.begin[at.axis] + 1;
    pd_visit_box(mesh, &cells, visit, &at);
  }
}

void pd_lend_kinks(const posdiv_state *state, const posdiv_state *rest, const posdiv_state *saved) {
  const wall whole = {.state = state, .rest = rest, .saved = saved};
  visit_walls(&whole, copy_cell);
  visit_walls(&whole, lend);
}

void pd_take_kinks_back(const posdiv_state *state, const posdiv_state *saved) {
  visit_walls(&(wall){.state = saved, .rest = saved, .saved = state}, copy_cell);
}
