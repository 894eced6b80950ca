#include "exchange/resample_mapped.h"

#include "core/error.h"
#include "exchange/mapped_parts.h"
#include "state/mapped_cell.h"
#include "state/ranges.h"

#include <math.h>
#include <string.h>

/* The least shares of its cell's density and heat that any point has. */
static const double DENSITY_SHARE = 0.25;
static const double HEAT_SHARE = 0.1;

/* Of the wider cell. Each mesh fits the map to its own faces, so the two differ a little. */
static const double SAME_MAP = 1e-4;

static posdiv_status match_axis(const posdiv_mesh *source, const posdiv_mesh *target, int axis) {
  const bool finer = target->cells[axis] > source->cells[axis];
  const posdiv_mesh *const fine = finer ? target : source;
  const posdiv_mesh *const coarse = finer ? source : target;
  const double ratio = (double)fine->cells[axis] / coarse->cells[axis];
  for (int face = 1; face < coarse->cells[axis]; ++face) {
    const double own = pd_stretched_coordinate(coarse, axis, face);
    const double other = pd_stretched_coordinate(fine, axis, face * ratio);
    PD_REQUIRE(
        fabs(own - other) <= SAME_MAP * (own - pd_stretched_coordinate(coarse, axis, face - 1)),
        "the two meshes are not stretched alike along %c: the share %g of their cells ends "
        "at %.10g in the source, and at %.10g in the target",
        "xyz"[axis], (double)face / coarse->cells[axis], finer ? own : other, finer ? other : own);
  }
  PD_REQUIRE(coarse->cells[axis] > 1 || fine->stretch[axis] == NULL,
             "one cell along %c cannot be stretched as the other mesh is", "xyz"[axis]);
  return POSDIV_OK;
}

posdiv_status pd_require_same_maps(const posdiv_mesh *source, const posdiv_mesh *target) {
  PD_REQUIRE(source->coordinates == target->coordinates,
             "the source has %s coordinates, but the target has %s ones",
             pd_coordinates_name(source->coordinates), pd_coordinates_name(target->coordinates));
  PD_REQUIRE(pd_mesh_mapped(source) == pd_mesh_mapped(target), "only the %s is stretched",
             pd_mesh_mapped(source) ? "source" : "target");
  for (int d = 0; d < source->dimension && pd_mesh_mapped(source); ++d)
    PD_TRY(match_axis(source, target, d));
  return POSDIV_OK;
}

/* One cell as it is listed. Until it is limited, its means stand in place of mode 0. */
typedef struct {
  const posdiv_state *source;
  const int *slot;
  int count; /* of a variable's modes */
  double *values;
} listing;

static double *modes_of(const listing *cell, int v) {
  return cell->values + (ptrdiff_t)v * cell->count;
}

static double beyond_first(const listing *cell, const double *modes) {
  return pd_mean_beyond_first(&cell->source->layout, PD_PRIMAL, cell->slot, modes);
}

/* No point lies further than this from the mean: below it for the sign -1, and else above. */
static double reach_of(const listing *cell, const double *modes, int sign) {
  double reach = -sign * beyond_first(cell, modes);
  for (int m = 1; m < cell->count; ++m)
    reach += fabs(modes[m]);
  return reach;
}

static void scale_variation(const listing *cell, double room, double reach, double *modes) {
  for (int m = 1; m < cell->count && reach > room; ++m)
    modes[m] *= fmax(room, 0) / reach;
}

