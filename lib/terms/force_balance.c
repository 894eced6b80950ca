/* Along a line through each cell and each axis, the total pressure must rise by the integral of
 * gravity and magnetic tension. That holds across a jump in density, and finds one in pressure. */
#include "terms/force_balance.h"

#include "core/error.h"
#include "mesh/geometry.h"
#include "mesh/rotation.h"
#include "numerics/quadrature.h"
#include "state/samples.h"
#include "terms/stated_gas.h"

#include <math.h>

/* A line has its two ends, then its Gauss points. */
enum { GAUSS = 5, LINE = 2 + GAUSS, LINES = PD_INQUIRY_POINTS / LINE };

/* An integral that misses is taken again in halves, this deep and in so many pieces at most. */
enum { DEEPEST = 40, MOST_PIECES = 2000 };

/* A line stops this share of a cell short of an axis, and so the differences do not reach that. */
static const double OFF_AXIS = 0.125;

/* The relative round-off of a pressure, and of a tension for each cell of the mesh's width. */
static const double PRESSURE_NOISE = 1e-13;
static const double TENSION_NOISE = 1e-11;

typedef struct {
  int slot[3];
  double centre[3];
  double ends[2]; /* along the axis */
  double cell_width[3];
} line;

typedef struct {
  double pushed[3]; /* by gravity and tension, along the line */
  double rise;      /* of the total pressure */
  double size;      /* of all the terms */
  double noise;
} line_sums;

typedef struct {
  pd_inquiry at;
  const pd_sources *sources;
  int axis;
  double node[GAUSS];
  double weight[GAUSS];
  double gravity[3 * PD_INQUIRY_POINTS];
} inquiry;

/* A periodic axis ends where it begins, so that a pressure which does not is found. */
static void place_points(inquiry *job, size_t count, const line *lines) {
  const posdiv_mesh *const mesh = job->at.part->mesh;
  const int axis = job->axis;
  job->at.count = count * LINE;
  for (size_t i = 0; i < job->at.count; ++i) {
    const line *const at = lines + i / LINE;
    const size_t j = i % LINE;
    double x = j < 2 ? at->ends[j]
                     : at->ends[0] + 0.5 * (1 + job->node[j - 2]) * (at->ends[1] - at->ends[0]);
    if (j == 1 && x == mesh->upper[axis] && pd_mesh_repeats(mesh, axis))
      x = mesh->lower[axis];
    for (int d = 0; d < 3; ++d) {
      job->at.points[(size_t)d * job->at.count + i] = d == axis ? x : at->centre[d];
      job->at.cell_width[(size_t)d * job->at.count + i] = at->cell_width[d];
    }
  }
}

static double true_length(const inquiry *job, const line *along) {
  return (along->ends[1] - along->ends[0]) *
         pd_unit_length(job->at.part->mesh, job->axis, along->centre, 1);
}

static double length_of(const double *vector, size_t stride) {
  return hypot(vector[0], hypot(vector[stride], vector[2 * stride]));
}

static line_sums sum_line(const inquiry *job, size_t first, double length) {
  const size_t count = job->at.count;
  const double *const gas = job->at.gas + first;
  line_sums sums = {.size = 0};
  for (size_t j = 0; j < GAUSS; ++j) {
    const size_t i = first + 2 + j;
    const double weight = job->weight[j] * length;
    for (size_t c = 0; c < 3; ++c)
      sums.pushed[c] +=
          weight * (job->at.gas[i] * job->gravity[c * count + i] + job->at.tension[c * count + i]);
    sums.size += weight * (job->at.gas[i] * length_of(job->gravity + i, count) +
                           length_of(job->at.tension + i, count));
  }
  const double *const pressure = gas + PD_ENERGY * count;
  const double magnetic[2] = {0.5 * pow(length_of(gas + PD_FIELD * count, count), 2),
                              0.5 * pow(length_of(gas + PD_FIELD * count + 1, count), 2)};
  const double cells = job->at.part->mesh->cells[job->axis];
  sums.rise = (pressure[1] - pressure[0]) + (magnetic[1] - magnetic[0]);
  /* Where the forces happen to vanish, the field's size over the domain sets the scale. */
  sums.size += fabs(pressure[1] - pressure[0]) + fabs(magnetic[1] - magnetic[0]) +
               (magnetic[0] + magnetic[1]) / cells;
  sums.noise = PRESSURE_NOISE * (pressure[0] + pressure[1]) +
               TENSION_NOISE * cells * (magnetic[0] + magnetic[1]);
  return sums;
}

