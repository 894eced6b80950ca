#include "boundary/shearing_totals.h"

#include "block/ring.h"
#include "numerics/exact_sum.h"

#include <math.h>

/* A larger share of the mass on the sides is no truncation error. */
static const double MOST_MISSING = 0.5;

/* Over all cells, or over those on the sides of what a variable's change is shared out by. */
typedef enum { WHOLE, CAPACITY } extent;

static bool is_summed(int v) {
  return v == PD_DENSITY || v == PD_FIELD + 1 || v == PD_FIELD + 2 || v >= PD_VARIABLES;
}

static bool on_side(const pd_layout *layout, const pd_box *cells, int x) {
  return (x == cells->begin[0] && layout->at_boundary[0][0]) ||
         (x == cells->end[0] - 1 && layout->at_boundary[0][1]);
}

/* A scalar's fraction can move by this much either way and keep its range. So pure gas stays pure.
 */
static double leeway(const double *range, double fraction) {
  const double product = (fraction - range[0]) * (range[1] - fraction);
  return product > 0 && range[1] > range[0] ? product / (range[1] - range[0]) : 0;
}

static double ring_sum(const posdiv_state *part, const pd_ranges *ranges, const pd_ring *ring,
                       int v, extent over) {
  const pd_layout *const layout = &part->layout;
  const ptrdiff_t average = pd_average_at(layout->dimension, layout->degree, v) * ring->step;
  double sum = 0;
  for (int y = 0; y < layout->cells[1]; ++y) {
    const double *const cell = pd_ring_cell(ring, y);
    sum += over == WHOLE || v == PD_DENSITY ? cell[average]
           : v < PD_VARIABLES
               ? 1
               : cell[0] * leeway(ranges->of[v - PD_VARIABLES], cell[average] / cell[0]);
  }
  return sum;
}

/* A dual cell counts by its part within the block. */
static void add_part(const posdiv_state *state, int block, pd_grid grid, extent over,
                     pd_exact_sum *sums) {
  const posdiv_state *const part = pd_part(state, block);
  const pd_layout *const layout = &part->layout;
  pd_box rings = pd_cell_box(layout, grid);
  rings.end[1] = rings.begin[1] + 1;
  PD_FOR_BOX (rings, slot) {
    if (over == CAPACITY && !on_side(layout, &rings, slot[0]))
      continue;
    const pd_ring ring =
        pd_block_ring((pd_block_grid){layout, grid, part->data[grid]}, slot[0], slot[2]);
    double share = 1;
    for (int d = 0; d < pd_dimension(layout) && grid == PD_DUAL; d += 2)
      share *= slot[d] == rings.begin[d] || slot[d] == rings.end[d] - 1 ? 0.5 : 1;
    for (int v = 0, i = 0; v < layout->variables; ++v)
      if (is_summed(v))
        pd_exact_add(sums + i++, share * ring_sum(part, &state->ranges, &ring, v, over));
  }
}

static posdiv_status measure(const posdiv_state *state, pd_grid grid, extent over, double *totals) {
  enum { MOST = 3 + POSDIV_MAX_SCALARS };
  const int count = 3 + state->layout.scalars;
  pd_exact_sum sums[MOST] = {0};
  double digits[MOST * PD_SUM_DIGITS] = {0};
  for (int b = 0; b < state->mesh->block_count; ++b)
    add_part(state, b, grid, over, sums);
  for (int i = 0; i < count; ++i)
    pd_exact_carry(sums + i);
  for (int i = 0; i < count * PD_SUM_DIGITS; ++i)
    digits[i] = sums[i / PD_SUM_DIGITS].digit[i % PD_SUM_DIGITS];
  PD_TRY(pd_comm_sum(&state->mesh->comm, count * PD_SUM_DIGITS, digits));
  for (int i = 0; i < count * PD_SUM_DIGITS; ++i)
    sums[i / PD_SUM_DIGITS].digit[i % PD_SUM_DIGITS] = digits[i];
  for (int v = 0, i = 0; v < state->layout.variables; ++v)
    totals[v] = is_summed(v) ? pd_exact_value(sums + i++) : 0;
  return POSDIV_OK;
}

posdiv_status pd_measure_shearing_totals(const posdiv_state *state, pd_shearing_totals *totals) {
  pd_shearing_totals dual = {{0}};
  PD_TRY(measure(state, PD_PRIMAL, WHOLE, totals->of));
  PD_TRY(measure(state, PD_DUAL, WHOLE, dual.of));
  for (int v = 0; v < state->layout.variables; ++v)
    totals->of[v] = 0.5 * (totals->of[v] + dual.of[v]);
  return POSDIV_OK;
}

/* A uniform field along a ring, or along z, has no divergence. The pressure stays. */
static void add_field(const pd_layout *layout, int d, double change, bool whole, double *bundle) {
  const int dimension = layout->dimension;
  const int k = layout->degree;
  const ptrdiff_t lanes = layout->lanes;
  double *const mean = bundle + pd_average_at(dimension, k, PD_FIELD + d) * lanes;
  if (d < dimension)
    bundle[pd_face_at(dimension, k, d) * lanes] += change;
  if (!whole)
    return;
  bundle[pd_average_at(dimension, k, PD_ENERGY) * lanes] += change * (*mean + 0.5 * change);
  *mean += change;
  if (d < dimension && k % 2 == 1 && k > 1)
    bundle[pd_inner_at(dimension, k, d) * lanes] += change;
}