/* The variation about the cell's own fraction is limited, and rides on the limited density. */
static void list_scalar(const listing *cell, int scalar, const double *stored_density) {
  const double *const density = modes_of(cell, PD_DENSITY);
  const double *const range = cell->source->ranges.of[scalar];
  const double least = density[0] - reach_of(cell, density, -1);
  const double fraction = pd_cell_fraction(cell->source, PD_PRIMAL, cell->slot, scalar);
  double *const modes = modes_of(cell, PD_VARIABLES + scalar);
  pd_cell_load_scalar(cell->source, cell->slot, scalar, modes);
  for (int m = 0; m < cell->count; ++m)
    modes[m] = m == 0 ? 0 : modes[m] - fraction * stored_density[m];
  scale_variation(cell, least * (fraction - range[0]), reach_of(cell, modes, -1), modes);
  scale_variation(cell, least * (range[1] - fraction), reach_of(cell, modes, 1), modes);
  for (int m = 0; m < cell->count; ++m)
    modes[m] += fraction * density[m];
}

static void limit_listing(const listing *cell) {
  const pd_layout *const layout = &cell->source->layout;
  double density[PD_MAX_MODES];
  memcpy(density, modes_of(cell, PD_DENSITY), (size_t)cell->count * sizeof *density);
  for (int v = PD_DENSITY; v < PD_FIELD; ++v)
    scale_variation(cell, (1 - DENSITY_SHARE) * density[0], reach_of(cell, density, -1),
                    modes_of(cell, v));
  double *const heat = modes_of(cell, PD_ENERGY);
  scale_variation(cell, (1 - HEAT_SHARE) * heat[0], reach_of(cell, heat, -1), heat);
  for (int s = 0; s < layout->scalars; ++s)
    list_scalar(cell, s, density);
  for (int v = 0; v < layout->variables; ++v)
    if (!pd_constrained(layout->dimension, v))
      *modes_of(cell, v) -= beyond_first(cell, modes_of(cell, v));
}

void pd_list_mapped_cells(const posdiv_state *source, const pd_pack_sampling *plan,
                          const pd_slots *slots, double *const *listed) {
  pd_cells cells;
  pd_pack heat[PD_MAX_MODES];
  pd_load_mapped_cells(source, plan, slots, &cells, heat);
  memset(cells.modes[PD_ENERGY], 0, sizeof cells.modes[PD_ENERGY]);
  for (int m = 0; m < plan->modes; ++m)
    cells.modes[PD_ENERGY][plan->wide[m]] = heat[m];
  PD_FOR_PACK (i) {
    const listing cell = {source, slots->slot[i], plan->wide_modes, listed[i]};
    pd_cell stored = {{{0}}};
    pd_cell_load_stored(source, PD_PRIMAL, cell.slot, &stored);
    for (int v = 0; v < PD_VARIABLES; ++v)
      for (int m = 0; m < cell.count; ++m)
        modes_of(&cell, v)[m] =
            pd_constrained(source->layout.dimension, v) ? stored.modes[v][m] : cells.modes[v][m][i];
    limit_listing(&cell);
  }
}

/* Returns the piece's volume, in any unit that all pieces share. */
static double find_shares(const pd_mapped_piece *from, double *shares) {
  const pd_sampling *const sampling = from->sampling;
  pd_sample_factors factors = {.sampling = sampling};
  double volume = 1;
  for (int d = 0; d < sampling->dimension; ++d) {
    const pd_stretch *const stretch = &from->pieces->stretch[d][from->piece[d]];
    const double centre = stretch->from_source == NULL ? 0 : stretch->from_source[1];
    double mean = 0;
    for (int j = 0; j < sampling->line; ++j) {
      const double within = centre + stretch->share * sampling->node[j];
      factors.along[d][j] =
          pd_factors_at(from->source->mesh, d, from->cell[d] + 0.5 * (1 + within));
      mean += sampling->weight[j] * factors.along[d][j].volume;
    }
    volume *= stretch->share * mean;
  }
  pd_find_sample_shares(&factors, shares);
  return volume;
}

static void restrict_variable(const pd_mapped_piece *from, int v, double *modes) {
  const int wide = from->source->layout.degree + 1;
  const double *listed = from->listed + (ptrdiff_t)v * pd_mode_count(from->pieces->dimension, wide);
  double *mode = modes;
  PD_FOR_MODES (from->pieces->dimension, from->pieces->degree, mx, my, mz)
    *mode++ = mx + my + mz <= wide ? *listed++ : 0;
  pd_piece_restrict(from->pieces, from->piece, modes);
}

