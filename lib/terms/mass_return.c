#include "terms/mass_return.h"

#include "block/metric.h"
#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/timers.h"
#include "state/halos.h"
#include "state/launch.h"

#include <math.h>
#include <stdatomic.h>

/* A cell may get back this share of its mass. It is near the equilibrium when it does, so it stays
 * positive if its neighbours withhold all of that. */
static const double MOST_RETURNED = 0.5;

/* A change of density that the flows explain to this share is theirs. */
static const double ROUND_OFF = 1e-11;

/* A block has the flow through the lower faces of each slot of its face box, as a mass over the
 * volume of a cell of the plain mesh. */
static size_t flow_count(const pd_layout *layout) {
  const pd_box faces = pd_face_box(layout, PD_PRIMAL);
  return pd_box_count(&faces) * (size_t)layout->dimension;
}

static size_t flow_index(const pd_layout *layout, const pd_box *faces, const int *slot, int axis,
                         int side) {
  const int beyond[3] = {slot[0] + side * (axis == 0), slot[1] + side * (axis == 1),
                         slot[2] + side * (axis == 2)};
  return pd_box_index(faces, beyond) * (size_t)layout->dimension + (size_t)axis;
}

/* Bit d of a quadrant is set for the upper half along axis d. On a mapped mesh the weight is over
 * the node's share of the volume. */
static double weight_in_quadrant(const pd_job *job, int line, int node, int quadrant) {
  double weight = 1;
  for (int d = pd_dimension(job->layout) - 1; d >= 0; --d, node /= line) {
    const int j = (node % line - line / 2) * ((quadrant >> d & 1) == 1 ? 1 : -1);
    weight *= j < 0 ? 0 : pd_mesh_mapped(job->mesh) ? 1 + (j > 0) : job->rule->weight[j];
  }
  return weight;
}

/* Puts each quadrant's limited mass, over an equal share of the cell's volume, in its first
 * coefficients. */
static posdiv_status measure_quadrants(const pd_job *job, const pd_node_batch *batch,
                                       pd_report *report) {
  (void)report;
  const ptrdiff_t lanes = job->layout->lanes;
  int nodes = 1;
  for (int d = 0; d < job->layout->dimension; ++d)
    nodes *= batch->line;
  for (int q = 0; q < 1 << pd_dimension(job->layout); ++q) {
    for (int n = 0; n < nodes; ++n) {
      const double weight = weight_in_quadrant(job, batch->line, n, q);
      for (int lane = batch->first_lane; lane < batch->end_lane; ++lane)
        batch->sum[q * lanes + lane] =
            (n == 0 ? 0 : batch->sum[q * lanes + lane]) +
            weight * (batch->shares == NULL ? 1 : batch->shares[n * lanes + lane]) *
                batch->conserved[n * lanes + lane];
    }
  }
  return POSDIV_OK;
}

static bool is_outside(const pd_layout *layout, int axis, int slot) {
  return (slot == 0 && layout->at_boundary[axis][0]) ||
         (slot > layout->cells[axis] && layout->at_boundary[axis][1]);
}

/* How much less a dual cell has in a quadrant than the primal cell there. A quadrant outside the
 * domain counts as its mirror image. */
static double lack_in(const posdiv_state *quadrants, const int *dual, int quadrant) {
  const pd_layout *const layout = &quadrants->layout;
  int primal[3] = {0};
  for (int d = 0; d < pd_dimension(layout); ++d) {
    if (is_outside(layout, d, dual[d] - 1 + (quadrant >> d & 1)))
      quadrant ^= 1 << d;
    primal[d] = dual[d] - 1 + (quadrant >> d & 1);
  }
  return pd_cell_size(layout, PD_PRIMAL, primal) *
             *pd_state_at(quadrants, PD_PRIMAL, primal, quadrant ^ ((1 << layout->dimension) - 1)) -
         pd_cell_size(layout, PD_DUAL, dual) * *pd_state_at(quadrants, PD_DUAL, dual, quadrant);
}

