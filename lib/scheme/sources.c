#include "scheme/sources.h"

#include "core/error.h"
#include "mesh/image.h"

#include <math.h>
#include <string.h>

enum { MAX_LANES = 8 };

/* The host's view of a batch: [variable][node][cell] for the used lanes, in the frames of their
 * images. */
typedef struct {
  size_t nodes;
  size_t cells;
  size_t count;
  pd_image image[MAX_LANES];
  double *points;
  double *primitives;
  double *rates;
} host_batch;

static void place_points(const pd_job *job, const host_batch *host) {
  const int centre = job->rule->half - 1;
  const int last = job->mesh->dimension - 1;
  const size_t line = 2 * (size_t)centre + 1;
  size_t run = 1;
  for (int d = last; d >= 0; --d, run *= line) {
    for (int j = -centre; j <= centre; ++j) {
      const double node = j < 0 ? -job->rule->node[-j] : job->rule->node[j];
      double x[MAX_LANES];
      /* The cells lie along the last axis. */
      for (size_t cell = 0; cell < host->cells; ++cell)
        x[cell] = d == last || cell == 0
                      ? pd_image_coordinate(job->mesh, &host->image[cell], d, node)
                      : x[0];
      for (size_t start = (size_t)(centre + j) * run; start < host->nodes; start += run * line)
        for (size_t n = start; n < start + run; ++n)
          memcpy(host->points + (size_t)d * host->count + n * host->cells, x,
                 host->cells * sizeof *x);
    }
  }
}

static void reflect(const pd_job *job, const host_batch *host, double *values) {
  for (size_t cell = 0; cell < host->cells; ++cell)
    pd_image_reflect(job->mesh, &host->image[cell], 2 * job->rule->half - 1, host->count,
                     host->cells, values + cell);
}

/* The used lanes of some vectors, as contiguous runs that start `lanes` apart. */
typedef struct {
  size_t count;
  size_t length;
  size_t lanes;
} lane_runs;

static lane_runs runs_of(const pd_job *job, const host_batch *host, size_t variables) {
  const size_t lanes = (size_t)job->layout->lanes;
  return host->cells == lanes ? (lane_runs){1, variables * host->count, lanes}
                              : (lane_runs){variables * host->nodes, host->cells, lanes};
}

static void pack(lane_runs runs, const double *vectors, double *packed) {
  for (size_t run = 0; run < runs.count; ++run)
    memcpy(packed + run * runs.length, vectors + run * runs.lanes, runs.length * sizeof *packed);
}

/* The internal energy stands in for the pressure, which only a source needs. */
static void gather(const pd_job *job, const pd_node_batch *batch, const host_batch *host) {
  const size_t count = host->count;
  double *const primitives = host->primitives;
  pack(runs_of(job, host, PD_ENERGY), batch->conserved + batch->first_lane, primitives);
  pack(runs_of(job, host, 1), batch->internal + batch->first_lane, primitives + PD_ENERGY * count);
  for (size_t v = PD_MOMENTUM; v < PD_FIELD; ++v) {
#pragma omp simd
    for (size_t i = 0; i < count; ++i)
      primitives[v * count + i] /= primitives[i];
  }
  reflect(job, host, primitives);
}

/* Not finite if any value is not, and 0 only if all are. */
static double summed_size(size_t count, const double *values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (size_t i = 0; i < count; ++i)
    sum += fabs(values[i]);
  return sum;
}

static bool valid_rate(bool constrained, double rate) {
  return constrained ? rate == 0 : isfinite(rate);
}

static posdiv_status check_rates(const pd_job *job, const host_batch *host, int v,
                                 const char *what) {
  const int dimension = job->mesh->dimension;
  const bool constrained = pd_constrained(dimension, v);
  const double *const rates = host->rates + (size_t)v * host->count;
  if (valid_rate(constrained, summed_size(host->count, rates)))
    return POSDIV_OK;
  for (size_t i = 0; i < host->count; ++i)
    if (!valid_rate(constrained, rates[i]))
      return PD_FAIL(POSDIV_ERROR_CALLBACK,
                     "the %s changes the %s at the rate %g at %s, time %g; %s", what,
                     pd_variable_name(POSDIV_CONSERVED, v), rates[i],
                     pd_point_label(dimension, host->points + i, host->count).text, job->time,
                     constrained ? "only the induction equation may change that component"
                                 : "the rate must be finite");
  return POSDIV_OK;
}

