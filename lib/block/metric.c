#include "block/metric.h"

#include "block/metric_nodes.h"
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

/* What a stage gives to mode m of a target from lines of fluxes in the donors below and above. */
static double transfer_flux(const builder *job, int m, const double *below, const double *above) {
  const int middle = pd_centre_node(job);
  const pd_node_weights *const weights = job->rule.flux + m;
  double sums[2] = {0, 0};
  for (int j = 0; j <= middle; ++j) {
    const double inner = j == 0 ? weights->even[0] : weights->even[j] + weights->odd[j];
    const double outer = j == 0 ? 0 : weights->even[j] - weights->odd[j];
    sums[0] += inner * below[middle + j] + outer * below[middle - j];
    sums[1] += inner * above[middle - j] + outer * above[middle + j];
  }
  return m % 2 == 1 ? sums[0] + sums[1] : sums[0] - sums[1];
}

/* Adds what a donor on one side gives to column l of the target's mass matrix. Mode l of the target
 * is a sum of the donor's modes, as the shift by half a cell has it. */
static void add_to_masses(const builder *job, const pd_cell_metric *donor, int side, int l,
                          pd_cell_metric *cell) {
  const int middle = pd_centre_node(job);
  double line[PD_MAPPED_LINE] = {0};
  for (int n = 0; n <= l; ++n)
    for (int j = -middle; j <= middle; ++j)
      line[middle + j] += job->half_shift[n][l] * (side == 1 || (n + l) % 2 == 0 ? 1 : -1) *
                          pd_mode_at_node(job, donor, n, j) * donor->volume[middle + j];
  for (int m = 0; m <= job->degree; ++m)
    cell->solver[PD_BY_VOLUME][m][l] += pd_give_to_target(job, donor, 1 - side, m, line);
}

/* Everything comes from the donors' own nodes, so that a polynomial is found again exactly. */
static void describe_target(const builder *job, const pd_cell_metric *below,
                            const pd_cell_metric *above, pd_cell_metric *cell) {
  const int axis = job->axis;
  const int bent =
      pd_bends(job->mesh->coordinates, axis, 1) + pd_bends(job->mesh->coordinates, axis, 2);
  for (int m = 0; m <= job->degree; ++m) {
    add_to_masses(job, below, 0, m, cell);
    add_to_masses(job, above, 1, m, cell);
    for (int c = 0; c < 3; ++c)
      cell->area_mode[c][m] = pd_give_to_target(job, below, 1, m, below->area[c]) +
                              pd_give_to_target(job, above, 0, m, above->area[c]);
    if (bent > 0)
      cell->at_rest[m] =
          bent * (pd_give_to_target(job, below, 1, m, below->bend) +
                  pd_give_to_target(job, above, 0, m, above->bend)) +
          transfer_flux(job, m, below->area[axis], above->area[axis]) / job->mesh->spacing[axis];
  }
  pd_factorise_masses(job->degree + 1, cell->solver[PD_BY_VOLUME]);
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
    describe_target(job, tables[PD_PRIMAL] + slot - 1, tables[PD_PRIMAL] + slot,
                    tables[PD_DUAL] + slot);
    if (slot <= cells)
      describe_target(job, tables[PD_DUAL] + slot, tables[PD_DUAL] + slot + 1,
                      tables[PD_PRIMAL] + slot);
  }
  for (int i = 0; i < 2 * pd_metric_slots(job->mesh, job->axis); ++i)
    if (pd_axis_is_plain(job->mesh, job->axis))
      make_exact(tables[i % 2] + i / 2);
}

enum { ENTRIES = sizeof(pd_cell_metric) / sizeof(double) };

/* One slot before the first is readable, for the lane below a block's first. */
static const double *transpose(const pd_cell_metric *cells, int count, ptrdiff_t pitch,
                               double *lanes) {
  for (int slot = -1; slot < count; ++slot)
    for (ptrdiff_t entry = 0; entry < ENTRIES; ++entry)
      lanes[entry * pitch + slot + 1] = ((const double *)(cells + (slot < 0 ? 0 : slot)))[entry];
  return lanes + 1;
}

posdiv_status pd_metric_prepare(posdiv_mesh *mesh, int degree) {
  if (!pd_mesh_mapped(mesh) || mesh->metric[degree - 1] != NULL)
    return POSDIV_OK;
  const int last = mesh->dimension - 1;
  /* An odd number of cache lines keeps the rows out of each other's way. */
  const ptrdiff_t pitch = 8 * (ptrdiff_t)((pd_metric_slots(mesh, last) / 8 + 1) | 1);
  size_t slots = 2 * (size_t)pitch;
  for (int d = 0; d <= last; ++d)
    slots += 2 * (size_t)pd_metric_slots(mesh, d);
  pd_metric *const made =
      pd_allocate(1, sizeof *made + slots * sizeof(pd_cell_metric), "a mesh's geometry");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  pd_cell_metric *next = (pd_cell_metric *)(made + 1);
  builder job;
  pd_start_metric_builder(mesh, degree, &job);
  for (job.axis = 0; job.axis <= last; ++job.axis) {
    pd_cell_metric *const tables[2] = {next, next + pd_metric_slots(mesh, job.axis)};
    describe_axis(&job, tables);
    made->cells[PD_PRIMAL][job.axis] = tables[PD_PRIMAL];
    made->cells[PD_DUAL][job.axis] = tables[PD_DUAL];
    next = tables[PD_DUAL] + pd_metric_slots(mesh, job.axis);
  }
  made->pitch = pitch;
  for (int grid = 0; grid < 2; ++grid)
    made->lanes[grid] = transpose(made->cells[grid][last], pd_metric_slots(mesh, last), pitch,
                                  (double *)(next + grid * pitch));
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
