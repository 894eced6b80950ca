/* The central DG operator: one forward Euler stage on both meshes, with source terms. */
#ifndef POSDIV_OPERATOR_H
#define POSDIV_OPERATOR_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The cell average decomposition, which also fixes the quadrature and the positivity limiter. */
typedef enum posdiv_cad {
  POSDIV_CAD_RADAU = 0,    /* the default: few nodes, which serve as quadrature and decomposition */
  POSDIV_CAD_OPTIMAL = 1,  /* the paper's Gauss rule and limiter, with the Cui-Ding-Wu nodes */
  POSDIV_CAD_ZHANG_SHU = 2 /* the same, with the Zhang-Shu nodes */
} posdiv_cad;

/* Source terms at a batch of points of the closed domain, laid out as for posdiv_field_fn. From the
 * 8 `primitives`, and the fractions of any scalars after those, it sets the 8 `rates`, the time
 * derivatives of the conserved variables, which arrive zeroed. Rates of the field along mesh
 * directions must stay 0. Called from several threads at once. Returns 0 on success. */
typedef int (*posdiv_source_fn)(void *context, double time, size_t count, const double *points,
                                const double *primitives, double *rates);

/* The caller owns *cdg. Collective. */
posdiv_status posdiv_operator_create(posdiv_mesh *mesh, int degree, posdiv_operator **cdg);

/* Releases the caller's reference and sets *cdg to NULL. NULL is allowed. Collective. */
void posdiv_operator_destroy(posdiv_operator **cdg);

posdiv_status posdiv_operator_set_cad(posdiv_operator *cdg, posdiv_cad cad);

/* Adds gravity: the callback gives the 3 components of the acceleration, from several threads at
 * once. NULL removes it. */
posdiv_status posdiv_operator_set_gravity(posdiv_operator *cdg, posdiv_field_fn acceleration,
                                          void *context);

/* Adds heating, cooling or forcing. NULL removes it. */
posdiv_status posdiv_operator_set_source(posdiv_operator *cdg, posdiv_source_fn source,
                                         void *context);

/* The sum over directions of the largest signal speed over the cell size, from the averages and the
 * inflows. A stage of length h has the CFL number h * rate. Collective. */
posdiv_status posdiv_operator_signal_rate(posdiv_operator *cdg, const posdiv_state *state,
                                          double *rate);

/* The longest stage for which the theorem promises admissible averages, given `theta`, the
 * positivity limiter and no sources. Collective. */
posdiv_status posdiv_operator_theorem_step(posdiv_operator *cdg, const posdiv_state *state,
                                           double theta, double *length);

/* One Euler stage from `input` to `output`, which may be the same state. `theta`, in (0, 1], is the
 * weight of the other mesh. `positivity` is a positivity limiter, or NULL for none. If an average
 * would be inadmissible it returns POSDIV_ERROR_INADMISSIBLE. Sources that are stiff for this
 * length act after the fluxes, over the whole length. Collective. */
posdiv_status posdiv_operator_euler_stage(posdiv_operator *cdg, const posdiv_limiter *positivity,
                                          const posdiv_state *input, double length, double theta,
                                          posdiv_state *output);

#ifdef __cplusplus
}
#endif

#endif
