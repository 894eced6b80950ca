#include "boundary/far_gas.h"

#include "boundary/far_sources.h"
#include "core/error.h"
#include "physics/open_side.h"
#include "state/cell.h"

#include <math.h>
#include <string.h>

/* A change of the last cell is also the outside's if waves along the normal could have made less
 * than this share of it, and is not if they could have made twice that. */
static const double GRAZING = 0.2;

/* Distances level off near 1, so a large one along the normal proves nothing by a larger change. */
static const double WIDEST_GAP = 0.08;

/* The outside does not follow if the two gases have parted by more than this many such changes.
 * Else a shear layer that crosses the side would draw gas in. */
static const double LONGEST_LAG = 3;

/* Changes are recalled for this many crossings of a cell, so that a crest or a pause in a wave is
 * not taken for a flat or a steady state. */
static const double RECALL = 30;

/* The scheme spreads a jump by this many cells in a step, however cold the gas ahead of it is. */
static const double LEAST_CROSSED = 0.5;

/* The steepest stratification of a ghost, in e-folds a cell, and of density against pressure. */
static const double STEEPEST = 2;

/* Self-gravity's kick runs ahead of the stages, which is taken out here. */
static void gas_of(const pd_edge_cell *edge, int inwards, double *gas) {
  int slot[3] = {edge->slot[0], edge->slot[1], edge->slot[2]};
  slot[edge->axis] -= inwards * edge->outwards;
  pd_cell_average(edge->state, PD_PRIMAL, slot, gas);
  gas[PD_ENERGY] = pd_internal_energy(gas, 1);
  pd_impose_isothermal(&edge->state->gas, 1, gas, gas + PD_ENERGY);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
    gas[v] /= gas[PD_DENSITY];
  for (int c = 0; c < 3 && edge->pull != NULL; ++c)
    gas[PD_MOMENTUM + c] -=
        edge->pull->at[c][0] * (edge->sources->pulled_until - edge->state->time);
}

static posdiv_status side_gas(const pd_edge_cell *edge, const double *gas, pd_side_gas *turned) {
  turned->density = gas[PD_DENSITY];
  for (int c = 0; c < 3; ++c) {
    const int sign = c == 0 ? edge->outwards : 1;
    turned->velocity[c] = sign * gas[PD_MOMENTUM + (edge->axis + c) % 3];
    turned->field[c] = sign * gas[PD_FIELD + (edge->axis + c) % 3];
  }
  return pd_gas_pressure(&edge->state->gas, 1, gas, gas + PD_ENERGY, &turned->pressure,
                         &turned->sound_squared);
}

/* From the slopes of the first gas: the acceleration that its stresses and inertia oppose. */
static void remember(const pd_edge_cell *edge, const double *gas, double pressure,
                     pd_outside_memory *memory) {
  const pd_layout *const layout = &edge->state->layout;
  pd_cell cell;
  pd_cell_load(edge->state, PD_PRIMAL, edge->slot, &cell);
  *memory = (pd_outside_memory){.gap = 0};
  memcpy(memory->far, gas, sizeof memory->far);
  memcpy(memory->near, gas, sizeof memory->near);
  memcpy(memory->inside, gas, sizeof memory->inside);
  for (int d = 0; d < layout->dimension; ++d) {
    const int mode = pd_mode_index_with(layout->dimension, layout->degree + 1, d, 1, 0, 0, 0);
    const double per_mass = 2 / (pd_edge_width(edge, d) * gas[PD_DENSITY]);
    const double density = cell.modes[PD_DENSITY][mode];
    double internal = cell.modes[PD_ENERGY][mode];
    double magnetic = 0;
    for (int c = 0; c < 3; ++c) {
      const double velocity = gas[PD_MOMENTUM + c];
      const double momentum = cell.modes[PD_MOMENTUM + c][mode];
      const double field = cell.modes[PD_FIELD + c][mode];
      internal -= velocity * (momentum - 0.5 * velocity * density);
      magnetic += gas[PD_FIELD + c] * field;
      memory->support[c] += per_mass * (gas[PD_MOMENTUM + d] * (momentum - velocity * density) -
                                        gas[PD_FIELD + d] * field);
    }
    memory->support[d] += per_mass * (pressure / gas[PD_ENERGY] * (internal - magnetic) + magnetic);
    if (d == edge->axis)
      memory->density_slope = 2 * edge->outwards * density / gas[PD_DENSITY];
  }
}