static void add_kinetic_energy(const pd_sampling *sampling, const pd_cell *cell, double *energy) {
  double density[PD_MAX_SAMPLES];
  double momentum[PD_MAX_SAMPLES];
  pd_sampling_evaluate(sampling, cell->modes[PD_DENSITY], density);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    pd_sampling_evaluate(sampling, cell->modes[v], momentum);
    for (int i = 0; i < sampling->count; ++i)
      energy[i] += 0.5 * momentum[i] * momentum[i] / density[i];
  }
}

/* Replaces a variable's polynomial on the piece by what it adds to the target's moments, and
 * returns its mean by volume. */
static double project_variable(const pd_mapped_piece *from, const double *shares,
                               const pd_cell *flow, double *modes) {
  const pd_sampling *const sampling = from->sampling;
  double samples[PD_MAX_SAMPLES];
  pd_sampling_evaluate(sampling, modes, samples);
  if (flow != NULL)
    add_kinetic_energy(sampling, flow, samples);
  const double mean = pd_mean_of_samples(sampling->count, shares, samples);
  if (flow != NULL) {
    double narrow[PD_MAX_MODES];
    const double *mode = narrow;
    pd_sampling_project(sampling, samples, narrow);
    PD_FOR_MODES (sampling->dimension, sampling->degree, mx, my, mz)
      modes[pd_mode_index(sampling->dimension, sampling->degree + 1, mx, my, mz)] = *mode++;
  }
  pd_piece_project(from->pieces, from->piece, modes);
  return mean;
}

/* The constrained field's averages gather the volume itself. */
void pd_add_mapped_piece(const pd_mapped_piece *from, const posdiv_state *draft, const int *slot,
                         pd_cell *field) {
  const pd_layout *const layout = &draft->layout;
  const int dimension = pd_dimension(layout);
  double shares[PD_MAX_SAMPLES];
  const double volume = find_shares(from, shares);
  for (int v = 0; v < PD_ENERGY; ++v)
    restrict_variable(from, v, field->modes[v]);
  for (int v = 0; v < layout->variables; ++v) {
    const bool constrained = pd_constrained(dimension, v);
    double modes[PD_MAX_MODES] = {0};
    restrict_variable(from, v, modes);
    const double mean = project_variable(from, shares, v == PD_ENERGY ? field : NULL, modes);
    const int average = pd_average_at(dimension, layout->degree, v);
    int c = constrained ? pd_inner_at(dimension, layout->degree, v - PD_FIELD) : average;
    PD_FOR_MODES (dimension, layout->degree - 2 * constrained, mx, my, mz) {
      if (c != average)
        *pd_state_at(draft, PD_PRIMAL, slot, c) +=
            modes[pd_mode_index(dimension, from->pieces->degree, mx, my, mz)];
      ++c;
    }
    *pd_state_at(draft, PD_PRIMAL, slot, average) += constrained ? volume : volume * mean;
  }
}

void pd_complete_resampled_cells(const posdiv_state *draft) {
  const pd_layout *const layout = &draft->layout;
  const int dimension = pd_dimension(layout);
  const pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  pd_sampling sampling;
  pd_sampling_build(dimension, layout->degree, false, &sampling);
  PD_FOR_BOX (cells, slot) {
    const double volume =
        *pd_state_at(draft, PD_PRIMAL, slot, pd_average_at(dimension, layout->degree, PD_FIELD));
    for (int v = 0; v < layout->variables; ++v)
      *pd_state_at(draft, PD_PRIMAL, slot, pd_average_at(dimension, layout->degree, v)) /= volume;
    pd_mapped_add_field_energy(draft, &sampling, slot);
  }
}
