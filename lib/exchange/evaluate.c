/* The primal polynomials at any points. */
#include <posdiv/exchange.h>

#include "core/error.h"
#include "exchange/arrays.h"
#include "numerics/quadrature.h"
#include "state/cell.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In cells from the block's lower edge. */
static double position(const posdiv_mesh *mesh, int axis, double x) {
  return (x - mesh->lower[axis]) / mesh->spacing[axis] - mesh->first[axis];
}

/* A host's own formula for the block's edge may differ from ours by round-off. */
static bool in_block(const posdiv_mesh *mesh, int axis, double x) {
  const double slack = 8 * DBL_EPSILON * fmax(fabs(mesh->lower[axis]), fabs(mesh->upper[axis])) /
                       mesh->spacing[axis];
  const double cells = position(mesh, axis, x);
  return cells >= -slack && cells <= mesh->block[axis] + slack;
}

static posdiv_status check_points(const posdiv_mesh *mesh, size_t count, const double *points) {
  for (int d = 0; d < mesh->dimension; ++d)
    for (size_t i = 0; i < count; ++i)
      PD_REQUIRE(in_block(mesh, d, points[(size_t)d * count + i]),
                 "point %zu, %s, lies outside this rank's block, whose %c runs from %.15g to %.15g",
                 i, pd_point_label(mesh->dimension, points + i, count).text, "xyz"[d],
                 pd_mesh_coordinate(mesh, d, mesh->first[d], -0.5),
                 pd_mesh_coordinate(mesh, d, mesh->first[d] + mesh->block[d], -0.5));
  return POSDIV_OK;
}

/* The point's slot, and the value there of each mode of a pd_cell. */
static void locate(const posdiv_state *state, const double *point, size_t stride, int *slot,
                   double *basis) {
  const posdiv_mesh *const mesh = state->mesh;
  double legendre[3][PD_MAX_DEGREE + 2] = {{1}, {1}, {1}};
  for (int d = 0; d < mesh->dimension; ++d) {
    const double cells = position(mesh, d, point[(size_t)d * stride]);
    const double cell = fmin(fmax(floor(cells), 0), mesh->block[d] - 1);
    slot[d] = 1 + (int)cell;
    pd_legendre(state->layout.degree + 1, 2 * (cells - cell) - 1, legendre[d], NULL);
  }
  PD_FOR_MODES (mesh->dimension, state->layout.degree + 1, mx, my, mz)
    *basis++ = legendre[0][mx] * legendre[1][my] * legendre[2][mz];
}

posdiv_status posdiv_state_evaluate(const posdiv_state *state, posdiv_form form, size_t count,
                                    const double *points, double *values) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_TRY(pd_require_form(form));
  if (count == 0)
    return POSDIV_OK;
  PD_REQUIRE_POINTER(points);
  PD_REQUIRE_POINTER(values);
  PD_TRY(check_points(state->mesh, count, points));
  const int modes = pd_mode_count(state->layout.dimension, state->layout.degree + 1);
  pd_cell cell = {{{0}}};
  double basis[PD_MAX_MODES] = {0};
  int loaded[3] = {-1, -1, -1};
  for (size_t i = 0; i < count; ++i) {
    int slot[3] = {0, 0, 0};
    locate(state, points + i, count, slot, basis);
    if (memcmp(slot, loaded, sizeof slot) != 0)
      pd_cell_load(state, PD_PRIMAL, slot, &cell);
    memcpy(loaded, slot, sizeof slot);
    for (size_t v = 0; v < PD_VARIABLES; ++v) {
      double sum = 0;
      for (int m = modes - 1; m >= 0; --m)
        sum += cell.modes[v][m] * basis[m];
      values[v * count + i] = sum;
    }
  }
  return form != POSDIV_CONSERVED ? pd_to_primitive(&state->gas, count, values) : POSDIV_OK;
}
