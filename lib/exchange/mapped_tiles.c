#include "exchange/mapped_tiles.h"

#include "state/mapped_cell.h"

/* A factor of one axis, for component c. */
typedef double (*factor_fn)(const posdiv_mesh *mesh, int axis, const pd_factors *factors, int c);

static void weigh_along(pd_tile *tile, int axis, factor_fn factor, int c, double *values) {
  const pd_layout *const layout = &tile->state->layout;
  const pd_sampling *const sampling = &tile->plan.sampling;
  const size_t run = (size_t)(tile->stride[axis] / sampling->line);
  const int cells = tile->box.end[axis] - tile->box.begin[axis];
  const size_t period = (size_t)tile->stride[axis] * (size_t)cells;
  for (int i = 0; i < cells * sampling->line; ++i) {
    const int cell = layout->first[axis] + tile->box.begin[axis] - 1 + i / sampling->line;
    const pd_factors factors =
        pd_factors_at(layout->mesh, axis, cell + 0.5 + 0.5 * sampling->node[i % sampling->line]);
    const double weight = factor(layout->mesh, axis, &factors, c);
    for (size_t start = (size_t)i * run; start < tile->count; start += period)
      for (size_t j = start; j < start + run; ++j)
        values[j] *= weight;
  }
}

static void weigh_vector(pd_tile *tile, int first, factor_fn factor) {
  for (int c = 0; c < 3; ++c) {
    double *const values = tile->values + (size_t)(first + c) * tile->count;
    if (tile->uniform[first + c] && values[0] == 0)
      continue;
    for (int d = 0; d < tile->state->layout.dimension; ++d)
      weigh_along(tile, d, factor, c, values);
    tile->uniform[first + c] = false;
  }
}

static double area(const posdiv_mesh *mesh, int axis, const pd_factors *factors, int c) {
  (void)mesh, (void)axis;
  return factors->area[c];
}

static double oriented_length(const posdiv_mesh *mesh, int axis, const pd_factors *factors, int c) {
  return (axis == 0 ? pd_handedness(mesh) : 1) * factors->length[c];
}

void pd_tile_weigh_field(pd_tile *tile) {
  weigh_vector(tile, PD_FIELD, area);
}

void pd_tile_weigh_potential(pd_tile *tile) {
  weigh_vector(tile, 0, oriented_length);
}

void pd_tile_find_shares(const pd_tile *tile, const pd_slots *slots, pd_pack *shares) {
  PD_FOR_PACK (i) {
    pd_sample_factors factors;
    double own[PD_MAX_SAMPLES];
    pd_find_sample_factors(&tile->state->layout, slots->slot[i], &tile->plan.sampling, &factors);
    pd_find_sample_shares(&factors, own);
    for (int j = 0; j < tile->plan.sampling.count; ++j)
      shares[j][i] = own[j];
  }
}

void pd_tile_project_by_volume(const pd_tile *tile, const pd_pack *shares, pd_pack *samples,
                               pd_pack *modes) {
  const int count = tile->plan.sampling.count;
  pd_pack mean = {0};
  PD_FOR_PACK (i) {
    double own[2][PD_MAX_SAMPLES] = {{0}};
    for (int j = 0; j < count; ++j) {
      own[0][j] = shares[j][i];
      own[1][j] = samples[j][i];
    }
    mean[i] = pd_mean_of_samples(count, own[0], own[1]);
  }
  pd_pack_project(&tile->plan, samples, modes);
  modes[0] = mean;
}

typedef struct {
  const posdiv_state *draft;
  pd_sampling sampling;
} completion;

static void complete_cell(const void *context, const int *slot) {
  const completion *const job = context;
  for (int c = job->draft->layout.dimension; c < 3; ++c)
    pd_unweigh_free_field(job->draft, slot, c);
  pd_mapped_add_field_energy(job->draft, &job->sampling, slot);
}

void pd_complete_mapped_cells(const posdiv_state *draft) {
  completion job = {.draft = draft};
  pd_sampling_build(draft->layout.dimension, draft->layout.degree, false, &job.sampling);
  const pd_box cells = pd_cell_box(&draft->layout, PD_PRIMAL);
  pd_visit_box(draft->mesh, &cells, complete_cell, &job);
}
