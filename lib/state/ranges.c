#include "state/ranges.h"

#include "core/error.h"

#include <math.h>

/* Ghosts widen them, and so write through const. */
double *pd_range_of(const posdiv_state *part, int scalar) {
  return ((posdiv_state *)(part->whole == NULL ? part : part->whole))->ranges.of[scalar];
}

void pd_forget_ranges(posdiv_state *state) {
  state->ranges.limited = 0;
  for (int s = 0; s < state->layout.scalars; ++s) {
    state->ranges.of[s][0] = INFINITY;
    state->ranges.of[s][1] = -INFINITY;
  }
}

static void widen(double *range, double fraction) {
  range[0] = fraction < range[0] ? fraction : range[0];
  range[1] = fraction > range[1] ? fraction : range[1];
}

posdiv_status pd_widen_range(const posdiv_state *part, int scalar, size_t count,
                             const double *fractions, const char *what) {
  double *const range = pd_range_of(part, scalar);
  for (size_t i = 0; i < count; ++i) {
    PD_REQUIRE(isfinite(fractions[i]), "the %s scalar '%s' is %g; it must be finite", what,
               part->mesh->scalar_names[scalar], fractions[i]);
    widen(range, fractions[i]);
  }
  return POSDIV_OK;
}

double pd_cell_fraction(const posdiv_state *part, pd_grid grid, const int *slot, int scalar) {
  const pd_layout *const layout = &part->layout;
  return *pd_state_at(part, grid, slot,
                      pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + scalar)) /
         *pd_state_at(part, grid, slot, 0);
}

posdiv_status pd_share_ranges(const posdiv_state *state) {
  const int count = state->layout.scalars;
  if (count == 0)
    return POSDIV_OK;
  for (int s = 0; s < count; ++s)
    pd_range_of(state, s)[0] *= -1;
  const posdiv_status status =
      pd_comm_max(&state->mesh->comm, sizeof state->ranges / sizeof(double),
                  (double *)&((posdiv_state *)state)->ranges);
  for (int s = 0; s < count; ++s)
    pd_range_of(state, s)[0] *= -1;
  return status;
}
