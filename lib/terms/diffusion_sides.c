#include "terms/diffusion_sides.h"

#include "block/halo.h"
#include "mesh/rotation.h"
#include "numerics/overlap.h"
#include "state/halos.h"
#include "state/ranges.h"
#include "state/samples.h"

#include <math.h>
#include <string.h>

/* A side of a block that lies on one of the mesh's. */
typedef struct {
  const pd_diffusing *work;
  const posdiv_state *part;
  int block;
  double *values;
  int axis;
  int side;
  const pd_side *kind;
} edge;

typedef enum { OPEN, CLOSED, SHEARING } side_class;

static side_class class_of(const pd_side *kind) {
  if (kind->boundary == POSDIV_SHEARING)
    return SHEARING;
  return kind->boundary == POSDIV_OUTFLOW || kind->inflow != NULL ? OPEN : CLOSED;
}

static int upper_ghost(const edge *where, int d) {
  return where->part->layout.cells[d] + 1 + (where->work->grid == PD_DUAL);
}

/* With the ghosts of all other axes. */
static pd_box ghosts_of(const edge *where) {
  pd_box box = {{0, 0, 0}, {1, 1, 1}};
  for (int d = 0; d < where->part->layout.dimension; ++d)
    box.end[d] = upper_ghost(where, d) + 1;
  box.begin[where->axis] = where->side * upper_ghost(where, where->axis);
  box.end[where->axis] = box.begin[where->axis] + 1;
  return box;
}

static bool in_corner(const edge *where, const int *slot) {
  const pd_layout *const layout = &where->part->layout;
  for (int d = 0; d < pd_dimension(layout); ++d)
    if (d != where->axis && ((slot[d] == 0 && layout->at_boundary[d][0]) ||
                             (slot[d] == upper_ghost(where, d) && layout->at_boundary[d][1])))
      return true;
  return false;
}

static double *values_at(const edge *where, const int *slot, int step) {
  const pd_layout *const layout = &where->part->layout;
  const ptrdiff_t offset = pd_offset_beside(layout, slot, where->axis, step);
  const ptrdiff_t lane = offset % layout->lanes;
  return where->values + (offset - lane) / layout->size * pd_values_size(where->work) + lane;
}

/* The primitive variable behind the density, which is value 0, and each later one. */
static int variable_of(const pd_process *process, int value) {
  if (value == 0)
    return PD_DENSITY;
  if (pd_moves_vector(process))
    return (process->kind == PD_VISCOUS ? PD_MOMENTUM : PD_FIELD) + value - 1;
  if (process->kind == PD_MIXING)
    return PD_VARIABLES + process->scalar;
  return value == 1 ? PD_ENERGY : PD_FIELD + value - 2;
}

/* An outflow mirrors every value upright, so none has a gradient across it. On a mapped mesh the
 * weights have no such symmetry, and that image would let ripples grow. There the ghost has the
 * last cell's mean along the normal. */
static void mirror(const edge *where, const int *slot, posdiv_boundary boundary, int first_value,
                   int end_value) {
  const pd_layout *const layout = &where->part->layout;
  const ptrdiff_t lanes = layout->lanes;
  const int modes = pd_mode_count(layout->dimension, layout->degree);
  const bool flat = boundary == POSDIV_OUTFLOW && pd_mesh_mapped(layout->mesh);
  const int depth = where->work->grid == PD_DUAL && !flat ? 2 : 1;
  double *const ghost = values_at(where, slot, 0);
  const double *const image = values_at(where, slot, where->side == 0 ? depth : -depth);
  if (first_value == 0) {
    ghost[PD_LEAST_DENSITY * lanes] = image[PD_LEAST_DENSITY * lanes];
    ghost[PD_INFLOW_MARK * lanes] = 0;
  }
  for (int value = first_value; value < end_value; ++value) {
    const int variable = variable_of(&where->work->process, value);
    const int sign = boundary == POSDIV_OUTFLOW
                         ? 1
                         : pd_reflection_sign(layout->mesh, boundary, where->axis, variable);
    for (int m = 0; m < modes; ++m) {
      const ptrdiff_t c = (PD_FIRST_MODE + value * modes + m) * lanes;
      const int across = layout->coefficient[m].degree[where->axis];
      ghost[c] = flat && across > 0 ? 0 : (across % 2 == 0 ? sign : -sign) * image[c];
    }
  }
}

