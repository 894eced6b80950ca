/* GSL's stiff solvers are not used: they need smooth rates, and cooling often stops at a floor. */
#include "terms/source_flow.h"

#include "core/error.h"
#include "mesh/mesh.h"

#include <math.h>
#include <string.h>

/* Of one substep's relative error at the order below the one that is kept. */
static const double TOLERANCE = 1e-5;

/* A jump in a rate may cost the tolerance over this. */
static const double JUMP_WEIGHT = 0.05;

/* Slopes are secants over this relative change. It is wider than the steps with which the tolerance
 * lets a point chatter about a jump in its rate, so that such a jump shows as a stiff root. */
static const double SECANT = 1e-3;

enum { ORDER = 3, MOST_SUBSTEPS = 100000 };

typedef struct {
  double v[PD_VARIABLES];
} point_gas;

typedef struct {
  pd_source_batch batch; /* of this one point */
  double least;
  double time;
  double length; /* of the substep */
  point_gas gas;
  point_gas rate[ORDER + 1];  /* of that gas: now, and after 1, 1/2 and 1/3 of the substep */
  point_gas slope;            /* of each rate with its own variable */
  point_gas damping;          /* the part of it that is taken implicitly */
  bool settled[PD_VARIABLES]; /* the rate turns round within the secant */
} point_flow;

static bool admissible(const double *gas, size_t stride) {
  return pd_invalid_primitive(gas, stride) < 0;
}

static double scale_at(const double *gas, size_t stride, int v, double least) {
  return pd_gas_scale(v, gas[0], gas[PD_ENERGY * stride] + least);
}

static posdiv_status ask(const point_flow *flow, double share, const point_gas *gas,
                         point_gas *rate) {
  double room[PD_RATE_ROOM];
  return pd_gas_rates(&flow->batch, flow->time + share * flow->length, gas->v, rate->v, room);
}

static posdiv_status find_damping(point_flow *flow) {
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const double rate = flow->rate[1].v[v];
    flow->slope.v[v] = flow->damping.v[v] = 0;
    flow->settled[v] = false;
    if (rate == 0 || flow->batch.sources->source == NULL)
      continue;
    const double change = copysign(SECANT * scale_at(flow->gas.v, 1, v, 0), rate);
    point_gas moved = flow->gas;
    point_gas there;
    moved.v[v] += change;
    PD_TRY(ask(flow, 1, &moved, &there));
    flow->slope.v[v] = (there.v[v] - rate) / change;
    flow->damping.v[v] = fmax(-flow->slope.v[v], 0);
    flow->settled[v] = there.v[v] / rate <= 0;
  }
  return POSDIV_OK;
}

/* The change over `parts` linearly implicit Euler steps; NaN if one leaves the admissible gas. */
static posdiv_status euler_steps(const point_flow *flow, int parts, point_gas *change) {
  const double length = flow->length / parts;
  point_gas gas = flow->gas;
  point_gas rate = flow->rate[parts];
  *change = (point_gas){{0}};
  for (int part = 1; part <= parts; ++part) {
    if (!admissible(gas.v, 1)) {
      change->v[PD_ENERGY] = NAN;
      break;
    }
    if (part > 1)
      PD_TRY(ask(flow, (double)part / parts, &gas, &rate));
    for (int v = 0; v < PD_VARIABLES; ++v) {
      change->v[v] += length * rate.v[v] / (1 + length * flow->damping.v[v]);
      gas.v[v] = flow->gas.v[v] + change->v[v];
    }
  }
  return POSDIV_OK;
}

/* The usual estimate is blind to a jump in the rate. One that the gas meets early shows as a spread
 * of the Euler steps, and one that it meets late in its last rate; one in time shows in the rate at
 * the start. For a smooth rate all of these are of third order too. */
