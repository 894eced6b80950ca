/* Strong-stability-preserving time stepping, with check and retry. */
#ifndef POSDIV_STEPPER_H
#define POSDIV_STEPPER_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum posdiv_integrator {
  POSDIV_INTEGRATOR_DEFAULT = 0, /* the best for the operator's degree and dimension */
  POSDIV_EULER = 1,
  POSDIV_SSPRK2 = 2,
  POSDIV_SSPRK3 = 3,
  POSDIV_SSPRK43 = 4, /* 4 stages, order 3 */
  POSDIV_SSPRK104 = 5 /* 10 stages, order 4 */
} posdiv_integrator;

/* Sees the result of a stage or step, from the calling thread of every rank. It may measure, export
 * and write that state, whose handle holds only during the call. Returns 0 to go on, a positive
 * value to stop with POSDIV_STOPPED, or a negative one to fail; one rank's word counts for all. */
typedef int (*posdiv_hook_fn)(void *context, const posdiv_state *state);

/* Makes a stepper with no limiters. The caller owns *stepper. Collective. */
posdiv_status posdiv_stepper_create(posdiv_operator *cdg, posdiv_integrator integrator,
                                    posdiv_stepper **stepper);

/* Releases the stepper and sets *stepper to NULL. NULL is allowed. Collective. */
void posdiv_stepper_destroy(posdiv_stepper **stepper);

/* Adds a limiter made from the stepper's operator: at most one of each kind, in any order. */
posdiv_status posdiv_stepper_add_limiter(posdiv_stepper *stepper, posdiv_limiter *limiter);

/* Sets the CFL number of one Euler stage: its length times posdiv_operator_signal_rate. Without it
 * a stage is as long as linear stability allows, with a margin, for the waves in every direction.
 * Setting the default that posdiv_stepper_get_settings reports changes nothing. */
posdiv_status posdiv_stepper_set_cfl(posdiv_stepper *stepper, double cfl);

/* Fixes the weight theta, in (0, 1], of the other mesh. Without it a step that is redone raises
 * theta before it gets shorter. */
posdiv_status posdiv_stepper_set_theta(posdiv_stepper *stepper, double theta);

/* The settings in force. A default CFL number is the one for waves along an axis. Any output may be
 * NULL. */
posdiv_status posdiv_stepper_get_settings(const posdiv_stepper *stepper,
                                          posdiv_integrator *integrator, double *cfl,
                                          double *theta);

/* When enabled, every stage keeps to the theorem's step, so none meets an inadmissible average. It
 * needs the positivity limiter. Off by default: steps are then bold, checked and redone. */
posdiv_status posdiv_stepper_set_guaranteed(posdiv_stepper *stepper, int enabled);

/* When enabled, a step updates the two meshes in turn, which is third order and takes under half
 * the stages. The integrator still takes the steps that are short, or have stiff sources. It is on
 * for POSDIV_INTEGRATOR_DEFAULT at degree 2 in 2D and 3D, and may be enabled at degrees 1 to 3.
 * A CFL number, a theta or guaranteed steps overrule it, and it then reads as off. */
posdiv_status posdiv_stepper_set_alternating(posdiv_stepper *stepper, int enabled);
posdiv_status posdiv_stepper_get_alternating(const posdiv_stepper *stepper, int *enabled);

/* Hooks after each admissible stage and after each step; NULL removes one. Stopping or failing in a
 * stage abandons its step. A step is kept whatever its hook returns. Set them on every rank. Within
 * an alternating step the state has the primal mesh's time, and a dual mesh at another. */
posdiv_status posdiv_stepper_set_stage_hook(posdiv_stepper *stepper, posdiv_hook_fn hook,
                                            void *context);
posdiv_status posdiv_stepper_set_step_hook(posdiv_stepper *stepper, posdiv_hook_fn hook,
                                           void *context);

/* The length that the next step would try. Collective. */
posdiv_status posdiv_stepper_stable_step(posdiv_stepper *stepper, const posdiv_state *state,
                                         double *length);

/* The three calls below advance the state. When one fails, the state is that after the last whole
 * step, and can be used further. All are collective. */

/* Advances by exactly `length`: in one step if that is stable and admissible, else in several. */
posdiv_status posdiv_stepper_step(posdiv_stepper *stepper, posdiv_state *state, double length);

/* Takes one step of the library's choice, cut short if it would pass `time`. */
posdiv_status posdiv_stepper_step_towards(posdiv_stepper *stepper, posdiv_state *state,
                                          double time);

/* Takes such steps until the state's time is exactly `time`. */
posdiv_status posdiv_stepper_advance(posdiv_stepper *stepper, posdiv_state *state, double time);

#ifdef __cplusplus
}
#endif

#endif