static posdiv_status ask(const edge *where, size_t count, pd_samples *samples) {
  memset(samples->values, 0, (size_t)where->part->layout.variables * count * sizeof(double));
  for (size_t i = 0; i < count; ++i)
    samples->active[i] = 1;
  const int code = where->kind->inflow(where->kind->context, where->work->time, count,
                                       samples->points, samples->values, samples->active);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the inflow callback of side %s returned %d",
                   pd_side_name(where->axis, where->side), code);
  pd_impose_isothermal(&where->part->gas, count, samples->values,
                       samples->values + PD_ENERGY * count);
  return POSDIV_OK;
}

/* Over the first cell beyond the side, on either grid. No samples are taken unless it is active. */
static posdiv_status sample_inflow(const edge *where, const int *slot, pd_samples *samples,
                                   bool *active) {
  const posdiv_mesh *const mesh = where->part->mesh;
  const size_t count = (size_t)samples->sampling.count;
  pd_image image = pd_image_of(&where->part->layout, where->work->grid, slot, where->axis);
  image.cell[where->axis] = where->side == 0 ? -1 : mesh->cells[where->axis];
  memset(samples->points, 0, 3 * sizeof(double));
  for (int d = 0; d < mesh->dimension; ++d)
    samples->points[d] = d == where->axis ? pd_mesh_coordinate(mesh, d, image.cell[d], 0)
                                          : pd_image_coordinate(mesh, &image, d, 0);
  PD_TRY(ask(where, 1, samples));
  *active = samples->active[0] != 0;
  if (!*active)
    return POSDIV_OK;
  pd_samples_place(mesh, &image, where->axis, samples);
  PD_TRY(ask(where, count, samples));
  pd_image_reflect(mesh, &image, samples->sampling.line, count, 1, samples->values);
  if (pd_check_primitives(mesh->dimension, count, samples->points, samples->values, "inflow") !=
      POSDIV_OK)
    return POSDIV_ERROR_CALLBACK;
  return POSDIV_OK;
}

/* The dual ghost lies half a cell further out than the samples, whose polynomial it continues. */
static void store_value(const edge *where, const pd_overlap *shift, const double *modes,
                        double *stored) {
  const pd_layout *const layout = &where->part->layout;
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz) {
    const int m = pd_along(where->axis, mx, my, mz);
    const int highest = where->work->grid == PD_DUAL ? layout->degree - (mx + my + mz - m) : m;
    *stored = modes[pd_mode_index(layout->dimension, layout->degree, mx, my, mz)];
    for (int l = m + 1; l <= highest; ++l)
      *stored +=
          shift->weight[m][l] *
          modes[pd_mode_index_with(layout->dimension, layout->degree, where->axis, l, mx, my, mz)];
    stored += layout->lanes;
  }
}

static posdiv_status impose_inflow(const edge *where, const int *slot, const pd_overlap *shift,
                                   pd_samples *samples, pd_report *report) {
  const pd_layout *const layout = &where->part->layout;
  const pd_process *const process = &where->work->process;
  const size_t count = (size_t)samples->sampling.count;
  const ptrdiff_t lanes = layout->lanes;
  bool active = false;
  PD_TRY(sample_inflow(where, slot, samples, &active));
  if (!active)
    return POSDIV_OK;
  if (process->kind == PD_MIXING)
    PD_TRY(pd_widen_range(where->part, process->scalar, count,
                          samples->values + (size_t)variable_of(process, 1) * count, "inflow's"));
  double *const ghost = values_at(where, slot, 0);
  double *const temperature = samples->values + PD_ENERGY * count;
  ghost[PD_INFLOW_MARK * lanes] = 1;
  ghost[PD_LEAST_DENSITY * lanes] = INFINITY;
  for (size_t i = 0; i < count; ++i) {
    temperature[i] /= samples->values[i];
    report->min_pressure = fmin(report->min_pressure, temperature[i]);
    ghost[PD_LEAST_DENSITY * lanes] = fmin(ghost[PD_LEAST_DENSITY * lanes], samples->values[i]);
  }
  for (int value = 0; value <= pd_value_count(process); ++value) {
    const int variable = variable_of(process, value);
    const int first = PD_FIRST_MODE + value * pd_mode_count(layout->dimension, layout->degree);
    double modes[PD_MAX_MODES];
    pd_sampling_project(&samples->sampling, samples->values + (size_t)variable * count, modes);
    store_value(where, shift, modes, ghost + first * lanes);
    if (variable == PD_FIELD + where->axis) /* an inflow does not impose it */
      mirror(where, slot, POSDIV_OUTFLOW, value, value + 1);
  }
  return POSDIV_OK;
}

