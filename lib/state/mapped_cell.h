/* Primal cells of a mapped mesh, for code outside the hot loops. */
#ifndef PD_STATE_MAPPED_CELL_H
#define PD_STATE_MAPPED_CELL_H

#include "block/metric.h"
#include "state/cell.h"

/* A cell's factors at the points of a sampling. */
typedef struct {
  const pd_sampling *sampling;
  pd_factors along[3][PD_MAX_AXIS_SAMPLES];
} pd_sample_factors;

void pd_find_sample_factors(const pd_layout *layout, const int *slot, const pd_sampling *sampling,
                            pd_sample_factors *factors);

/* Multiplies samples by the area normal to component c. */
void pd_weigh_by_area(const pd_sample_factors *factors, int c, double *samples);

/* Each sample's share of the cell's volume. Not for a sampling with ends. */
void pd_find_sample_shares(const pd_sample_factors *factors, double *shares);

/* A mean that leaves a constant exact. */
double pd_mean_of_samples(int count, const double *shares, const double *samples);

/* Turns a cell as it is stored into the modes of its true variables. */
void pd_cell_make_true(const pd_layout *layout, pd_grid grid, const int *slot, pd_cell *cell);

/* What the modes beyond the first add to the mean by volume of one variable of a pd_cell. */
double pd_mean_beyond_first(const pd_layout *layout, pd_grid grid, const int *slot,
                            const double *modes);

/* The true field at the samples, a component after another, each PD_MAX_SAMPLES long. */
void pd_sample_true_field(const posdiv_state *state, const int *slot,
                          const pd_sample_factors *factors, double *field);

/* As pd_cell_add_field_energy. */
void pd_mapped_add_field_energy(const posdiv_state *state, const pd_sampling *sampling,
                                const int *slot);

/* For a free component of the field that is stored times its area: stores the true one. */
void pd_unweigh_free_field(const posdiv_state *state, const int *slot, int c);

/* A cell's mean angular momentum about the z axis. */
double pd_cell_angular_momentum(const posdiv_state *state, pd_grid grid, const int *slot);

#endif
