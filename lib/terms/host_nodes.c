#include "terms/host_nodes.h"

#include <string.h>

static void place_points(const pd_job *job, const pd_host_nodes *host, double *points) {
  const int centre = host->line / 2;
  const int last = job->mesh->dimension - 1;
  const size_t line = (size_t)host->line;
  size_t run = 1;
  memset(points, 0, 3 * host->at.count * sizeof *points);
  for (int d = last; d >= 0; --d, run *= line) {
    for (int j = -centre; j <= centre; ++j) {
      const double node = j < 0 ? -job->rule->node[-j] : job->rule->node[j];
      double x[PD_MAX_LANES];
      /* The cells lie along the last axis. */
      for (size_t cell = 0; cell < host->cells; ++cell)
        x[cell] = d == last || cell == 0
                      ? pd_image_coordinate(job->mesh, &host->image[cell], d, node)
                      : x[0];
      for (size_t start = (size_t)(centre + j) * run; start < host->nodes; start += run * line)
        for (size_t n = start; n < start + run; ++n)
          memcpy(points + (size_t)d * host->at.count + n * host->cells, x, host->cells * sizeof *x);
    }
  }
}

void pd_host_nodes_reflect(const pd_job *job, const pd_host_nodes *host, double *values) {
  for (size_t cell = 0; cell < host->cells; ++cell)
    pd_image_reflect(job->mesh, &host->image[cell], host->line, host->at.count, host->cells,
                     values + cell);
}

/* `centre` is on the wall, and the nodes inside follow `inwards` apart. */
static void continue_line(const pd_node_rule *rule, ptrdiff_t inwards, double *centre) {
  for (int outer = 1; outer < rule->half; ++outer) {
    double sum = 0;
    for (int j = 0; j < rule->half; ++j) {
      double cardinal = 1;
      for (int i = 0; i < rule->half; ++i)
        cardinal *=
            i == j ? 1 : (rule->node[i] + rule->node[outer]) / (rule->node[i] - rule->node[j]);
      sum += cardinal * centre[j * inwards];
    }
    centre[-outer * inwards] = sum;
  }
}

void pd_host_nodes_continue(const pd_job *job, const pd_host_nodes *host, double *values) {
  const size_t line = (size_t)host->line;
  for (size_t cell = 0; cell < host->cells; ++cell) {
    size_t run = 1;
    for (int d = job->mesh->dimension - 1; d >= 0; --d, run *= line) {
      const pd_orientation orientation = host->image[cell].orientation[d];
      const ptrdiff_t inwards =
          (orientation == PD_LOWER_HALF_REFLECTED ? 1 : -1) * (ptrdiff_t)(run * host->cells);
      for (size_t n = 0; n < PD_VARIABLES * host->nodes && orientation != PD_UPRIGHT; ++n)
        if (n / run % line == line / 2)
          continue_line(job->rule, inwards, values + n * host->cells + cell);
    }
  }
}

/* The used lanes of some vectors, as contiguous runs that start `lanes` apart. */
typedef struct {
  size_t count;
  size_t length;
  size_t lanes;
} lane_runs;

static lane_runs runs_of(const pd_job *job, const pd_host_nodes *host, size_t variables) {
  const size_t lanes = (size_t)job->layout->lanes;
  return host->cells == lanes ? (lane_runs){1, variables * host->at.count, lanes}
                              : (lane_runs){variables * host->nodes, host->cells, lanes};
}

static void pack(lane_runs runs, const double *vectors, double *packed) {
  for (size_t run = 0; run < runs.count; ++run)
    memcpy(packed + run * runs.length, vectors + run * runs.lanes, runs.length * sizeof *packed);
}

static void gather_gas(const pd_job *job, const pd_node_batch *batch, const pd_host_nodes *host) {
  const size_t count = host->at.count;
  double *const gas = host->gas;
  pack(runs_of(job, host, PD_ENERGY), batch->conserved + batch->first_lane, gas);
  pack(runs_of(job, host, 1), batch->internal + batch->first_lane, gas + PD_ENERGY * count);
  for (size_t v = PD_MOMENTUM; v < PD_FIELD; ++v) {
#pragma omp simd
    for (size_t i = 0; i < count; ++i)
      gas[v * count + i] /= gas[i];
  }
  pd_host_nodes_reflect(job, host, gas);
}

/* A mapped dual cell on a wall gives only to the inside. Its sources go on through the wall as its
 * curvature does, so that the two can balance. */
static void continue_through_walls(pd_host_nodes *host) {
  for (size_t cell = 0; cell < host->cells; ++cell)
    for (int d = 0; d < host->at.dimension; ++d)
      if (host->image[cell].boundary[d] != POSDIV_AXIS)
        host->image[cell].orientation[d] = PD_UPRIGHT;
}

void pd_host_nodes_gather(const pd_job *job, const pd_node_batch *batch, pd_host_nodes *host) {
  const int dimension = job->mesh->dimension;
  host->line = batch->line;
  host->cells = (size_t)(batch->end_lane - batch->first_lane);
  host->nodes = 1;
  for (int d = 0; d < dimension; ++d)
    host->nodes *= (size_t)batch->line;
  const size_t count = host->nodes * host->cells;
  host->carried = (pd_node_fractions){job, batch};
  host->at = (pd_source_batch){job->sources,
                               job->gas,
                               dimension,
                               count,
                               batch->room,
                               pd_fractions_at(&host->carried),
                               job->mesh->coordinates};
  host->gas = batch->room + 3 * count;
  host->room = host->gas + PD_VARIABLES * count;
  for (size_t cell = 0; cell < host->cells; ++cell) {
    int slot[3] = {batch->slot[0], batch->slot[1], batch->slot[2]};
    slot[dimension - 1] += batch->first_lane + (int)cell;
    host->image[cell] = pd_image_of(job->layout, batch->grid, slot, -1);
  }
  place_points(job, host, batch->room);
  if (batch->shares != NULL && batch->grid == PD_DUAL && job->grid == PD_PRIMAL)
    continue_through_walls(host);
  gather_gas(job, batch, host);
}

void pd_host_nodes_add(const pd_job *job, const pd_node_batch *batch, const pd_host_nodes *host,
                       double factor, const double *values) {
  const lane_runs runs = runs_of(job, host, PD_VARIABLES);
  for (size_t run = 0; run < runs.count; ++run) {
    double *const sum = batch->sum + batch->first_lane + run * runs.lanes;
    const double *const added = values + run * runs.length;
#pragma omp simd simdlen(8)
    for (size_t i = 0; i < runs.length; ++i)
      sum[i] += factor * added[i];
  }
}
