#include "terms/diffusion_metric.h"

#include "block/metric_nodes.h"
#include "core/error.h"
#include "numerics/quadrature.h"

#include <math.h>

enum {
  MODES = PD_MAPPED_MODES,
  POINTS = PD_METRIC_POINTS,
  MOST_ENTRIES = (2 * PD_CROSSING_KINDS(3) + 2) * MODES * MODES + MODES
};

/* A dual cell on a side reaches half a cell beyond it. */
void pd_find_finest_widths(const posdiv_mesh *mesh, double *widths) {
  for (int d = 0; d < 3; ++d)
    widths[d] = mesh->spacing[d];
  for (int axis = 0; axis < mesh->dimension; ++axis) {
    double least[3] = {INFINITY, INFINITY, INFINITY};
    if (pd_axis_is_plain(mesh, axis))
      continue;
    for (int half = -1; half <= 2 * mesh->cells[axis] + 1; ++half) {
      const pd_factors here = pd_reflected_factors_at(mesh, axis, 0.5 * half);
      for (int d = 0; d < 3; ++d)
        least[d] = fmin(least[d], here.length[d]);
    }
    for (int d = 0; d < 3; ++d)
      widths[d] *= least[d];
  }
}

/* One cell along one axis, and a Gauss rule on each of its halves, the lower first. */
typedef struct {
  pd_metric_builder builder;
  int order;
  double own[2][POINTS][MODES];
  double donor[2][POINTS][MODES];
  double donor_slope[2][POINTS][MODES];
  double at_centre[MODES];
  double node[MODES]; /* of the products */
  double node_weight[MODES];
  pd_factors factors[2][POINTS];
  pd_factors ends[2];
  pd_factors middle;
} halves;

static double point_of(const halves *cell, int side, int i) {
  return (2 * side - 1) * cell->builder.point[i];
}

static void start_halves(const posdiv_mesh *mesh, int degree, halves *cell) {
  pd_start_metric_builder(mesh, degree, &cell->builder);
  cell->order = degree + 1;
  pd_legendre(degree, 0, cell->at_centre, NULL);
  pd_gauss(degree + 1, cell->node, cell->node_weight);
  for (int side = 0; side < 2; ++side)
    for (int i = 0; i < POINTS; ++i) {
      const double x = point_of(cell, side, i);
      pd_legendre(degree, x, cell->own[side][i], NULL);
      pd_legendre(degree, x - (2 * side - 1), cell->donor[side][i], cell->donor_slope[side][i]);
    }
}

static void place_halves(double centre, halves *cell) {
  cell->middle = pd_factors_in(&cell->builder, centre, 0);
  for (int side = 0; side < 2; ++side) {
    cell->ends[side] = pd_factors_in(&cell->builder, centre, 2 * side - 1);
    for (int i = 0; i < POINTS; ++i)
      cell->factors[side][i] = pd_factors_in(&cell->builder, centre, point_of(cell, side, i));
  }
}

static double weight_for(const halves *cell, int kind, const pd_factors *at) {
  const int dimension = cell->builder.mesh->dimension;
  if (kind < PD_CROSS_FLUX)
    return kind == PD_CROSS_VOLUME ? at->volume
           : kind == PD_CROSS_BEND ? at->bend
                                   : at->area[cell->builder.axis];
  if (kind < pd_torque_crossing(dimension, 0))
    return at->area[kind - PD_CROSS_FLUX];
  if (kind < pd_torque_crossing(dimension, dimension))
    return at->area[kind - pd_torque_crossing(dimension, 0)] * at->radius;
  return at->length[dimension == 2 ? 2 : (kind - pd_torque_crossing(3, 3)) / PD_CROSSINGS];
}

/* Mode m of the weight times a function on one half. */
static double moment_of(const halves *cell, int kind, int side, int m,
                        const double (*function)[MODES], int l) {
  double sum = 0;
  for (int i = 0; i < POINTS; ++i)
    sum += cell->builder.weight[i] * weight_for(cell, kind, &cell->factors[side][i]) *
           cell->own[side][i][m] * function[i][l];
  return (m + 0.5) * sum;
}

static double sign_at(int direction, int mode) {
  return mode % 2 == 0 ? 1 : direction;
}

/* A gradient has the weight outside the derivative, and a jump at the centre. A divergence is its
 * adjoint. That follows by parts from the projection, as the field's constraint needs. */
static double crossing_entry(const halves *cell, int kind, int side, int m, int l) {
  const pd_metric_builder *const job = &cell->builder;
  const pd_crossing form = pd_crossing_form(job->mesh->dimension, job->axis, kind);
  const int direction = 2 * side - 1;
  const double per_half = 2 / job->mesh->spacing[job->axis];
  if (form == PD_PROJECTION)
    return moment_of(cell, kind, side, m, cell->donor[side], l);
  if (form == PD_CENTRE)
    return m > 0 ? 0 : 0.5 * weight_for(cell, kind, cell->ends) * cell->at_centre[l];
  if (kind == PD_CROSS_GRADIENT)
    return per_half * (moment_of(cell, kind, side, m, cell->donor_slope[side], l) +
                       (m + 0.5) * direction * weight_for(cell, kind, &cell->middle) *
                           cell->at_centre[m] * sign_at(-direction, l));
  double by_parts = direction * sign_at(direction, m) * weight_for(cell, kind, cell->ends + side) *
                    cell->at_centre[l];
  for (int j = m - 1; j >= 0; j -= 2)
    by_parts -= 2 * moment_of(cell, kind, side, j, cell->donor[side], l);
  return per_half * (m + 0.5) * by_parts;
}

