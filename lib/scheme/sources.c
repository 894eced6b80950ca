#include "scheme/sources.h"

#include "core/error.h"
#include "mesh/image.h"

#include <math.h>
#include <string.h>

enum { MAX_LANES = 8 };

/* The host's view of a batch: the used lanes, one cell after another, in the frames of their
 * images. */
typedef struct {
  size_t nodes;
  size_t count;
  pd_image image[MAX_LANES];
  double *points;
  double *primitives;
  double *rates;
} host_batch;

static void place_points(const pd_job *job, const pd_image *image, const host_batch *host,
                         double *points) {
  const int centre = job->rule->half - 1;
  const size_t line = 2 * (size_t)centre + 1;
  size_t run = 1;
  for (int d = job->mesh->dimension - 1; d >= 0; --d, run *= line) {
    for (int j = -centre; j <= centre; ++j) {
      const double x = pd_image_coordinate(job->mesh, image, d,
                                           j < 0 ? -job->rule->node[-j] : job->rule->node[j]);
      for (size_t start = (size_t)(centre + j) * run; start < host->nodes; start += run * line)
        for (size_t n = start; n < start + run; ++n)
          points[(size_t)d * host->count + n] = x;
    }
  }
}

static void gather_cell(const pd_job *job, const pd_node_batch *batch, int lane, host_batch *host) {
  const size_t lanes = (size_t)job->layout->lanes;
  const size_t first = (size_t)(lane - batch->first_lane) * host->nodes;
  int slot[3] = {batch->slot[0], batch->slot[1], batch->slot[2]};
  slot[job->mesh->dimension - 1] += lane;
  host->image[lane] = pd_image_of(job->mesh, batch->grid, slot, -1);
  place_points(job, &host->image[lane], host, host->points + first);
  for (size_t n = 0; n < host->nodes; ++n) {
    const double *const conserved = batch->conserved + n * lanes + lane;
    double *const primitive = host->primitives + first + n;
    for (size_t v = 0; v < PD_ENERGY; ++v)
      primitive[v * host->count] = conserved[v * host->nodes * lanes];
    for (size_t v = PD_MOMENTUM; v < PD_FIELD; ++v)
      primitive[v * host->count] /= conserved[PD_DENSITY];
    primitive[PD_ENERGY * host->count] = batch->internal[n * lanes + (size_t)lane];
  }
  pd_image_reflect(job->mesh, &host->image[lane], 2 * job->rule->half - 1, host->count,
                   host->primitives + first);
}

static posdiv_status check_rates(const pd_job *job, const host_batch *host, const char *what) {
  const int dimension = job->mesh->dimension;
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const bool constrained = pd_constrained(dimension, v);
    for (size_t i = 0; i < host->count; ++i) {
      const double rate = host->rates[(size_t)v * host->count + i];
      if (constrained ? rate != 0 : !isfinite(rate))
        return PD_FAIL(POSDIV_ERROR_CALLBACK,
                       "the %s changes the %s at the rate %g at %s, time %g; %s", what,
                       pd_variable_name(POSDIV_CONSERVED, v), rate,
                       pd_point_label(dimension, host->points + i, host->count).text, job->time,
                       constrained ? "only the induction equation may change that component"
                                   : "the rate must be finite");
    }
  }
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
  return check_rates(job, host, "source");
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
  for (size_t c = 0; c < 3; ++c) {
    for (size_t i = 0; i < count; ++i) {
      const double force = host->primitives[i] * acceleration[c * count + i];
      host->rates[(PD_MOMENTUM + c) * count + i] += force;
      host->rates[PD_ENERGY * count + i] += force * host->primitives[(PD_MOMENTUM + c) * count + i];
    }
  }
  return check_rates(job, host, "gravity");
}

static void scatter_cell(const pd_job *job, const pd_node_batch *batch, int lane,
                         const host_batch *host) {
  const size_t lanes = (size_t)job->layout->lanes;
  double *const rates = host->rates + (size_t)(lane - batch->first_lane) * host->nodes;
  pd_image_reflect(job->mesh, &host->image[lane], 2 * job->rule->half - 1, host->count, rates);
  for (size_t v = 0; v < PD_VARIABLES; ++v) {
    for (size_t n = 0; n < host->nodes; ++n)
      batch->sum[(v * host->nodes + n) * lanes + (size_t)lane] +=
          job->tau * rates[v * host->count + n];
  }
}

posdiv_status pd_add_sources(const pd_job *job, const pd_node_batch *batch) {
  const pd_sources *const sources = job->sources;
  host_batch host = {.nodes = 1};
  for (int d = 0; d < job->mesh->dimension; ++d)
    host.nodes *= 2 * (size_t)job->rule->half - 1;
  host.count = host.nodes * (size_t)(batch->end_lane - batch->first_lane);
  host.points = batch->room;
  host.rates = host.points + 3 * host.count;
  host.primitives = host.rates + PD_VARIABLES * host.count;
  memset(batch->room, 0, (3 + PD_VARIABLES) * host.count * sizeof(double));
  for (int lane = batch->first_lane; lane < batch->end_lane; ++lane)
    gather_cell(job, batch, lane, &host);
  if (sources->source != NULL)
    PD_TRY(ask_source(job, &host));
  if (sources->gravity != NULL)
    PD_TRY(add_gravity(job, &host));
  for (int lane = batch->first_lane; lane < batch->end_lane; ++lane)
    scatter_cell(job, batch, lane, &host);
  return POSDIV_OK;
}
