#include "exchange/mapped_curl.h"

#include "state/mapped_cell.h"

#include <string.h>

/* One cell of a pack. */
typedef struct {
  const posdiv_mesh *mesh;
  const pd_pack_sampling *plan;
  const pd_sloped_vector *vector;
  int index;
  pd_sample_factors factors;
} one_cell;

static void sample(const one_cell *cell, const pd_pack *modes, double *samples) {
  double wide[PD_MAX_MODES] = {0};
  for (int m = 0; m < cell->plan->modes; ++m)
    wide[cell->plan->wide[m]] = modes[m][cell->index];
  pd_sampling_evaluate(&cell->plan->sampling, wide, samples);
}

/* Adds the slope along axis d of component e times its length, over both lengths. */
static void add_term(const one_cell *cell, int d, int e, double sign, double *curl) {
  const pd_sampling *const sampling = &cell->plan->sampling;
  double slope[PD_MAX_SAMPLES];
  double own[PD_MAX_SAMPLES];
  if (d >= sampling->dimension)
    return;
  sample(cell, cell->vector->slope[e][d], slope);
  sample(cell, cell->vector->own + (ptrdiff_t)e * cell->plan->modes, own);
  for (int i = 0; i < sampling->count; ++i) {
    int place[3];
    double length = 1;
    (void)pd_sampling_locate(sampling, i, place);
    for (int axis = 0; axis < sampling->dimension; ++axis)
      length *= cell->factors.along[axis][place[axis]].length[d];
    const pd_factors *const along = &cell->factors.along[d][place[d]];
    const double growth =
        pd_bends(cell->mesh->coordinates, d, e) ? along->bend / along->area[d] : 0;
    curl[i] += sign * (slope[i] + growth * own[i]) / length;
  }
}

void pd_find_mapped_curl(const pd_layout *layout, const pd_pack_sampling *plan,
                         const pd_slots *slots, const pd_sloped_vector *vector,
                         pd_pack modes[3][PD_MAX_MODES]) {
  const double hand = pd_handedness(layout->mesh);
  one_cell cell = {.mesh = layout->mesh, .plan = plan, .vector = vector};
  for (; cell.index < PD_PACK; ++cell.index) {
    double shares[PD_MAX_SAMPLES];
    pd_find_sample_factors(layout, slots->slot[cell.index], &plan->sampling, &cell.factors);
    pd_find_sample_shares(&cell.factors, shares);
    for (int c = 0; c < 3; ++c) {
      double curl[PD_MAX_SAMPLES];
      double own[PD_MAX_MODES];
      memset(curl, 0, (size_t)plan->sampling.count * sizeof *curl);
      add_term(&cell, (c + 1) % 3, (c + 2) % 3, hand, curl);
      add_term(&cell, (c + 2) % 3, (c + 1) % 3, -hand, curl);
      const double mean = pd_mean_of_samples(plan->sampling.count, shares, curl);
      pd_sampling_project(&plan->sampling, curl, own);
      for (int m = 0; m < plan->modes; ++m)
        modes[c][m][cell.index] = m == 0 ? mean : own[m];
    }
  }
}