static posdiv_status fill_values(const edge *where, pd_report *report) {
  const pd_box ghosts = ghosts_of(where);
  PD_FOR_BOX (ghosts, slot)
    mirror(where, slot, where->kind->boundary, 0, 1 + pd_value_count(&where->work->process));
  if (where->kind->inflow == NULL)
    return POSDIV_OK;
  const int degree = where->part->layout.degree;
  const double centre = where->side == 0 ? -1 : 1;
  pd_samples *samples = NULL;
  pd_overlap shift;
  PD_TRY(pd_samples_borrow(where->part, &samples));
  pd_overlap_build(degree, (pd_interval){-1, 1}, degree, (pd_interval){centre - 1, centre + 1},
                   &shift);
  PD_FOR_BOX (ghosts, slot)
    if (!in_corner(where, slot))
      PD_TRY(impose_inflow(where, slot, &shift, samples, report));
  return POSDIV_OK;
}

static posdiv_status free_shares(const edge *where, pd_report *report) {
  (void)report;
  const posdiv_state *const shares = pd_part(where->work->room->shares, where->block);
  const pd_layout *const layout = &shares->layout;
  const pd_box ghosts = ghosts_of(where);
  PD_FOR_BOX (ghosts, slot) {
    if (where->kind->boundary != POSDIV_OUTFLOW && where->kind->boundary != POSDIV_SHEARING &&
        values_at(where, slot, 0)[(ptrdiff_t)PD_INFLOW_MARK * layout->lanes] == 0)
      continue;
    *pd_state_at(shares, PD_PRIMAL, slot, PD_GIVING) = 1;
    *pd_state_at(shares, PD_PRIMAL, slot, pd_fluid_at(layout->dimension, 0, PD_TAKING)) = 1;
  }
  return POSDIV_OK;
}

static void visit_sides(const pd_diffusing *work, side_class wanted,
                        posdiv_status (*visit)(const edge *where, pd_report *report),
                        pd_report *report) {
  posdiv_mesh *const mesh = work->state->mesh;
  edge where = {.work = work, .values = work->room->values.data};
  for (; where.block < mesh->block_count; ++where.block) {
    where.part = pd_part(work->state, where.block);
    for (int i = 0; i < 2 * mesh->dimension; ++i) {
      where.axis = i / 2;
      where.side = i % 2;
      where.kind = &mesh->side[where.axis][where.side];
      if (!where.part->layout.at_boundary[where.axis][where.side] || class_of(where.kind) != wanted)
        continue;
      pd_comm_defer(&mesh->comm, visit(&where, report));
    }
    where.values += pd_slot_doubles(&where.part->layout) * (size_t)pd_values_size(work);
  }
}

static bool has_open_side(const posdiv_mesh *mesh) {
  for (int i = 0; i < 2 * mesh->dimension; ++i)
    if (class_of(&mesh->side[i / 2][i % 2]) == OPEN)
      return true;
  return false;
}

/* Closed sides come again, for their corners with open ones. That rounds otherwise, so all ranks do
 * it, whatever sides they have. */
void pd_fill_diffusion_sides(const pd_diffusing *work, pd_report *report) {
  if (!has_open_side(work->state->mesh))
    return;
  visit_sides(work, OPEN, fill_values, report);
  visit_sides(work, CLOSED, fill_values, report);
}

void pd_fill_share_ghosts(const pd_diffusing *work) {
  pd_fill_halos(work->room->shares, work->grid);
  /* The cells beyond a side that slides do not line up with these, and guard themselves. */
  if (pd_mesh_has_rings(work->state->mesh))
    visit_sides(work, SHEARING, free_shares, NULL);
  visit_sides(work, OPEN, free_shares, NULL);
}