/* The volume at a node would be 0 on an axis. The mean under its Lagrange polynomial, squared, is
 * not, and is the same where the volume is linear. */
static double volume_around(const halves *cell, int j) {
  double sum = 0;
  for (int i = 0; i < 2 * POINTS; ++i) {
    const double x = point_of(cell, i / POINTS, i % POINTS);
    double lagrange = 1;
    for (int n = 0; n < cell->order; ++n)
      if (n != j)
        lagrange *= (x - cell->node[n]) / (cell->node[j] - cell->node[n]);
    sum += cell->builder.weight[i % POINTS] * cell->factors[i / POINTS][i % POINTS].volume *
           lagrange * lagrange;
  }
  return sum / (2 * cell->node_weight[j]);
}

static double *list_solver(int order, double (*masses)[MODES], double *next) {
  pd_factorise_masses(order, masses);
  for (int i = 0; i < order * order; ++i)
    *next++ = masses[i / order][i % order];
  return next;
}

static void describe_cell(const halves *cell, double *next) {
  const int order = cell->order;
  for (int kind = 0; kind < PD_CROSSING_KINDS(cell->builder.mesh->dimension); ++kind)
    for (int i = 0; i < 2 * order * order; ++i)
      *next++ = crossing_entry(cell, kind, i / (order * order), i / order % order, i % order);
  double whole[MODES][MODES] = {{0}};
  double at_nodes[MODES][MODES] = {{0}};
  double volume[MODES] = {0};
  for (int i = 0; i < 2 * order * order; ++i)
    whole[i / order % order][i % order] +=
        moment_of(cell, PD_CROSS_VOLUME, i / (order * order), i / order % order,
                  cell->own[i / (order * order)], i % order);
  for (int j = 0; j < order; ++j) {
    double basis[MODES];
    pd_legendre(order - 1, cell->node[j], basis, NULL);
    volume[j] = volume_around(cell, j);
    for (int m = 0; m < order; ++m)
      for (int l = 0; l < order; ++l)
        at_nodes[m][l] += (2 * m + 1) * cell->node_weight[j] * volume[j] * basis[m] * basis[l];
  }
  next = list_solver(order, at_nodes, list_solver(order, whole, next));
  for (int j = 0; j < order; ++j)
    next[j] = volume[j];
}

/* Slots beyond the last face repeat it, and so do all those of a plain axis. */
static void describe_axis(halves *cell, pd_grid grid, ptrdiff_t slot_step, ptrdiff_t entry_step,
                          double *table) {
  const posdiv_mesh *const mesh = cell->builder.mesh;
  const int axis = cell->builder.axis;
  const int last = pd_axis_is_plain(mesh, axis) ? 0 : mesh->cells[axis] + 1 + (grid == PD_DUAL);
  double entries[MOST_ENTRIES] = {0};
  for (int slot = 0; slot < pd_metric_slots(mesh, axis); ++slot) {
    if (slot <= last) {
      place_halves(pd_centre_of(&cell->builder, grid, slot), cell);
      describe_cell(cell, entries);
    }
    for (int i = 0; i < pd_crossing_entries(mesh->dimension, cell->order); ++i)
      table[slot * slot_step + i * entry_step] = entries[i];
  }
}

posdiv_status pd_build_mapped_crossings(const posdiv_mesh *mesh, int degree, pd_buffer *buffer,
                                        pd_mapped_crossings *made) {
  const int last = mesh->dimension - 1;
  const ptrdiff_t entries = pd_crossing_entries(mesh->dimension, degree + 1);
  /* An odd number of cache lines keeps the rows out of each other's way. */
  const ptrdiff_t pitch = 8 * (ptrdiff_t)((pd_metric_slots(mesh, last) / 8 + 1) | 1);
  ptrdiff_t slots = pitch;
  for (int d = 0; d < last; ++d)
    slots += pd_metric_slots(mesh, d);
  PD_TRY(pd_buffer_reserve(buffer, 2 * (size_t)(slots * entries) * sizeof(double), "diffusion"));
  double *next = buffer->data;
  halves cell;
  start_halves(mesh, degree, &cell);
  made->pitch = pitch;
  for (int i = 0; i < 2 * mesh->dimension; ++i) {
    const int d = cell.builder.axis = i / 2;
    made->cells[i % 2][d] = next;
    describe_axis(&cell, (pd_grid)(i % 2), d == last ? 1 : entries, d == last ? pitch : 1, next);
    next += entries * (d == last ? pitch : pd_metric_slots(mesh, d));
  }
  return POSDIV_OK;
}
