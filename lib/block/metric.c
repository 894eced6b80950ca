#include "block/metric.h"

#include "block/metric_targets.h"
#include "block/unfolding.h"
#include "core/error.h"
#include "numerics/quadrature.h"

#include <math.h>
#include <stdlib.h>

enum { POINTS = PD_METRIC_POINTS, MODES = PD_MAPPED_MODES };

/* Waves that converge on an axis need a step as short as this much narrower a cell would. */
static double axis_narrowing(int degree) {
  return degree == 1 ? 1.4 : degree == 2 ? 1.2 : 1;
}

typedef pd_metric_builder builder;

/* In a dual cell on a reflecting side the inner half stands for both, and the momentum along phi
 * has the parity of the radius. */
static void describe_levers(const builder *job, pd_cell_metric *cell) {
  const int last = 2 * pd_centre_node(job);
  const double parity = cell->radius[0] * cell->radius[last] < 0 ? -1 : 1;
  double given[PD_MAPPED_LINE];
  for (int i = 0; i <= last; ++i)
    given[i] = (cell->to_angular[0][i] + cell->to_angular[1][i]) * cell->volume[i] / cell->size;
  for (int i = 0; i <= last; ++i)
    cell->lever[i] = cell->inwards == 0 ? given[i] : given[i] + parity * given[last - i];
}

static void describe_means(const builder *job, pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  for (int j = -middle; j <= middle; ++j) {
    const int inner = cell->inwards == 0 ? j : (int)cell->inwards * abs(j);
    cell->share[middle + j] =
        job->rule.weight[abs(j)] / (j == 0 ? 1 : 2) * cell->volume[middle + inner];
    cell->size += cell->share[middle + j];
  }
  double length[3] = {0};
  for (int j = -middle; j <= middle; ++j) {
    const int inner = cell->inwards == 0 ? j : (int)cell->inwards * abs(j);
    cell->share[middle + j] /= cell->size;
    for (int c = 0; c < 3; ++c)
      length[c] += cell->share[middle + j] * cell->length[c][middle + inner];
  }
  for (int c = 0; c < 3; ++c)
    cell->per_length[c] = 1 / length[c];
  describe_levers(job, cell);
  /* Mirrored pairs give a symmetric cell exact zeros. */
  for (int m = 0; m <= job->degree; ++m) {
    for (int j = 0; j <= middle; ++j) {
      const double half = j == 0 ? 0.5 : 1;
      const double upper = half * pd_mode_at_node(job, cell, m, j) * cell->share[middle + j];
      const double lower = half * pd_mode_at_node(job, cell, m, -j) * cell->share[middle - j];
      cell->mode_mean[m] += upper + lower;
      cell->mode_lever[m] += half * (pd_mode_at_node(job, cell, m, j) * cell->lever[middle + j] +
                                     pd_mode_at_node(job, cell, m, -j) * cell->lever[middle - j]);
    }
  }
}

static void describe_areas(const builder *job, double centre, pd_cell_metric *cell) {
  for (int i = 0; i < POINTS; ++i) {
    const pd_factors sides[2] = {pd_factors_in(job, centre, job->point[i]),
                                 pd_factors_in(job, centre, -job->point[i])};
    double basis[MODES];
    pd_legendre(job->degree, job->point[i], basis, NULL);
    for (int c = 0; c < 3; ++c)
      for (int m = 0; m <= job->degree; ++m)
        for (int l = 0; l <= job->degree; ++l)
          cell->solver[PD_BY_AREA + c][m][l] +=
              (m + 0.5) * job->weight[i] * basis[m] * basis[l] *
              (sides[0].area[c] + ((m + l) % 2 == 0 ? 1 : -1) * sides[1].area[c]);
  }
  for (int c = 0; c < 3; ++c)
    pd_factorise_masses(job->degree + 1, cell->solver[PD_BY_AREA + c]);
}

/* Without round-off, a plain axis keeps what is uniform along it so. */
static void make_exact(pd_cell_metric *cell) {
  for (int m = 0; m < MODES; ++m) {
    cell->mode_mean[m] = cell->mode_lever[m] = m == 0;
    for (int c = 0; c < 3; ++c)
      cell->area_mode[c][m] = m == 0;
    for (int i = 0; i < (PD_BY_AREA + 3) * MODES; ++i)
      cell->solver[i / MODES][m][i % MODES] = i % MODES == m;
  }
}