/* A dual cell's lacks sum to 0. They are evened out along one axis after another. */
static void add_flows(const posdiv_state *quadrants, const int *dual, double *flows) {
  const pd_layout *const layout = &quadrants->layout;
  const pd_box faces = pd_face_box(layout, PD_PRIMAL);
  const int dimension = pd_dimension(layout);
  const int count = 1 << dimension;
  double lack[8] = {0};
  for (int q = 0; q < count; ++q)
    lack[q] = lack_in(quadrants, dual, q) / count;
  for (int d = 0; d < dimension; ++d) {
    for (int q = 0; q < count; ++q) {
      if ((q >> d & 1) == 0)
        continue;
      const double flow = 0.5 * (lack[q] - lack[q ^ 1 << d]);
      int above[3] = {0};
      bool held = true;
      lack[q] = lack[q ^ 1 << d] += flow;
      for (int e = 0; e < dimension; ++e) {
        above[e] = dual[e] - 1 + (q >> e & 1);
        held = held && above[e] > 0;
      }
      if (held)
        flows[flow_index(layout, &faces, above, d, 0)] += flow;
    }
  }
}

static posdiv_status fill_flows(const posdiv_state *rest, const posdiv_state *quadrants,
                                double *flows) {
  const pd_layout *const layout = &rest->layout;
  const pd_box duals = pd_cell_box(layout, PD_DUAL);
  const pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  const pd_box faces = pd_face_box(layout, PD_PRIMAL);
  PD_FOR_BOX (duals, slot)
    add_flows(quadrants, slot, flows);
  PD_FOR_BOX (cells, slot) {
    double returned = 0;
    for (int d = 0; d < layout->dimension; ++d)
      returned += fmax(flows[flow_index(layout, &faces, slot, d, 0)], 0) +
                  fmax(-flows[flow_index(layout, &faces, slot, d, 1)], 0);
    PD_REQUIRE(returned <= MOST_RETURNED * pd_cell_size(layout, PD_PRIMAL, slot) *
                               *pd_state_at(rest, PD_PRIMAL, slot, 0),
               "the equilibrium's density is too steep for the mesh around %s; use more cells",
               pd_cell_label(layout, PD_PRIMAL, slot).text);
  }
  return POSDIV_OK;
}

posdiv_status pd_mass_return_create(const posdiv_state *rest, posdiv_state *scratch,
                                    double **flows) {
  const posdiv_mesh *const mesh = rest->mesh;
  pd_node_rule rule;
  pd_node_rule_build_radau(pd_half_nodes(mesh, rest->layout.degree), rest->layout.degree, &rule);
  pd_report report = pd_empty_report();
  for (int grid = 0; grid < 2; ++grid) {
    const pd_job job = {
        .rule = &rule, .grid = (pd_grid)grid, .positivity = true, .at_nodes = measure_quadrants};
    pd_run(&(pd_work){.kernel = PD_KERNEL_KICK, .job = job, .input = rest, .output = scratch},
           &report);
  }
  pd_fill_halos(scratch, PD_PRIMAL);
  size_t count = 1;
  for (int b = 0; b < mesh->block_count; ++b)
    count += flow_count(&pd_part(rest, b)->layout);
  double *next = *flows = pd_allocate(count, sizeof **flows, "an equilibrium");
  posdiv_status status = next == NULL ? POSDIV_ERROR_MEMORY : report.status;
  for (int b = 0; b < mesh->block_count && status == POSDIV_OK; ++b) {
    status = fill_flows(pd_part(rest, b), pd_part(scratch, b), next);
    next += flow_count(&pd_part(rest, b)->layout);
  }
  return pd_comm_agree(&mesh->comm, status);
}

typedef struct {
  pd_departures cells;
  pd_box inside;
  pd_box faces;
  const posdiv_state *notes; /* each primal cell's nearness, and in the next places its fractions */
  const double *flows;       /* NULL where there are none */
  double weight;
  atomic_bool *unexplained;
} balancing;

static void take_notes(const void *context, const int *slot) {
  const balancing *const job = context;
  const pd_departure at = pd_departure_at(&job->cells, slot);
  *pd_state_at(job->notes, PD_PRIMAL, slot, 0) = pd_nearness(&at);
  for (int s = 0; s < at.layout->scalars; ++s)
    *pd_state_at(job->notes, PD_PRIMAL, slot, 1 + s) =
        *pd_state_at(job->cells.state, PD_PRIMAL, slot,
                     pd_fluid_at(at.layout->dimension, at.layout->degree, PD_VARIABLES + s)) /
        at.cell[0];
}

/* The cell has had its own nearness's share of each flow, at its own fractions. It is due the
 * lesser share of the two cells, at the fractions upstream. Returns the whole flow's gain. */
