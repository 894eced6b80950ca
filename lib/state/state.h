/* The state handle. Ghost slots are scratch: whatever needs them fills them, also in a const state.
 *
 * It has a part for each of the rank's blocks, and is itself the first. Code that works on one
 * block is given a part, and may read its gas and time too. */
#ifndef PD_STATE_STATE_H
#define PD_STATE_STATE_H

#include "kernels/job.h"
#include "state/outside.h"

/* Everything about a run, beyond the solution, that a restart must carry on. It is the same on
 * every rank. Counts are whole numbers. */
typedef struct {
  double steps;
  double stages;
  double retries;
  double inadmissible_stages;
  double last_step;
  double min_density;
  double min_pressure;
  double initial_mass;
  double initial_energy;
  double limiter_energy;
  double limited_cells; /* cell stages in which the positivity limiter acted */
  double cell_stages;
  double boldness; /* the share, in (0, 1], of the full step that the next one tries */
} pd_record;

/* Within a step between shearing sides, the velocity lacks the shear flow. */
typedef struct {
  bool comoving;
  double time; /* up to which that flow has then carried the cells */
} pd_frame;

struct posdiv_state {
  posdiv_mesh *mesh;
  pd_layout layout;
  pd_gas gas;
  double time;
  pd_frame frame;
  pd_record record;
  pd_ranges ranges;
  double *data[2]; /* by pd_grid */
  pd_outside *outside;
  posdiv_state *later_parts;
  const posdiv_state *whole; /* of a later part */
  bool view;                 /* it borrows its data and outside */
  bool filled;
  bool surveyed; /* then `speed` is up to date; clear it on changing the averages or the gas */
  double speed[PD_SPEEDS]; /* the largest signal speeds, inflows aside */
};

/* The part of a block. */
posdiv_state *pd_part(const posdiv_state *state, int block);

/* Makes a state with layouts, but neither data nor outside. Its degree may be 0. Collective. */
posdiv_status pd_state_create_view(posdiv_mesh *mesh, int degree, posdiv_state **view);

/* Lets a view show one grid of another state, or its outside. */
void pd_view_grid(posdiv_state *view, const posdiv_state *state, pd_grid grid);
void pd_view_outside(posdiv_state *view, const posdiv_state *state);

/* Makes an empty state like `model`, with its gas and time. Collective. */
posdiv_status pd_state_create_like(const posdiv_state *model, posdiv_state **state);

/* Exchanges all contents of two states of one mesh and degree, or one grid. */
void pd_state_swap(posdiv_state *a, posdiv_state *b);
void pd_state_swap_grid(posdiv_state *a, posdiv_state *b, pd_grid grid);

/* Fail, naming `caller`, for a NULL or empty state, or for one of another mesh or degree. */
posdiv_status pd_state_require_filled(const posdiv_state *state, const char *caller);
posdiv_status pd_state_require_shape(const posdiv_state *state, const posdiv_mesh *mesh, int degree,
                                     const char *caller);

/* target = a + weight (b - a), with a's run record. The target may be either of them, and keeps its
 * outside. */
void pd_state_mix(posdiv_state *target, const posdiv_state *a, double weight,
                  const posdiv_state *b);

/* Copies everything but the coefficients. */
void pd_state_inherit(posdiv_state *target, const posdiv_state *source);

/* Copies the gas, the time, the record and the scalars' ranges. */
void pd_state_inherit_run(posdiv_state *target, const posdiv_state *source);

/* Takes the outside as the source's last ghosts updated it, to `time`. */
void pd_state_adopt_outside(posdiv_state *target, const posdiv_state *source, double time);

/* The largest signal speeds and least density and pressure of the averages on both grids and all
 * ranks. It fails on an inadmissible average. Collective. */
posdiv_status pd_state_survey(const posdiv_state *state, pd_report *report);

/* Makes an isothermal gas's stored energy from its other variables. Collective. */
posdiv_status pd_state_renew_energy(posdiv_state *state);

/* Surveys the state, keeps the speeds, lowers the record's minima and renews the energy.
 * Collective. */
posdiv_status pd_state_take_stock(posdiv_state *state);

/* A slot's coefficient. */
static inline double *pd_state_at(const posdiv_state *state, pd_grid grid, const int *slot,
                                  int coefficient) {
  return state->data[grid] + pd_offset(&state->layout, slot) +
         (ptrdiff_t)coefficient * state->layout.lanes;
}

#endif
