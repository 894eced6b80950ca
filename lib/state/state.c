#include "state/state.h"

#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/geometry.h"
#include "mesh/timers.h"
#include "state/launch.h"

#include <math.h>
#include <string.h>

posdiv_status pd_state_require_filled(const posdiv_state *state, const char *caller) {
  PD_REQUIRE(state != NULL, "%s: argument 'state' is NULL", caller);
  PD_REQUIRE(state->filled, "%s: the state is empty; project, import or read one first", caller);
  return POSDIV_OK;
}

posdiv_status pd_state_require_shape(const posdiv_state *state, const posdiv_mesh *mesh, int degree,
                                     const char *caller) {
  PD_REQUIRE(state != NULL, "%s: argument 'state' is NULL", caller);
  PD_REQUIRE(state->mesh == mesh, "%s: the state belongs to another mesh", caller);
  PD_REQUIRE(state->layout.degree == degree, "%s: the state has degree %d, not %d", caller,
             state->layout.degree, degree);
  return POSDIV_OK;
}

posdiv_status posdiv_state_set_ideal_gas(posdiv_state *state, double gamma) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE(isfinite(gamma) && gamma > 1, "gamma is %g; it must be above 1 and finite", gamma);
  state->gas = (pd_gas){.gamma = gamma};
  state->surveyed = false;
  return POSDIV_OK;
}

posdiv_status posdiv_state_set_isothermal(posdiv_state *state, double sound_speed) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE(sound_speed > 0 && isnormal(sound_speed * sound_speed),
             "the sound speed is %g; it and its square must be positive and finite", sound_speed);
  state->gas = pd_isothermal_gas(sound_speed * sound_speed);
  state->surveyed = false;
  return POSDIV_OK;
}

posdiv_status posdiv_state_set_eos(posdiv_state *state, posdiv_eos_fn eos, void *context) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(eos);
  state->gas.sound_squared = 0;
  state->gas.eos = eos;
  state->gas.context = context;
  state->surveyed = false;
  return POSDIV_OK;
}

posdiv_status posdiv_state_set_time(posdiv_state *state, double time) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE(isfinite(time), "the time is %g; it must be finite", time);
  for (int b = 0; b < state->mesh->block_count; ++b)
    pd_part(state, b)->outside->time += time - state->time;
  state->time = time;
  return POSDIV_OK;
}

posdiv_status posdiv_state_get_time(const posdiv_state *state, double *time) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(time);
  *time = state->time;
  return POSDIV_OK;
}

posdiv_status posdiv_state_get_degree(const posdiv_state *state, int *degree) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(degree);
  *degree = state->layout.degree;
  return POSDIV_OK;
}

void pd_state_inherit_run(posdiv_state *target, const posdiv_state *source) {
  target->gas = source->gas;
  target->time = source->time;
  target->frame = source->frame;
  target->record = source->record;
  target->ranges = source->ranges;
  target->filled = true;
  target->surveyed = false;
}

void pd_state_inherit(posdiv_state *target, const posdiv_state *source) {
  pd_state_inherit_run(target, source);
  for (int b = 0; b < source->mesh->block_count; ++b)
    pd_outside_copy(pd_part(target, b)->outside, pd_part(source, b)->outside);
}

void pd_state_adopt_outside(posdiv_state *target, const posdiv_state *source, double time) {
  for (int b = 0; b < source->mesh->block_count; ++b)
    pd_outside_adopt(pd_part(target, b)->outside, pd_part(source, b)->outside, time);
}

posdiv_status posdiv_state_copy(posdiv_state *target, const posdiv_state *source) {
  PD_REQUIRE_POINTER(target);
  PD_REQUIRE_POINTER(source);
  PD_TRY(pd_state_require_filled(source, __func__));
  PD_TRY(pd_state_require_shape(target, source->mesh, source->layout.degree, __func__));
  if (target == source)
    return POSDIV_OK;
  for (int b = 0; b < source->mesh->block_count; ++b)
    for (int grid = 0; grid < 2; ++grid)
      memcpy(pd_part(target, b)->data[grid], pd_part(source, b)->data[grid],
             pd_part(source, b)->layout.doubles * sizeof(double));
  pd_state_inherit(target, source);
  return POSDIV_OK;
}

