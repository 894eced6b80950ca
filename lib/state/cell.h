/* One cell as plain polynomials, for code outside the hot loops. */
#ifndef PD_STATE_CELL_H
#define PD_STATE_CELL_H

#include "numerics/sampling.h"
#include "state/state.h"

/* Every variable has the modes of degree <= k + 1, in the order of numerics/modes.h. Those of
 * degree k + 1 are 0 except in the constrained field. */
typedef struct {
  double modes[PD_VARIABLES][PD_MAX_MODES];
} pd_cell;

/* It reads the upper faces from the next slots. */
void pd_cell_load(const posdiv_state *state, pd_grid grid, const int *slot, pd_cell *cell);

/* The same, but on a mapped mesh in the form that block/metric.h describes. */
void pd_cell_load_stored(const posdiv_state *state, pd_grid grid, const int *slot, pd_cell *cell);

/* A scalar's modes, as those of a variable of a pd_cell. */
void pd_cell_load_scalar(const posdiv_state *state, const int *slot, int scalar, double *modes);

/* The conserved averages that stay admissible: the constrained field's are the auxiliary ones. */
void pd_cell_average(const posdiv_state *state, pd_grid grid, const int *slot, double *average);

/* Stores modes of degree <= k as a variable's. A constrained component takes its cell moments. */
void pd_cell_store_modes(const posdiv_state *state, const int *slot, int variable,
                         const double *modes);

/* Stores those with degree 0 along d as the moments of a primal slot's lower face. */
void pd_cell_store_face(const posdiv_state *state, const int *slot, int d, const double *modes);

/* Sets a primal cell's auxiliary averages to the means of its reconstructed field. */
void pd_cell_reset_auxiliary(const posdiv_state *state, const int *slot, const pd_cell *cell);

/* The modes of degree <= k of |B|^2 / 2. `modes` has room for PD_MAX_MODES. */
void pd_cell_field_energy(const pd_sampling *sampling, const pd_cell *cell, double *modes);

/* Completes a primal cell whose energy still lacks the magnetic part: adds that of its own field,
 * and resets the auxiliary averages. The average is then admissible by convexity. */
void pd_cell_add_field_energy(const posdiv_state *state, const pd_sampling *sampling,
                              const int *slot);

#endif
