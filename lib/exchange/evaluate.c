/* The primal polynomials at any points. */
#include <posdiv/exchange.h>

#include "core/error.h"
#include "exchange/arrays.h"
#include "mesh/stretch.h"
#include "numerics/quadrature.h"
#include "state/cell.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In cells from the block's lower edge. */
static double position(const pd_layout *layout, int axis, double x) {
  return pd_stretch_position(layout->mesh, axis, x) - layout->first[axis];
}

/* The first axis along which a point is outside, or -1. A host's own formula for the block's edge
 * may differ from ours by round-off. */
static int axis_outside(const pd_layout *layout, const double *point, size_t stride) {
  const posdiv_mesh *const mesh = layout->mesh;
  for (int d = 0; d < pd_dimension(layout); ++d) {
    const double slack =
        8 * DBL_EPSILON * fmax(fabs(mesh->lower[d]), fabs(mesh->upper[d])) / mesh->spacing[d];
    const double cells = position(layout, d, point[(size_t)d * stride]);
    if (!(cells >= -slack && cells <= layout->cells[d] + slack))
      return d;
  }
  return -1;
}

/* A block that holds the point, or -1. The search starts from that of the last point. */
static int block_of(const posdiv_state *state, const double *point, size_t stride, int last) {
  const int count = state->mesh->block_count;
  for (int i = 0; i < count; ++i)
    if (axis_outside(&pd_part(state, (last + i) % count)->layout, point, stride) < 0)
      return (last + i) % count;
  return -1;
}

static posdiv_status check_points(const posdiv_state *state, size_t count, const double *points) {
  const pd_layout *const layout = &state->layout;
  const posdiv_mesh *const mesh = state->mesh;
  int block = 0;
  for (size_t i = 0; i < count; ++i) {
    block = block_of(state, points + i, count, block);
    if (block >= 0)
      continue;
    const pd_label point = pd_point_label(mesh->dimension, points + i, count);
    const int d = axis_outside(layout, points + i, count);
    PD_REQUIRE(mesh->block_count == 1 && d >= 0, "point %zu, %s, lies outside this rank's patches",
               i, point.text);
    return PD_FAIL(
        POSDIV_ERROR_ARGUMENT,
        "point %zu, %s, lies outside this rank's block, whose %c runs from %.15g to %.15g", i,
        point.text, "xyz"[d], pd_mesh_coordinate(mesh, d, layout->first[d], -0.5),
        pd_mesh_coordinate(mesh, d, layout->first[d] + layout->cells[d], -0.5));
  }
  return POSDIV_OK;
}

/* The point's slot, and the value there of each mode of a pd_cell. */
static void locate(const posdiv_state *state, const double *point, size_t stride, int *slot,
                   double *basis) {
  const posdiv_mesh *const mesh = state->mesh;
  double legendre[3][PD_MAX_DEGREE + 2] = {{1}, {1}, {1}};
  for (int d = 0; d < mesh->dimension; ++d) {
    const double cells = position(&state->layout, d, point[(size_t)d * stride]);
    const double cell = fmin(fmax(floor(cells), 0), state->layout.cells[d] - 1);
    slot[d] = 1 + (int)cell;
    pd_legendre(state->layout.degree + 1, 2 * (cells - cell) - 1, legendre[d], NULL);
  }
  PD_FOR_MODES (mesh->dimension, state->layout.degree + 1, mx, my, mz)
    *basis++ = legendre[0][mx] * legendre[1][my] * legendre[2][mz];
}

static double sum_modes(int count, const double *modes, const double *basis) {
  double sum = 0;
  for (int m = count - 1; m >= 0; --m)
    sum += modes[m] * basis[m];
  return sum;
}

posdiv_status posdiv_state_evaluate(const posdiv_state *state, posdiv_form form, size_t count,
                                    const double *points, double *values) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_TRY(pd_require_form(form));
  if (count == 0)
    return POSDIV_OK;
  PD_REQUIRE_POINTER(points);
  PD_REQUIRE_POINTER(values);
  PD_TRY(check_points(state, count, points));
  const int modes = pd_mode_count(state->layout.dimension, state->layout.degree + 1);
  pd_cell cell = {{{0}}};
  double basis[PD_MAX_MODES] = {0};
  int block = 0;
  int loaded[4] = {-1, -1, -1, -1};
  for (size_t i = 0; i < count; ++i) {
    block = block_of(state, points + i, count, block);
    int slot[4] = {0, 0, 0, block};
    locate(pd_part(state, block), points + i, count, slot, basis);
    if (memcmp(slot, loaded, sizeof slot) != 0)
      pd_cell_load(pd_part(state, block), PD_PRIMAL, slot, &cell);
    memcpy(loaded, slot, sizeof slot);
    for (size_t v = 0; v < PD_VARIABLES; ++v)
      values[v * count + i] = sum_modes(modes, cell.modes[v], basis);
    for (int s = 0; s < state->layout.scalars; ++s) {
      double scalar[PD_MAX_MODES] = {0};
      pd_cell_load_scalar(pd_part(state, block), slot, s, scalar);
      values[(size_t)(PD_VARIABLES + s) * count + i] =
          sum_modes(modes, scalar, basis) / (form == POSDIV_CONSERVED ? 1 : values[i]);
    }
  }
  return form != POSDIV_CONSERVED ? pd_to_primitive(&state->gas, count, values) : POSDIV_OK;
}
