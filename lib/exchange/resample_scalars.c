#include "exchange/resample_scalars.h"

#include "core/error.h"

#include <math.h>
#include <string.h>

posdiv_status pd_require_same_scalars(const posdiv_mesh *source, const posdiv_mesh *target) {
  PD_REQUIRE(source->scalars == target->scalars, "the source has %d scalars, but the target has %d",
             source->scalars, target->scalars);
  for (int s = 0; s < source->scalars; ++s)
    PD_REQUIRE(strcmp(source->scalar_names[s], target->scalar_names[s]) == 0,
               "scalar %d is '%s' in the source, but '%s' in the target", s,
               source->scalar_names[s], target->scalar_names[s]);
  return POSDIV_OK;
}

void pd_list_scalars(const posdiv_state *source, const int *slot, double *listed) {
  const pd_layout *const layout = &source->layout;
  const int modes = pd_mode_count(layout->dimension, layout->degree);
  const double *const density = pd_state_at(source, PD_PRIMAL, slot, 0);
  for (int v = PD_VARIABLES; v < layout->variables; ++v, listed += modes) {
    const double *const amount =
        pd_state_at(source, PD_PRIMAL, slot, pd_fluid_at(layout->dimension, layout->degree, v));
    listed[0] = amount[0] / density[0];
    for (ptrdiff_t m = 1; m < modes; ++m)
      listed[m] = amount[m * layout->lanes] - listed[0] * density[m * layout->lanes];
  }
}

/* The largest share of the variation that leaves every piece's fraction in the range. */
static double scale_within(const pd_pieces *pieces, const pd_box *own, const double *density,
                           const double *variation, double fraction, const double *range) {
  double scale = 1;
  PD_FOR_BOX (*own, piece) {
    double means[PD_MAX_MODES];
    double mass = 0;
    double excess = 0;
    (void)pd_piece_means(pieces, piece, means);
    for (int m = 0; m < pieces->modes; ++m) {
      mass += means[m] * density[m];
      excess += means[m] * variation[m];
    }
    const double room = mass * fmax(excess > 0 ? range[1] - fraction : fraction - range[0], 0);
    if (fabs(excess) > room)
      scale = fmin(scale, room / fabs(excess));
  }
  return scale;
}

void pd_split_scalar(const pd_pieces *pieces, const pd_box *own, const double *density,
                     int source_degree, const double *listed, const double *range, double *modes) {
  const double fraction = listed[0];
  double *mode = modes;
  PD_FOR_MODES (pieces->dimension, pieces->degree, mx, my, mz)
    *mode++ = mx + my + mz <= source_degree ? *listed++ : 0;
  modes[0] = 0;
  const double scale = scale_within(pieces, own, density, modes, fraction, range);
  for (int m = 0; m < pieces->modes; ++m)
    modes[m] = fraction * density[m] + scale * modes[m];
}
