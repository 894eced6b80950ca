/* In a mass coordinate, a wave changes the stress on the side by an impedance times its change of
 * velocity. The outside's impedance is the secant up to the inside's state, so nothing iterates. */
#include "physics/open_side.h"

#include <math.h>

enum { FAST, SLOW, ALFVEN, WAVES };

/* A wave or contact counts fully once it moves inwards at this share of the sound speed. */
static const double FULL_ENTRY = 0.2;

/* The linear waves are cut to this relative compression. That slows the approach to the solution,
 * and does not move it. */
static const double MOST_COMPRESSION = 0.5;

/* Without a normal field two waves stand still, and this share of the fast one stands in. */
static const double LEAST_IMPEDANCE = 1e-8;

typedef struct {
  double acoustic; /* the gas's own impedance, squared */
  double impedance[WAVES];
  double direction[WAVES][3]; /* of the change of velocity; they are orthonormal */
} wave_set;

static double dot(const double *a, const double *b) {
  return a[0] * b[0] + (a[1] * b[1] + a[2] * b[2]);
}

static double share(double value) {
  return fmin(fmax(value, 0), 1);
}

static wave_set waves_of(double density, double acoustic, const double *field) {
  const double across = hypot(field[1], field[2]);
  const double t1 = across > 0 ? field[1] / across : 1;
  const double t2 = across > 0 ? field[2] / across : 0;
  const double normal = acoustic + density * across * across;
  const double tension = density * field[0] * field[0];
  const double coupling = -density * field[0] * across;
  const double fast = 0.5 * (normal + tension + hypot(normal - tension, 2 * coupling));
  const double least = LEAST_IMPEDANCE * sqrt(fast);
  const double a = normal > tension ? fast - tension : coupling;
  const double b = normal > tension ? coupling : fast - normal;
  const double size = hypot(a, b);
  const double along = size > 0 ? a / size : 1;
  const double aside = size > 0 ? b / size : 0;
  return (wave_set){
      acoustic,
      {sqrt(fast), fmax(sqrt(acoustic / fast * tension), least), fmax(sqrt(tension), least)},
      {{along, aside * t1, aside * t2}, {-aside, along * t1, along * t2}, {0, -t2, t1}}};
}

static double adiabatic_index(const pd_side_gas *gas) {
  return fmax(gas->density * gas->sound_squared / gas->pressure, 1 + 1e-6);
}

/* Along the outside's shock adiabat or isentrope. */
static wave_set outer_waves(const pd_side_gas *inside, const pd_side_gas *outside) {
  const double gamma = adiabatic_index(outside);
  const double rise = inside->pressure - outside->pressure;
  const double twist =
      hypot(inside->field[1] - outside->field[1], inside->field[2] - outside->field[2]);
  double acoustic =
      outside->density *
      (inside->pressure + (gamma - 1) * (outside->pressure + 0.5 * rise + 0.25 * twist * twist));
  if (rise < 0) {
    const double exponent = (gamma - 1) / (2 * gamma);
    const double drop = log(inside->pressure / outside->pressure);
    const double ratio = drop < 0 ? exponent * expm1(drop) / expm1(exponent * drop) : 1;
    acoustic = outside->density * gamma * outside->pressure * ratio * ratio;
  }
  const double field[3] = {inside->field[0], 0.5 * (inside->field[1] + outside->field[1]),
                           0.5 * (inside->field[2] + outside->field[2])};
  return waves_of(1 / (1 / outside->density - 0.5 * rise / acoustic), acoustic, field);
}

/* The stress that outgoing waves leave unexplained. */
static void find_residual(const pd_side_gas *inside, const pd_side_gas *outside,
                          const wave_set *outer, double *residual) {
  double slip[3] = {inside->velocity[0] - outside->velocity[0]};
  double magnetic = 0;
  for (int c = 1; c < 3; ++c) {
    const double twist = inside->field[c] - outside->field[c];
    magnetic += 0.5 * twist * (inside->field[c] + outside->field[c]);
    residual[c] = -inside->field[0] * twist;
    slip[c] = inside->velocity[c] - outside->velocity[c];
  }
  residual[0] = (inside->pressure - outside->pressure) + magnetic;
  for (int k = 0; k < WAVES; ++k)
    for (int c = 0; c < 3; ++c)
      residual[c] -= outer->impedance[k] * dot(outer->direction[k], slip) * outer->direction[k][c];
}

/* The change of velocity at the contact, which both sides' impedances resist. Their sum is
 * symmetric and positive definite, so the normal component is eliminated without a pivot. */
static void find_push(const wave_set *inner, const wave_set *outer, const double *residual,
                      double *push) {
  double z[3][3] = {{0}};
  for (int k = 0; k < WAVES; ++k)
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        z[i][j] += inner->impedance[k] * (inner->direction[k][i] * inner->direction[k][j]) +
                   outer->impedance[k] * (outer->direction[k][i] * outer->direction[k][j]);
  double rest[3] = {0};
  for (int i = 1; i < 3; ++i) {
    rest[i] = residual[i] - z[i][0] * residual[0] / z[0][0];
    for (int j = 1; j < 3; ++j)
      z[i][j] -= z[i][0] * z[0][j] / z[0][0];
  }
  const double determinant = z[1][1] * z[2][2] - z[1][2] * z[2][1];
  push[1] = (rest[1] * z[2][2] - rest[2] * z[1][2]) / determinant;
  push[2] = (rest[2] * z[1][1] - rest[1] * z[2][1]) / determinant;
  push[0] = (residual[0] - (z[0][1] * push[1] + z[0][2] * push[2])) / z[0][0];
}