static double error_of(const point_flow *flow, const point_gas *change, const point_gas *result,
                       const point_gas *last_rate, int v) {
  const double one = change[0].v[v];
  const double two = change[1].v[v];
  const double three = change[2].v[v];
  const double foreseen =
      0.5 * flow->rate[1].v[v] - 4 * flow->rate[2].v[v] + 4.5 * flow->rate[3].v[v];
  const double by_order = fabs(0.5 * one - 2 * two + 1.5 * three);
  const double by_spread =
      two == three ? 0 : (three - two) / (fabs(three) + fabs(two)) * (three - two);
  const double by_time = fabs(flow->rate[0].v[v] - foreseen);
  const double by_gas = fabs(last_rate->v[v] - flow->rate[1].v[v] -
                             flow->slope.v[v] * (result->v[v] - flow->gas.v[v]));
  const double by_jumps = JUMP_WEIGHT * (by_time + (flow->settled[v] ? 0 : by_gas)) * flow->length /
                          (1 + flow->length * flow->damping.v[v]);
  return ((flow->settled[v] ? 0 : by_order + by_spread) + by_jumps) /
         (scale_at(flow->gas.v, 1, v, flow->least) + fabs(three));
}

/* Extrapolates 1, 2 and 3 Euler steps to third order. `excess` is the error over the tolerance. */
static posdiv_status try_substep(point_flow *flow, point_gas *result, double *excess) {
  point_gas change[ORDER];
  for (int parts = 0; parts <= ORDER; ++parts)
    PD_TRY(ask(flow, parts == 0 ? 0 : 1.0 / parts, &flow->gas, &flow->rate[parts]));
  PD_TRY(find_damping(flow));
  for (int parts = 1; parts <= ORDER; ++parts)
    PD_TRY(euler_steps(flow, parts, &change[parts - 1]));
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const double one = change[0].v[v];
    const double further = 4.5 * (change[2].v[v] - one) - 4 * (change[1].v[v] - one);
    const double most = flow->settled[v] ? SECANT * scale_at(flow->gas.v, 1, v, 0) : INFINITY;
    result->v[v] = flow->gas.v[v] + (fabs(one + further) > most ? one : one + further);
  }
  *excess = admissible(result->v, 1) ? 0 : INFINITY;
  if (*excess > 0)
    return POSDIV_OK;
  point_gas last_rate;
  PD_TRY(ask(flow, 1, result, &last_rate));
  for (int v = 0; v < PD_VARIABLES; ++v)
    *excess = fmax(*excess, error_of(flow, change, result, &last_rate, v) / TOLERANCE);
  return POSDIV_OK;
}

static posdiv_status follow_point(point_flow *flow, double length) {
  const double start = flow->time;
  double done = 0;
  flow->length = length;
  for (int tries = 0; tries < MOST_SUBSTEPS; ++tries) {
    const bool last = flow->length >= length - done;
    point_gas result;
    double excess = 0;
    flow->length = last ? length - done : flow->length;
    flow->time = start + done;
    PD_TRY(try_substep(flow, &result, &excess));
    if (excess <= 1) {
      const bool cools = result.v[PD_ENERGY] < flow->gas.v[PD_ENERGY];
      flow->gas = result;
      done += flow->length;
      if (last || (cools && result.v[PD_ENERGY] <= flow->least))
        return POSDIV_OK;
    }
    flow->length *= fmin(fmax(0.8 / cbrt(excess), 0.1), 8);
  }
  return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                 "the sources cannot be followed at %s past time %.10g, where the density is %g "
                 "and the internal energy %g",
                 pd_point_label(flow->batch.dimension, flow->batch.points, 1).text, flow->time,
                 flow->gas.v[PD_DENSITY], flow->gas.v[PD_ENERGY]);
}

static posdiv_status follow_alone(const pd_source_batch *batch, size_t i, double time,
                                  double length, double least, double *gas) {
  const size_t count = batch->count;
  const double point[3] = {batch->points[i], batch->points[count + i],
                           batch->points[2 * count + i]};
  point_flow flow = {.batch = *batch, .least = least, .time = time};
  flow.batch.count = 1;
  flow.batch.points = point;
  flow.batch.fractions.first += i;
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    flow.gas.v[v] = gas[v * count + i];
  PD_TRY(follow_point(&flow, length));
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    gas[v * count + i] = flow.gas.v[v];
  return POSDIV_OK;
}