static double settle_flows(const balancing *job, const pd_departure *at, const int *slot) {
  const pd_layout *const layout = at->layout;
  const ptrdiff_t lanes = layout->lanes;
  const double *const own = pd_state_at(job->notes, PD_PRIMAL, slot, 0);
  const double weight = job->weight / pd_cell_size(layout, PD_PRIMAL, slot);
  double gains[6] = {0};
  double whole = 0;
  double withheld = 0;
  const double *beside[6] = {NULL};
  for (int i = 0; i < 2 * pd_dimension(layout); ++i) {
    const int step = 2 * (i % 2) - 1;
    if (is_outside(layout, i / 2, slot[i / 2] + step))
      continue;
    beside[i] = job->notes->data[PD_PRIMAL] + pd_offset_beside(layout, slot, i / 2, step);
    const double gain =
        -step * weight * job->flows[flow_index(layout, &job->faces, slot, i / 2, i % 2)];
    gains[i] = (*beside[i] < *own ? *beside[i] : *own) * gain;
    withheld += *own * gain - gains[i];
    whole += gain;
  }
  if (withheld != 0)
    pd_add_mass(layout, -withheld, at->cell);
  for (int s = 0; s < layout->scalars; ++s)
    for (int i = 0; i < 6; ++i)
      if (beside[i] != NULL && gains[i] > 0)
        at->cell[pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + s) * lanes] +=
            gains[i] * (beside[i][(1 + s) * lanes] - own[(1 + s) * lanes]);
  return whole;
}

static bool at_open_side(const balancing *job, const int *slot) {
  const pd_layout *const layout = &job->cells.state->layout;
  for (int i = 0; i < 2 * pd_dimension(layout); ++i) {
    const pd_side *const side = &layout->mesh->side[i / 2][i % 2];
    if (slot[i / 2] == (i % 2 == 0 ? 1 : job->inside.end[i / 2] - 1) &&
        layout->at_boundary[i / 2][i % 2] &&
        (side->boundary == POSDIV_OUTFLOW ||
         (side->inflow != NULL && pd_mesh_mapped(layout->mesh))))
      return true;
  }
  return false;
}

static void balance_slot(const void *context, const int *slot) {
  const balancing *const job = context;
  const pd_departure at = pd_departure_at(&job->cells, slot);
  if (slot[0] < job->inside.end[0] && slot[1] < job->inside.end[1] &&
      slot[2] < job->inside.end[2]) {
    pd_balance_gas(&at, job->flows == NULL ? pd_nearness(&at)
                                           : *pd_state_at(job->notes, PD_PRIMAL, slot, 0));
    const double returned = job->flows == NULL ? 0 : settle_flows(job, &at, slot);
    if (fabs(at.scale * (at.moved[0] - at.rest[0]) + returned) >
            ROUND_OFF * (at.rest[0] + fabs(at.moved[0])) &&
        !at_open_side(job, slot))
      atomic_store(job->unexplained, true);
  }
  pd_balance_field(&at);
}

static balancing job_for(const pd_departures *cells, const posdiv_state *notes, int block) {
  const pd_layout *const layout = &pd_part(cells->state, block)->layout;
  return (balancing){.cells = pd_departures_of_part(cells, block),
                     .inside = pd_cell_box(layout, cells->grid),
                     .faces = pd_face_box(layout, cells->grid),
                     .notes = pd_part(notes, block)};
}

posdiv_status pd_balance_grid(const pd_departures *cells, const double *flows, double weight,
                              const posdiv_state *scratch) {
  posdiv_mesh *const mesh = scratch->mesh;
  const bool flowing = cells->grid == PD_PRIMAL && weight > 0;
  atomic_bool unexplained = false;
  double start = pd_clock();
  for (int b = 0; b < mesh->block_count && flowing; ++b) {
    const balancing job = job_for(cells, scratch, b);
    pd_visit_slots(&job.notes->layout, &job.inside, take_notes, &job);
  }
  pd_charge(mesh, POSDIV_TIMER_SOURCES, start);
  if (flowing)
    pd_fill_halos(scratch, PD_PRIMAL);
  start = pd_clock();
  for (int b = 0; b < mesh->block_count; ++b) {
    balancing job = job_for(cells, scratch, b);
    job.flows = flowing ? flows : NULL;
    job.weight = weight;
    job.unexplained = &unexplained;
    pd_visit_slots(&job.notes->layout, &job.faces, balance_slot, &job);
    flows += flow_count(&job.notes->layout);
  }
  pd_charge(mesh, POSDIV_TIMER_SOURCES, start);
  return pd_comm_agree(&mesh->comm,
                       atomic_load(&unexplained)
                           ? PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                                     "an equilibrium this steep for its mesh needs the positivity "
                                     "limiter and the default cad, radau; or use more cells")
                           : POSDIV_OK);
}