/* Without units. `fast` is a signal speed, squared. */
static double distance(const double *a, const double *b, double fast, double density_weight) {
  const double density =
      density_weight * (a[PD_DENSITY] - b[PD_DENSITY]) / (a[PD_DENSITY] + b[PD_DENSITY]);
  const double internal = (a[PD_ENERGY] - b[PD_ENERGY]) / (a[PD_ENERGY] + b[PD_ENERGY]);
  double sum = density * density + internal * internal;
  for (int v = PD_MOMENTUM; v < PD_ENERGY; ++v)
    sum += (a[v] - b[v]) * (a[v] - b[v]) /
           (fast * (v < PD_FIELD ? 4 : 2 * (a[PD_DENSITY] + b[PD_DENSITY])));
  return sqrt(sum);
}

static void draw_towards(const double *goal, double share_of_way, double *gas) {
  for (int v = 0; v < PD_VARIABLES && share_of_way > 0; ++v)
    gas[v] = share_of_way >= 1 ? goal[v] : gas[v] + share_of_way * (goal[v] - gas[v]);
}

static double fast_squared(const pd_side_gas *gas) {
  double fast = gas->sound_squared;
  for (int c = 0; c < 3; ++c)
    fast += gas->field[c] * gas->field[c] / gas->density;
  return fast;
}

/* A front that runs along the side, or a source that acts everywhere, changes the outside too. */
static void follow(const pd_edge_cell *edge, const double *gas, const pd_side_gas *inside,
                   pd_outside_memory *memory) {
  const posdiv_mesh *const mesh = edge->state->mesh;
  const double fast = fast_squared(inside);
  double before[PD_VARIABLES];
  gas_of(edge, mesh->cells[edge->axis] > 1, before);
  const double flow = fabs(inside->velocity[0]);
  const double speed = flow + sqrt(fast);
  const double crossed =
      fmax(speed * edge->elapsed / pd_edge_width(edge, edge->axis), LEAST_CROSSED);
  const double fading = exp(-crossed / RECALL);
  const double change = distance(gas, memory->inside, fast, 1);
  /* A difference in density alone moves with the flow. */
  memory->gap = fmax(distance(gas, before, fast, flow / speed), fading * memory->gap);
  memory->pace = fmax(change / crossed, fading * memory->pace);
  const double lag = distance(gas, memory->far, fast, 1);
  if (change > 0) {
    const double doubt = fmax(memory->gap / fmin(GRAZING * memory->pace, WIDEST_GAP),
                              lag / (LONGEST_LAG * memory->pace));
    /* Twice the change, so that the outside makes up for a lag. */
    const double reach = 2 * change * pd_within_unit(2 - doubt);
    draw_towards(gas, reach / lag, memory->far);
    draw_towards(gas, reach / distance(gas, memory->near, fast, 1), memory->near);
  }
  memcpy(memory->inside, gas, sizeof memory->inside);
}

/* The far gas answers a wave only when that has crossed the gas that has left, and come back. */
static void delay(const pd_edge_cell *edge, const double *gas, const pd_side_gas *inside,
                  pd_outside_memory *memory) {
  const double across = inside->field[1] * inside->field[1] + inside->field[2] * inside->field[2];
  const double travelled = edge->elapsed * sqrt(inside->sound_squared + across / inside->density);
  memory->depth = fmax(memory->depth + inside->velocity[0] * edge->elapsed, 0);
  draw_towards(gas, memory->depth > 0 ? -expm1(-0.5 * travelled / memory->depth) : 1, memory->near);
}

static posdiv_status find_waves(const pd_edge_cell *edge, const pd_side_gas *inside,
                                const pd_outside_memory *memory, pd_gas_change *waves) {
  pd_side_gas near;
  pd_side_gas far;
  PD_TRY(side_gas(edge, memory->near, &near));
  PD_TRY(side_gas(edge, memory->far, &far));
  *waves = pd_incoming_waves(&near, &far);
  if (memory->depth > 0)
    pd_pass_waves_on(inside, &near, waves);
  return POSDIV_OK;
}

static pd_ghost_change change_for(const pd_edge_cell *edge, const pd_side_gas *inside,
                                  pd_gas_change waves, double density_slope, double held) {
  const double weight = inside->density * held * pd_edge_width(edge, edge->axis);
  const double pressure = fmin(fmax(weight / inside->pressure, -STEEPEST), STEEPEST);
  /* An isothermal ghost has only its density to bear a weight that changes with the gas's mass. */
  if (edge->pull != NULL && !edge->sources->held_up && pd_is_isothermal(&edge->state->gas))
    density_slope = pressure;
  const double density =
      fmin(fmax(density_slope, fmin(STEEPEST * pressure, 0)), fmax(STEEPEST * pressure, 0));
  pd_ghost_change change = {.density = exp(waves.log_density + density),
                            .internal = exp(waves.log_pressure + pressure),
                            .density_slope = edge->outwards * density,
                            .internal_slope = edge->outwards * pressure};
  for (int c = 0; c < 3; ++c)
    change.velocity[(edge->axis + c) % 3] = (c == 0 ? edge->outwards : 1) * waves.velocity[c];
  return change;
}