/* The gas keeps its velocity, its temperature and its fractions. */
static void add_mass(const pd_layout *layout, double share, double *bundle) {
  const int dimension = layout->dimension;
  const int k = layout->degree;
  const ptrdiff_t lanes = layout->lanes;
  for (int v = 0; v < layout->variables; ++v) {
    double *const modes = bundle + pd_average_at(dimension, k, v) * lanes;
    if (v >= PD_FIELD && v < PD_ENERGY)
      continue;
    for (ptrdiff_t m = 0; m < pd_mode_count(dimension, k); ++m)
      modes[m * lanes] += share * modes[m * lanes];
  }
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    const double field = bundle[pd_average_at(dimension, k, v) * lanes];
    bundle[pd_average_at(dimension, k, PD_ENERGY) * lanes] -= share * 0.5 * field * field;
  }
}

static void add_scalar(const pd_layout *layout, const pd_ranges *ranges, int v, double share,
                       double *bundle) {
  const ptrdiff_t lanes = layout->lanes;
  double *const amount = bundle + pd_fluid_at(layout->dimension, layout->degree, v) * lanes;
  const double change = share * leeway(ranges->of[v - PD_VARIABLES], amount[0] / bundle[0]);
  for (ptrdiff_t m = 0; m < pd_mode_count(layout->dimension, layout->degree); ++m)
    amount[m * lanes] += change * bundle[m * lanes];
}

static void give_back(const posdiv_state *state, int block, pd_grid grid, const double *shares) {
  const posdiv_state *const part = pd_part(state, block);
  const pd_layout *const layout = &part->layout;
  const pd_box cells = pd_cell_box(layout, grid);
  for (int x = cells.begin[0]; x < cells.end[0]; ++x) {
    pd_box slots = pd_face_box(layout, grid);
    slots.begin[0] = x;
    slots.end[0] = on_side(layout, &cells, x) ? x + 1 : x;
    PD_FOR_BOX (slots, slot) {
      double *const bundle = pd_state_at(part, grid, slot, 0);
      const bool whole = slot[1] < cells.end[1] && slot[2] < cells.end[2];
      for (int v = layout->variables - 1; v >= 0; --v)
        if (shares[v] == 0)
          continue;
        else if (v > PD_DENSITY && v < PD_VARIABLES)
          add_field(layout, v - PD_FIELD, shares[v], whole, bundle);
        else if (whole && v == PD_DENSITY)
          add_mass(layout, shares[v], bundle);
        else if (whole)
          add_scalar(layout, &state->ranges, v, shares[v], bundle);
    }
  }
}

/* The scalars wait for the mass, which brings some of them. */
static posdiv_status restore(const posdiv_state *state, pd_grid grid, bool scalars,
                             const pd_shearing_totals *totals, const bool *kept) {
  double found[PD_MAX_VARIABLES] = {0};
  double capacity[PD_MAX_VARIABLES] = {0};
  double shares[PD_MAX_VARIABLES] = {0};
  PD_TRY(measure(state, grid, WHOLE, found));
  PD_TRY(measure(state, grid, CAPACITY, capacity));
  for (int v = scalars ? PD_VARIABLES : 0; v < (scalars ? state->layout.variables : PD_VARIABLES);
       ++v) {
    if (kept[v] && capacity[v] > 0)
      shares[v] = (totals->of[v] - found[v]) / capacity[v];
    if (scalars)
      shares[v] = fmin(fmax(shares[v], -1), 1);
  }
  if (fabs(shares[PD_DENSITY]) > MOST_MISSING)
    return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "the shearing sides disagree about the flux of mass");
  for (int b = 0; b < state->mesh->block_count; ++b)
    give_back(state, b, grid, shares);
  return POSDIV_OK;
}

static bool has_z_side(const posdiv_mesh *mesh, posdiv_boundary boundary) {
  return mesh->side[2][0].boundary == boundary || mesh->side[2][1].boundary == boundary;
}

posdiv_status pd_restore_shearing_totals(const posdiv_state *state,
                                         const pd_shearing_totals *totals, const int *fed) {
  const posdiv_mesh *const mesh = state->mesh;
  double changed[2] = {fed[PD_DENSITY], fed[PD_FIELD + 2]};
  PD_TRY(pd_comm_max(&mesh->comm, 2, changed));
  const bool open = has_z_side(mesh, POSDIV_OUTFLOW);
  bool kept[PD_MAX_VARIABLES] = {[PD_DENSITY] = !open && changed[0] == 0};
  kept[PD_FIELD + 1] = !open && !has_z_side(mesh, POSDIV_MIRROR);
  kept[PD_FIELD + 2] = !has_z_side(mesh, POSDIV_WALL) && changed[1] == 0;
  for (int v = PD_VARIABLES; v < PD_MAX_VARIABLES; ++v)
    kept[v] = kept[PD_DENSITY];
  for (int i = 0; i < (mesh->scalars > 0 ? 4 : 2); ++i)
    PD_TRY(restore(state, (pd_grid)(i % 2), i >= 2, totals, kept));
  return POSDIV_OK;
}