void pd_state_mix(posdiv_state *target, const posdiv_state *a, double weight,
                  const posdiv_state *b) {
  const double time = a->time + weight * (b->time - a->time);
  const double added =
      a->record.limiter_energy + weight * (b->record.limiter_energy - a->record.limiter_energy);
  const double start = pd_clock();
  for (int i = 0; i < 2 * target->mesh->block_count; ++i)
    pd_launch_mix(&(pd_job){.mesh = target->mesh,
                            .layout = &pd_part(target, i / 2)->layout,
                            .own = pd_part(b, i / 2)->data[i % 2],
                            .base = pd_part(a, i / 2)->data[i % 2],
                            .weight = weight,
                            .output = pd_part(target, i / 2)->data[i % 2]});
  pd_charge(target->mesh, POSDIV_TIMER_STAGES, start);
  pd_ranges ranges = a->ranges;
  for (int s = 0; s < a->layout.scalars; ++s) {
    ranges.of[s][0] = fmin(ranges.of[s][0], b->ranges.of[s][0]);
    ranges.of[s][1] = fmax(ranges.of[s][1], b->ranges.of[s][1]);
  }
  pd_state_inherit_run(target, a);
  target->ranges = ranges;
  target->time = time;
  target->record.limiter_energy = added;
}

posdiv_status posdiv_state_blend(posdiv_state *target, double weight, const posdiv_state *other) {
  PD_REQUIRE_POINTER(target);
  PD_REQUIRE_POINTER(other);
  PD_TRY(pd_state_require_filled(target, __func__));
  PD_TRY(pd_state_require_filled(other, __func__));
  PD_TRY(pd_state_require_shape(other, target->mesh, target->layout.degree, __func__));
  PD_REQUIRE(weight >= 0 && weight <= 1, "the weight is %g; it must lie in [0, 1]", weight);
  PD_REQUIRE(pd_same_gas(&target->gas, &other->gas), "%s: the states have different gases",
             __func__);
  /* The counts follow whichever state has come further. */
  pd_record counts = other->record.stages > target->record.stages ? other->record : target->record;
  pd_state_mix(target, target, weight, other);
  for (int b = 0; b < target->mesh->block_count; ++b)
    pd_outside_mix(pd_part(target, b)->outside, weight, pd_part(other, b)->outside);
  counts.limiter_energy = target->record.limiter_energy;
  target->record = counts;
  return POSDIV_OK;
}

posdiv_status pd_state_survey(const posdiv_state *state, pd_report *report) {
  *report = pd_empty_report();
  for (int grid = 0; grid < 2; ++grid)
    pd_inspect(PD_KERNEL_SURVEY, state, (pd_grid)grid, report);
  PD_TRY(pd_report_status(state->mesh, report));
  double extremes[2 + PD_SPEEDS] = {-report->min_density, -report->min_pressure};
  memcpy(extremes + 2, report->speed, sizeof report->speed);
  PD_TRY(pd_comm_max(&state->mesh->comm, 2 + PD_SPEEDS, extremes));
  memcpy(report->speed, extremes + 2, sizeof report->speed);
  report->min_density = -extremes[0];
  report->min_pressure = -extremes[1];
  return POSDIV_OK;
}

posdiv_status pd_state_renew_energy(posdiv_state *state) {
  if (!pd_is_isothermal(&state->gas))
    return POSDIV_OK;
  pd_node_rule rule;
  pd_node_rule_build_radau(pd_half_nodes(state->mesh, state->layout.degree), state->layout.degree,
                           &rule);
  pd_report report = pd_empty_report();
  for (int grid = 0; grid < 2; ++grid)
    pd_run(&(pd_work){.kernel = PD_KERNEL_ISOTHERMAL,
                      .job = {.rule = &rule, .grid = (pd_grid)grid, .positivity = true},
                      .input = state,
                      .output = state},
           &report);
  return pd_report_status(state->mesh, &report);
}

posdiv_status pd_state_take_stock(posdiv_state *state) {
  pd_report report;
  PD_TRY(pd_state_survey(state, &report));
  PD_TRY(pd_state_renew_energy(state));
  memcpy(state->speed, report.speed, sizeof state->speed);
  state->surveyed = true;
  state->record.min_density = fmin(state->record.min_density, report.min_density);
  state->record.min_pressure = fmin(state->record.min_pressure, report.min_pressure);
  return POSDIV_OK;
}