static posdiv_status sum_lines(inquiry *job, size_t count, const line *lines, line_sums *sums) {
  const int dimension = job->at.part->mesh->dimension;
  place_points(job, count, lines);
  PD_TRY(pd_ask_stated_gas(&job->at, job->at.points, job->at.gas));
  PD_TRY(
      pd_check_primitives(dimension, job->at.count, job->at.points, job->at.gas, "equilibrium's"));
  for (size_t i = 0; i < 3 * job->at.count; ++i)
    PD_REQUIRE(job->at.gas[PD_MOMENTUM * job->at.count + i] == 0,
               "the equilibrium has a velocity of %g at %s; it must be at rest",
               job->at.gas[PD_MOMENTUM * job->at.count + i],
               pd_point_label(dimension, job->at.points + i % job->at.count, job->at.count).text);
  PD_TRY(pd_find_tension(&job->at));
  if (job->sources->gravity != NULL)
    PD_TRY(pd_ask_gravity(&(pd_source_batch){.sources = job->sources,
                                             .gas = &job->at.part->gas,
                                             .dimension = dimension,
                                             .count = job->at.count,
                                             .points = job->at.points},
                          0, job->gravity));
  for (size_t l = 0; l < count; ++l)
    sums[l] = sum_line(job, l * LINE, true_length(job, lines + l));
  return POSDIV_OK;
}

static double allowance(const inquiry *job, const line_sums *sums) {
  return job->at.stated->tolerance * sums->size + sums->noise;
}

/* The component that does not balance, or -1. Those along other axes have lines of their own. */
static int unbalanced(const inquiry *job, const line_sums *sums) {
  for (int c = 0; c < 3; ++c)
    if ((c == job->axis || c >= job->at.part->mesh->dimension) &&
        !(fabs(sums->pushed[c] - (c == job->axis ? sums->rise : 0)) <= allowance(job, sums)))
      return c;
  return -1;
}

/* Halves the pieces of a line for as long as that matters. A jump in density can hide between a
 * piece's end and its first node, so pieces that hold most of the mismatch are halved too. */
static posdiv_status refine(inquiry *job, const line *whole, line_sums *total) {
  line pieces[DEEPEST + 1] = {*whole};
  line_sums coarse[DEEPEST + 1] = {*total};
  const double negligible = 0.01 * allowance(job, total);
  const double shortest = ldexp(whole->ends[1] - whole->ends[0], 1 - DEEPEST);
  for (int top = 0, done = 0; top >= 0 && done < MOST_PIECES; ++done) {
    line halves[2] = {pieces[top], pieces[top]};
    line_sums fine[2];
    halves[0].ends[1] = halves[1].ends[0] = 0.5 * (pieces[top].ends[0] + pieces[top].ends[1]);
    PD_TRY(sum_lines(job, 2, halves, fine));
    double change = 0;
    for (int c = 0; c < 3; ++c) {
      const double gain = fine[0].pushed[c] + fine[1].pushed[c] - coarse[top].pushed[c];
      total->pushed[c] += gain;
      change += fabs(gain);
    }
    const double missed[2] = {fabs(fine[0].pushed[job->axis] - fine[0].rise),
                              fabs(fine[1].pushed[job->axis] - fine[1].rise)};
    --top;
    for (int h = 0; h < 2 && top < DEEPEST && halves[0].ends[1] - halves[0].ends[0] > shortest;
         ++h) {
      if (change <= negligible && missed[h] <= negligible + 2 * missed[1 - h])
        continue;
      pieces[++top] = halves[h];
      coarse[top] = fine[h];
    }
  }
  return POSDIV_OK;
}

