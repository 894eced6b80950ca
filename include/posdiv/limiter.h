/* The two limiters: oscillation suppression (COS) and positivity. */
#ifndef POSDIV_LIMITER_H
#define POSDIV_LIMITER_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum posdiv_cos_variant {
  POSDIV_COS_TUNED = 0, /* the default: it tells shocks from vortices and atmospheres */
  POSDIV_COS_PAPER = 1  /* a reconstruction of the published form */
} posdiv_cos_variant;

/* The caller owns *limiter. */
posdiv_status posdiv_limiter_create_cos(posdiv_operator *cdg, posdiv_limiter **limiter);
posdiv_status posdiv_limiter_create_positivity(posdiv_operator *cdg, posdiv_limiter **limiter);

/* Releases the caller's reference and sets *limiter to NULL. NULL is allowed. Collective. */
void posdiv_limiter_destroy(posdiv_limiter **limiter);

/* Options of COS. `strength` is positive and multiplies the variant's constant; the default is 1.
 */
posdiv_status posdiv_limiter_set_cos_variant(posdiv_limiter *limiter, posdiv_cos_variant variant);
posdiv_status posdiv_limiter_set_cos_strength(posdiv_limiter *limiter, double strength);

/* Whether the positivity limiter takes the energy that it adds back out of the updated averages,
 * where they can spare it. On by default. */
posdiv_status posdiv_limiter_set_energy_repayment(posdiv_limiter *limiter, int enabled);

/* Limits the stored polynomials, keeping the averages and the constrained field. COS damps them as
 * over a time `length`. The positivity limiter ignores `length` and scales them until the density,
 * and the pressure as far as the field allows, are positive at the nodes; a stage does not need
 * this, as it limits its own point values. Collective. */
posdiv_status posdiv_limiter_apply(posdiv_limiter *limiter, posdiv_state *state, double length);

#ifdef __cplusplus
}
#endif

#endif