/* The inside's waves that make headway against its flow. */
static pd_gas_change inner_change(const pd_side_gas *inside, const wave_set *inner,
                                  const double *push) {
  const double full = FULL_ENTRY * sqrt(inside->sound_squared);
  pd_gas_change change = {0, 0, {0}};
  for (int k = 0; k < WAVES; ++k) {
    const double speed = inner->impedance[k] / inside->density;
    const double size =
        share((speed - inside->velocity[0]) / full) * dot(inner->direction[k], push);
    change.log_density -= size * inner->direction[k][0] / speed;
    for (int c = 0; c < 3; ++c)
      change.velocity[c] += size * inner->direction[k][c];
  }
  const double cut = MOST_COMPRESSION / fmax(fabs(change.log_density), MOST_COMPRESSION);
  change.log_density *= cut;
  change.log_pressure = adiabatic_index(inside) * change.log_density;
  for (int c = 0; c < 3; ++c)
    change.velocity[c] *= cut;
  return change;
}

/* `shrinkage` is the share of its volume that the outside loses by the secant. That is exact for a
 * shock; a rarefaction has only its pressure right, which the linear waves may take below 0. */
static double compression(const pd_side_gas *outside, const wave_set *outer, double shrinkage) {
  const double gamma = adiabatic_index(outside);
  const double secant = 1 / (1 - fmin(shrinkage, 2 / (gamma + 1)));
  const double pressure = 1 + shrinkage * outer->acoustic / (outside->density * outside->pressure);
  return shrinkage < 0 ? fmax(pow(fmax(pressure, 0), 1 / gamma), exp(2 * shrinkage)) : secant;
}

/* Gas that tears away from the outside leaves a vacuum, through which nothing comes. A ghost stands
 * for that as a mirror image does; a thin one would let the inside draw in a copy of its field. */
static void hold_back(const pd_side_gas *inside, const pd_side_gas *outside, double torn,
                      pd_gas_change *change) {
  change->log_density *= 1 - torn;
  change->log_pressure *= 1 - torn;
  change->velocity[0] +=
      torn * (2 * (outside->velocity[0] - inside->velocity[0]) - change->velocity[0]);
}

/* Where gas flows in it is the outside's, and so are the outer waves that the flow sweeps in. */
static void let_outside_in(const pd_side_gas *inside, const pd_side_gas *outside,
                           const wave_set *outer, pd_gas_change *change) {
  double slip[3];
  for (int c = 0; c < 3; ++c)
    slip[c] = inside->velocity[c] + change->velocity[c] - outside->velocity[c];
  const double entry =
      share(-(inside->velocity[0] + change->velocity[0]) /
            (FULL_ENTRY * sqrt(fmin(inside->sound_squared, outside->sound_squared))));
  const double full = FULL_ENTRY * sqrt(outside->sound_squared);
  const double field[3] = {inside->field[0], outside->field[1], outside->field[2]};
  const wave_set heads = waves_of(
      outside->density, outside->density * outside->density * outside->sound_squared, field);
  const double fan_width = -0.5 * (adiabatic_index(outside) + 1) * slip[0];
  double swept_pressure = 0;
  double shrinkage = 0;
  for (int k = 0; k < WAVES; ++k) {
    const double *const direction = outer->direction[k];
    const double speed = outer->impedance[k] / outside->density;
    const double head = outside->velocity[0] + fmax(speed, heads.impedance[k] / outside->density);
    const double kept = share(head / fmax(full, fan_width));
    const double size = dot(direction, slip);
    swept_pressure += entry * (1 - kept) * direction[0] * direction[0];
    shrinkage += kept * size * direction[0] / speed;
    for (int c = 0; c < 3; ++c)
      change->velocity[c] -= entry * (1 - kept) * size * direction[c];
  }
  const double density = outside->density * compression(outside, outer, shrinkage);
  change->log_pressure +=
      swept_pressure * (log(outside->pressure / inside->pressure) - change->log_pressure);
  change->log_density += entry * (log(density / inside->density) - change->log_density);
  hold_back(inside, outside,
            swept_pressure * share(-slip[0] / sqrt(inside->sound_squared + outside->sound_squared)),
            change);
}

pd_gas_change pd_incoming_waves(const pd_side_gas *inside, const pd_side_gas *outside) {
  const wave_set inner = waves_of(
      inside->density, inside->density * inside->density * inside->sound_squared, inside->field);
  const wave_set outer = outer_waves(inside, outside);
  double residual[3];
  double push[3];
  find_residual(inside, outside, &outer, residual);
  find_push(&inner, &outer, residual, push);
  pd_gas_change change = inner_change(inside, &inner, push);
  if (inside->velocity[0] + change.velocity[0] < 0)
    let_outside_in(inside, outside, &outer, &change);
  return change;
}

void pd_pass_waves_on(const pd_side_gas *inside, const pd_side_gas *near, pd_gas_change *waves) {
  const pd_gas_change own = pd_incoming_waves(inside, near);
  const double fast =
      sqrt(inside->sound_squared + dot(inside->field, inside->field) / inside->density);
  const double entry =
      share((fast - inside->velocity[0]) / (FULL_ENTRY * sqrt(inside->sound_squared)));
  waves->log_density = own.log_density + entry * waves->log_density;
  waves->log_pressure = own.log_pressure + entry * waves->log_pressure;
  for (int c = 0; c < 3; ++c)
    waves->velocity[c] = own.velocity[c] + entry * waves->velocity[c];
}