static posdiv_status ask_source(const pd_job *job, const host_batch *host) {
  const pd_sources *const sources = job->sources;
  double *const pressure = host->primitives + PD_ENERGY * host->count;
  PD_TRY(pd_gas_pressure(job->gas, host->count, host->primitives, pressure, pressure, NULL));
  const int code = sources->source(sources->source_context, job->time, host->count, host->points,
                                   host->primitives, host->rates);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the source callback returned %d at time %g", code,
                   job->time);
  for (int v = 0; v < PD_VARIABLES; ++v)
    PD_TRY(check_rates(job, host, v, "source"));
  return POSDIV_OK;
}

/* The acceleration takes the place of the field among the primitives, which are no longer needed.
 */
static posdiv_status add_gravity(const pd_job *job, const host_batch *host) {
  const pd_sources *const sources = job->sources;
  const size_t count = host->count;
  double *const acceleration = host->primitives + PD_FIELD * count;
  memset(acceleration, 0, 3 * count * sizeof *acceleration);
  const int code =
      sources->gravity(sources->gravity_context, job->time, count, host->points, acceleration);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the gravity callback returned %d at time %g", code,
                   job->time);
  const double *const primitives = host->primitives;
  double *const rates = host->rates;
  for (size_t c = 0; c < 3; ++c) {
#pragma omp simd
    for (size_t i = 0; i < count; ++i) {
      const double force = primitives[i] * acceleration[c * count + i];
      rates[(PD_MOMENTUM + c) * count + i] += force;
      rates[PD_ENERGY * count + i] += force * primitives[(PD_MOMENTUM + c) * count + i];
    }
    PD_TRY(check_rates(job, host, PD_MOMENTUM + (int)c, "gravity"));
  }
  return check_rates(job, host, PD_ENERGY, "gravity");
}

static void scatter(const pd_job *job, const pd_node_batch *batch, const host_batch *host) {
  const lane_runs runs = runs_of(job, host, PD_VARIABLES);
  const double tau = job->tau;
  reflect(job, host, host->rates);
  for (size_t run = 0; run < runs.count; ++run) {
    double *const sum = batch->sum + batch->first_lane + run * runs.lanes;
    const double *const rates = host->rates + run * runs.length;
#pragma omp simd simdlen(8)
    for (size_t i = 0; i < runs.length; ++i)
      sum[i] += tau * rates[i];
  }
}

posdiv_status pd_add_sources(const pd_job *job, const pd_node_batch *batch) {
  const pd_sources *const sources = job->sources;
  host_batch host = {.nodes = 1, .cells = (size_t)(batch->end_lane - batch->first_lane)};
  for (int d = 0; d < job->mesh->dimension; ++d)
    host.nodes *= 2 * (size_t)job->rule->half - 1;
  host.count = host.nodes * host.cells;
  host.points = batch->room;
  host.rates = host.points + 3 * host.count;
  host.primitives = host.rates + PD_VARIABLES * host.count;
  memset(batch->room, 0, (3 + PD_VARIABLES) * host.count * sizeof(double));
  for (size_t cell = 0; cell < host.cells; ++cell) {
    int slot[3] = {batch->slot[0], batch->slot[1], batch->slot[2]};
    slot[job->mesh->dimension - 1] += batch->first_lane + (int)cell;
    host.image[cell] = pd_image_of(job->mesh, batch->grid, slot, -1);
  }
  place_points(job, &host);
  gather(job, batch, &host);
  if (sources->source != NULL)
    PD_TRY(ask_source(job, &host));
  if (sources->gravity != NULL)
    PD_TRY(add_gravity(job, &host));
  scatter(job, batch, &host);
  return POSDIV_OK;
}