static pd_cell_metric describe_donor(const builder *job, pd_grid grid, int slot) {
  const int cells = job->mesh->cells[job->axis];
  const double centre = pd_centre_of(job, grid, slot);
  pd_cell_metric cell = {.size = 0};
  if ((centre == 0 || centre == cells) && pd_side_reflects(job->mesh, job->axis, centre > 0))
    cell.inwards = centre == 0 ? 1 : -1;
  cell.kinked = pd_axis_is_plain(job->mesh, job->axis) ? 0 : cell.inwards;
  pd_describe_nodes(job, centre, &cell);
  describe_means(job, &cell);
  describe_areas(job, centre, &cell);
  if (cell.inwards != 0 && job->mesh->side[job->axis][centre > 0].boundary == POSDIV_AXIS)
    cell.per_length[job->axis == 1] *= axis_narrowing(job->degree);
  return cell;
}

/* Slots that nothing uses repeat a neighbour. */
static void describe_axis(const builder *job, pd_cell_metric *const *tables) {
  const int cells = job->mesh->cells[job->axis];
  for (int i = 0; i < 2 * pd_metric_slots(job->mesh, job->axis); ++i) {
    const pd_grid grid = (pd_grid)(i % 2);
    const int slot = i / 2;
    const bool open = slot == 0 ? job->mesh->side[job->axis][0].boundary == POSDIV_OUTFLOW
                                : job->mesh->side[job->axis][1].boundary == POSDIV_OUTFLOW;
    const int last = cells + 1 + (grid == PD_DUAL && !open);
    tables[grid][slot] = describe_donor(job, grid,
                                        slot > last                            ? last
                                        : slot == 0 && grid == PD_DUAL && open ? 1
                                                                               : slot);
  }
  for (int slot = 1; slot <= cells + 1; ++slot) {
    pd_describe_target(job, tables[PD_PRIMAL] + slot - 1, tables[PD_PRIMAL] + slot,
                       tables[PD_DUAL] + slot);
    if (slot <= cells)
      pd_describe_target(job, tables[PD_DUAL] + slot, tables[PD_DUAL] + slot + 1,
                         tables[PD_PRIMAL] + slot);
  }
  for (int i = 0; i < 2 * pd_metric_slots(job->mesh, job->axis); ++i)
    if (pd_axis_is_plain(job->mesh, job->axis))
      make_exact(tables[i % 2] + i / 2);
  for (int slot = 1; slot <= cells + 1; ++slot)
    for (int side = 0; side < 2; ++side) {
      pd_describe_gifts(job, tables[PD_DUAL] + slot, side, tables[PD_PRIMAL] + slot - side);
      if (slot <= cells)
        pd_describe_gifts(job, tables[PD_PRIMAL] + slot, side, tables[PD_DUAL] + slot + 1 - side);
    }
}

/* The last axis, for the lanes of the kernels. */
typedef struct {
  const posdiv_mesh *mesh;
  int degree;
  int lanes;
} striping;

static int entry_count(const striping *job, bool of_neighbour) {
  const int line = 2 * pd_half_nodes(job->mesh, job->degree) - 1;
  return of_neighbour ? (int)(offsetof(pd_cell_metric, inwards) / sizeof(double))
                      : (int)(offsetof(pd_cell_metric, gift) / sizeof(double)) +
                            pd_gift_at(job->degree, line, 1 + job->mesh->dimension, 0, 0, 0);
}

static bool is_wanted(const striping *job, bool of_neighbour, int remainder) {
  const posdiv_mesh *const mesh = job->mesh;
  for (int b = 0; b < mesh->block_count; ++b) {
    const int apart =
        (mesh->blocks[b].first[mesh->dimension - 1] + job->lanes - remainder) % job->lanes;
    if (of_neighbour ? apart == 1 || apart == job->lanes - 1 : apart == 0)
      return true;
  }
  return false;
}

static int strip_count(const striping *job) {
  return pd_metric_slots(job->mesh, job->mesh->dimension - 1) / job->lanes + 2;
}