/* Takes Heun's step if its two rates nearly agree, as they do at most points. */
static bool took_easy_step(size_t count, double length, double least, const double *early,
                           const double *late, double *gas) {
  double result[PD_VARIABLES];
  for (size_t v = 0; v < PD_VARIABLES; ++v) {
    const double change = 0.5 * length * (early[v * count] + late[v * count]);
    const double error = 0.5 * length * fabs(early[v * count] - late[v * count]);
    if (error > 0 && error > fmin(TOLERANCE * (scale_at(gas, count, (int)v, least) + fabs(change)),
                                  fabs(change)))
      return false;
    result[v] = gas[v * count] + change;
  }
  if (!admissible(result, 1))
    return false;
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    gas[v * count] = result[v];
  return true;
}

posdiv_status pd_follow_sources(const pd_source_batch *batch, double time, double length,
                                const double *least, double *gas, double *room) {
  const size_t count = batch->count;
  double *const early = room + PD_RATE_ROOM * count;
  double *const late = early + PD_VARIABLES * count;
  double *const moved = late + PD_VARIABLES * count;
  PD_TRY(pd_gas_rates(batch, time, gas, early, room));
  for (size_t i = 0; i < PD_VARIABLES * count; ++i)
    moved[i] = gas[i] + length * early[i];
  for (size_t i = 0; i < count; ++i)
    if (!admissible(moved + i, count))
      for (size_t v = 0; v < PD_VARIABLES; ++v)
        moved[v * count + i] = gas[v * count + i];
  PD_TRY(pd_gas_rates(batch, time + length, moved, late, room));
  for (size_t i = 0; i < count; ++i)
    if (!took_easy_step(count, length, least[i], early + i, late + i, gas + i))
      PD_TRY(follow_alone(batch, i, time, length, least[i], gas));
  return POSDIV_OK;
}

/* Moves one variable half as far again as the sources will, so as to meet any jump on the way. */
static posdiv_status probe_variable(const pd_source_batch *batch, double time, double length, int v,
                                    const double *gas, double *room, pd_pace *pace) {
  const size_t count = batch->count;
  const size_t first = (size_t)v * count;
  const double *const rates = room + PD_RATE_ROOM * count;
  double *const there = room + (PD_RATE_ROOM + PD_VARIABLES) * count;
  double *const moved = there + PD_VARIABLES * count;
  memcpy(moved, gas, PD_VARIABLES * count * sizeof *gas);
  for (size_t i = 0; i < count; ++i) {
    const double scale = scale_at(gas + i, count, v, 0);
    const double reach = fmin(fmax(1.5 * length * fabs(rates[first + i]) / scale, SECANT), 0.5);
    moved[first + i] += (rates[first + i] < 0 ? -reach : reach) * scale;
  }
  PD_TRY(pd_gas_rates(batch, time, moved, there, room));
  for (size_t i = first; i < first + count; ++i) {
    if (there[i] == rates[i] || moved[i] == gas[i])
      continue;
    const double slope = (there[i] - rates[i]) / (moved[i] - gas[i]);
    pace->fastest = fmax(pace->fastest, fabs(slope));
    pace->damping = fmax(pace->damping, -slope);
  }
  return POSDIV_OK;
}

posdiv_status pd_probe_sources(const pd_source_batch *batch, double time, double length,
                               const double *gas, double *room, pd_pace *pace) {
  const size_t count = batch->count;
  double *const rates = room + PD_RATE_ROOM * count;
  PD_TRY(pd_gas_rates(batch, time, gas, rates, room));
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const bool orbits = batch->coordinates != POSDIV_CARTESIAN && v >= PD_MOMENTUM && v < PD_FIELD;
    for (size_t i = 0; i < count; ++i) {
      double rate = rates[(size_t)v * count + i];
      if (orbits)
        rate = pd_unborne_rate(batch, gas, i, v - PD_MOMENTUM, rate);
      if (rate != 0)
        pace->fastest = fmax(pace->fastest, fabs(rate) / scale_at(gas + i, count, v, 0));
    }
    const bool constrained = v >= PD_FIELD && v < PD_FIELD + batch->dimension;
    if (batch->sources->source != NULL && !constrained)
      PD_TRY(probe_variable(batch, time, length, v, gas, room, pace));
  }
  return POSDIV_OK;
}