/* Supersonic winds and accretion go on along the radius as they do over the last two cells. The
 * dual cell on the side would feel a ghost that did not. A jump there ends that. */
static void continue_flow(const pd_edge_cell *edge, const double *gas, const pd_side_gas *inside,
                          pd_ghost_change *change) {
  const double roughest = 0.5;
  const double flow = inside->velocity[0];
  const double fast = fast_squared(inside);
  if (flow <= 0 || flow * flow <= fast)
    return;
  double before[PD_VARIABLES];
  gas_of(edge, edge->state->mesh->cells[0] > 1, before);
  const double rises[3] = {log(gas[PD_DENSITY] / before[PD_DENSITY]),
                           log(gas[PD_ENERGY] / before[PD_ENERGY]),
                           (gas[PD_MOMENTUM] - before[PD_MOMENTUM]) / flow};
  const double roughness = fmax(fabs(rises[0]), fmax(fabs(rises[1]), fabs(rises[2])));
  const double part =
      pd_within_unit(flow * flow / fast - 1) * pd_within_unit(2 - 2 * roughness / roughest);
  change->density *= exp(part * (rises[0] - edge->outwards * change->density_slope));
  change->internal *= exp(part * (rises[1] - edge->outwards * change->internal_slope));
  change->velocity[0] += part * rises[2] * flow;
  change->density_slope += part * (edge->outwards * rises[0] - change->density_slope);
  change->internal_slope += part * (edge->outwards * rises[1] - change->internal_slope);
  change->velocity_slope = part * edge->outwards * rises[2] * flow;
}

static posdiv_status update_entry(const pd_edge_cell *edge, pd_outside_entry *entry) {
  pd_outside_memory *const memory = &entry->memory;
  double gas[PD_VARIABLES];
  double held = 0;
  pd_side_gas inside;
  pd_gas_change waves;
  gas_of(edge, 0, gas);
  PD_TRY(side_gas(edge, gas, &inside));
  if (!edge->state->outside->known)
    remember(edge, gas, inside.pressure, memory);
  if (edge->sources->source != NULL && edge->elapsed > 0) {
    PD_TRY(pd_heat_far_gas(edge, memory->far));
    if (memory->depth > 0)
      PD_TRY(pd_heat_far_gas(edge, memory->near));
  }
  if (edge->sources->gravity != NULL || edge->sources->frame != NULL || edge->pull != NULL ||
      pd_edge_is_curved(edge))
    PD_TRY(pd_let_far_gas_fall(edge, memory, &held));
  follow(edge, gas, &inside, memory);
  delay(edge, gas, &inside, memory);
  PD_TRY(find_waves(edge, &inside, memory, &waves));
  entry->change = change_for(edge, &inside, waves, memory->density_slope, held);
  if (pd_edge_is_curved(edge) && edge->axis == 0)
    continue_flow(edge, gas, &inside, &entry->change);
  return POSDIV_OK;
}

/* Returns whether it moved the slot. */
static bool leave_corner(const posdiv_state *state, int axis, int *slot) {
  bool moved = false;
  for (int d = 0; d < axis && d < 2; ++d) {
    const int side = slot[d] > 0;
    if (pd_box_count(&state->outside->box[d][side]) > 0 &&
        slot[d] == state->outside->box[d][side].begin[d]) {
      slot[d] += 1 - 2 * side;
      moved = true;
    }
  }
  return moved;
}

size_t pd_ghost_entry(const posdiv_state *state, int axis, int side, const int *slot) {
  int own[3] = {slot[0], slot[1], slot[2]};
  (void)leave_corner(state, axis, own);
  return pd_outside_index(state->outside, axis, side, own);
}

posdiv_status pd_far_gas_update(const posdiv_state *state, int axis, int side,
                                const pd_sources *sources, double time) {
  const pd_outside *const outside = state->outside;
  const double start = outside->known ? fmin(outside->time, time) : time;
  pd_edge_cell edge = {.state = state,
                       .sources = sources,
                       .axis = axis,
                       .outwards = 2 * side - 1,
                       .start = start,
                       .elapsed = time - start};
  PD_FOR_BOX (outside->box[axis][side], slot) {
    memcpy(edge.slot, slot, sizeof edge.slot);
    if (leave_corner(state, axis, edge.slot))
      continue;
    edge.slot[axis] -= edge.outwards;
    if (pd_has_sources(sources) || sources->pulls != NULL || pd_edge_is_curved(&edge))
      edge.image = pd_image_of(&state->layout, PD_PRIMAL, edge.slot, -1);
    const size_t index = pd_outside_index(outside, axis, side, slot);
    edge.pull = sources->pulls == NULL ? NULL : sources->pulls + index;
    outside->updated[index] = outside->entries[index];
    PD_TRY(update_entry(&edge, outside->updated + index));
  }
  return POSDIV_OK;
}