/* Slots beyond the ends repeat those. */
static void fill_strips(const striping *job, const pd_cell_metric *cells, int entries,
                        int remainder, double *next) {
  const int last = pd_metric_slots(job->mesh, job->mesh->dimension - 1) - 1;
  for (int strip = 0; strip < strip_count(job); ++strip)
    for (int entry = 0; entry < entries; ++entry)
      for (int lane = 0; lane < job->lanes; ++lane) {
        const int slot = (strip - 1) * job->lanes + remainder + lane;
        *next++ = ((const double *)(cells + (slot < 0 ? 0 : slot < last ? slot : last)))[entry];
      }
}

/* Returns how many doubles they take, and only that if `made` is NULL. */
static size_t make_strips(const striping *job, pd_metric *made, double *room) {
  size_t used = 0;
  for (int i = 0; i < 4 * job->lanes; ++i) {
    const bool of_neighbour = i / 2 % 2 == 1;
    const int entries = entry_count(job, of_neighbour);
    if (!is_wanted(job, of_neighbour, i / 4))
      continue;
    if (made != NULL) {
      made->entries[of_neighbour] = entries;
      made->strips[i % 2][of_neighbour][i / 4] = room + used;
      fill_strips(job, made->cells[i % 2][job->mesh->dimension - 1], entries, i / 4, room + used);
    }
    used += (size_t)strip_count(job) * (size_t)entries * (size_t)job->lanes;
  }
  return used;
}

posdiv_status pd_metric_prepare(posdiv_mesh *mesh, int degree) {
  if (!pd_mesh_mapped(mesh) || mesh->metric[degree - 1] != NULL)
    return POSDIV_OK;
  const int last = mesh->dimension - 1;
  const striping strips = {mesh, degree, pd_isa_lanes(mesh->isa)};
  const size_t doubles = make_strips(&strips, NULL, NULL);
  size_t slots = 0;
  for (int d = 0; d <= last; ++d)
    slots += 2 * (size_t)pd_metric_slots(mesh, d);
  pd_metric *const made =
      pd_allocate(1, sizeof *made + doubles * sizeof(double) + slots * sizeof(pd_cell_metric),
                  "a mesh's geometry");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  pd_cell_metric *next = (pd_cell_metric *)(made->room + doubles);
  builder job;
  pd_start_metric_builder(mesh, degree, &job);
  for (job.axis = 0; job.axis <= last; ++job.axis) {
    pd_cell_metric *const tables[2] = {next, next + pd_metric_slots(mesh, job.axis)};
    describe_axis(&job, tables);
    made->cells[PD_PRIMAL][job.axis] = tables[PD_PRIMAL];
    made->cells[PD_DUAL][job.axis] = tables[PD_DUAL];
    next = tables[PD_DUAL] + pd_metric_slots(mesh, job.axis);
  }
  (void)make_strips(&strips, made, made->room);
  pd_describe_unfolding(mesh, &job.rule, degree, made);
  mesh->metric[degree - 1] = made;
  return POSDIV_OK;
}

double pd_cell_size(const pd_layout *layout, pd_grid grid, const int *slot) {
  double size = 1;
  for (int d = 0; d < pd_dimension(layout) && pd_mesh_mapped(layout->mesh); ++d)
    size *= pd_metric_at(layout, grid, d, slot[d])->size;
  return size;
}

/* One axis's factor of a mean area. */
static double area_along(const pd_layout *layout, const int *slot, int d, int axis) {
  return 1 / pd_metric_at(layout, PD_PRIMAL, d, slot[d])->solver[PD_BY_AREA + axis][0][0];
}

double pd_cell_area(const pd_layout *layout, const int *slot, int axis) {
  double area = 1;
  for (int d = 0; d < pd_dimension(layout) && pd_mesh_mapped(layout->mesh); ++d)
    area *= area_along(layout, slot, d, axis);
  return area;
}

double pd_face_area(const pd_layout *layout, const int *slot, int axis) {
  double area = 1;
  for (int d = 0; d < pd_dimension(layout) && pd_mesh_mapped(layout->mesh); ++d)
    area *= d == axis ? pd_factors_at(layout->mesh, d, layout->first[d] + slot[d] - 1).area[d]
                      : area_along(layout, slot, d, axis);
  return area;
}

double pd_cell_width(const pd_layout *layout, const int *slot, int axis) {
  double width = layout->mesh->spacing[axis];
  for (int d = 0; d < pd_dimension(layout) && pd_mesh_mapped(layout->mesh); ++d)
    width /= pd_metric_at(layout, PD_PRIMAL, d, slot[d])->per_length[axis];
  return width;
}