static posdiv_status check_lines(inquiry *job, size_t count, const line *lines) {
  line_sums sums[LINES];
  PD_TRY(sum_lines(job, count, lines, sums));
  for (size_t l = 0; l < count; ++l) {
    if (unbalanced(job, sums + l) >= 0)
      PD_TRY(refine(job, lines + l, sums + l));
    const int c = unbalanced(job, sums + l);
    if (c < 0)
      continue;
    const double rise = c == job->axis ? sums[l].rise : 0;
    const double length = true_length(job, lines + l);
    const bool wraps = c == job->axis && pd_mesh_repeats(job->at.part->mesh, c) &&
                       lines[l].ends[1] == job->at.part->mesh->upper[c];
    return PD_FAIL(POSDIV_ERROR_ARGUMENT,
                   "this is not an equilibrium: along %c in %s the total pressure has the gradient "
                   "%.7g, but gravity and tension pull with %.7g; they differ by %.2g of the "
                   "forces, and the tolerance is %g%s",
                   "xyz"[c], pd_cell_label(&job->at.part->layout, PD_PRIMAL, lines[l].slot).text,
                   rise / length, sums[l].pushed[c] / length,
                   fabs(sums[l].pushed[c] - rise) / sums[l].size, job->at.stated->tolerance,
                   wraps ? ". That axis is periodic; does it need walls?" : "");
  }
  return POSDIV_OK;
}

static line line_through(const inquiry *job, const int *slot) {
  const pd_layout *const layout = &job->at.part->layout;
  const posdiv_mesh *const mesh = layout->mesh;
  const int axis = job->axis;
  line found = {.slot = {slot[0], slot[1], slot[2]}};
  for (int d = 0; d < pd_dimension(layout); ++d) {
    const int cell = layout->first[d] + slot[d] - 1;
    found.centre[d] = pd_mesh_coordinate(mesh, d, cell, 0);
    found.cell_width[d] =
        pd_mesh_coordinate(mesh, d, cell, 0.5) - pd_mesh_coordinate(mesh, d, cell, -0.5);
  }
  for (int end = 0; end < 2; ++end) {
    const int face = layout->first[axis] + slot[axis] - 1 + end;
    found.ends[end] = face == 0                   ? mesh->lower[axis]
                      : face == mesh->cells[axis] ? mesh->upper[axis]
                                                  : pd_mesh_coordinate(mesh, axis, face, -0.5);
    if (face == end * mesh->cells[axis] && mesh->side[axis][end].boundary == POSDIV_AXIS)
      found.ends[end] += (1 - 2 * end) * OFF_AXIS * found.cell_width[axis];
  }
  return found;
}

static posdiv_status check_part(inquiry *job) {
  const pd_box cells = pd_cell_box(&job->at.part->layout, PD_PRIMAL);
  line lines[LINES];
  size_t count = 0;
  PD_FOR_BOX (cells, slot) {
    lines[count++] = line_through(job, slot);
    if (count == LINES)
      PD_TRY(check_lines(job, count, lines));
    count %= LINES;
  }
  return count > 0 ? check_lines(job, count, lines) : POSDIV_OK;
}

posdiv_status pd_check_force_balance(const pd_stated_equilibrium *stated, const pd_sources *sources,
                                     const posdiv_state *model) {
  const posdiv_mesh *const mesh = model->mesh;
  inquiry *const job = pd_allocate(1, sizeof *job, "the check of an equilibrium");
  if (job == NULL)
    return pd_comm_agree(&mesh->comm, POSDIV_ERROR_MEMORY);
  job->at.stated = stated;
  job->sources = sources;
  pd_gauss(GAUSS, job->node, job->weight);
  posdiv_status status = POSDIV_OK;
  for (int i = 0; i < mesh->block_count * mesh->dimension && status == POSDIV_OK; ++i) {
    job->at.part = pd_part(model, i / mesh->dimension);
    job->axis = i % mesh->dimension;
    status = check_part(job);
  }
  pd_free(job);
  return pd_comm_agree(&mesh->comm, status);
}
