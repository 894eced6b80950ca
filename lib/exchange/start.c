#include "exchange/start.h"

#include "block/metric.h"
#include "boundary/ghosts.h"
#include "boundary/shearing_field.h"
#include "core/error.h"
#include "kernels/launch.h"
#include "state/divergence.h"
#include "state/halos.h"
#include "state/totals.h"

#include <math.h>

void pd_unify_faces(posdiv_state *draft) {
  pd_fill_halos(draft, PD_PRIMAL);
}

/* The reflection needs a normal field of exactly 0, so round-off on the wall is dropped. */
static posdiv_status check_wall(const posdiv_state *draft, int axis, int side, double field) {
  const pd_layout *const layout = &draft->layout;
  const int first = pd_face_at(layout->dimension, layout->degree, axis);
  const bool on_axis = draft->mesh->side[axis][side].boundary == POSDIV_AXIS;
  pd_box faces = pd_cell_box(layout, PD_PRIMAL);
  faces.begin[axis] = side == 0 ? 1 : faces.end[axis];
  faces.end[axis] = faces.begin[axis] + 1;
  PD_FOR_BOX (faces, slot) {
    for (int m = 0; m < pd_mode_count(layout->dimension - 1, layout->degree); ++m) {
      double *const moment = pd_state_at(draft, PD_PRIMAL, slot, first + m);
      int cell[3] = {slot[0], slot[1], slot[2]};
      cell[axis] -= side;
      const double tolerance = PD_FIELD_TOLERANCE * field * pd_cell_area(layout, cell, axis);
      PD_REQUIRE(on_axis || fabs(*moment) <= tolerance,
                 "the field crosses the wall %s, with %g at %s; a wall needs a normal field of 0, "
                 "and a mirror lets one through",
                 pd_side_name(axis, side), *moment,
                 pd_cell_label(&draft->layout, PD_PRIMAL, cell).text);
      PD_REQUIRE(fabs(*moment) <= tolerance,
                 "the field leaves side %s, which is an axis, at %s; no flux can start there",
                 pd_side_name(axis, side), pd_cell_label(&draft->layout, PD_PRIMAL, cell).text);
      *moment = 0;
    }
  }
  return POSDIV_OK;
}

static posdiv_status check_field(const posdiv_state *draft, const pd_divergence *found) {
  const posdiv_mesh *const mesh = draft->mesh;
  if (pd_is_divergent_here(found))
    return PD_FAIL(POSDIV_ERROR_DIVERGENCE,
                   "the field is not solenoidal: |div B| dx is %.3g of max |B| in %s. A component "
                   "that varies along its own direction must come from a vector potential, and a "
                   "periodic mesh needs a periodic field",
                   found->error / found->field,
                   pd_cell_label(found->layout, PD_PRIMAL, found->slot).text);
  for (int b = 0; b < mesh->block_count; ++b)
    for (int i = 0; i < 2 * mesh->dimension; ++i)
      if ((mesh->side[i / 2][i % 2].boundary == POSDIV_WALL ||
           mesh->side[i / 2][i % 2].boundary == POSDIV_AXIS) &&
          pd_part(draft, b)->layout.at_boundary[i / 2][i % 2])
        PD_TRY(check_wall(pd_part(draft, b), i / 2, i % 2, found->field));
  return POSDIV_OK;
}

/* A stage of no length with theta = 1 is the projection. It keeps the field divergence-free and,
 * but for the outer halves of cells on an outflow, the totals equal. It needs no data from outside
 * the domain, but a mapped mesh takes those of its inflows, without which it starts at second
 * order. */
posdiv_status pd_project_onto_dual(posdiv_state *draft, double *added_energy) {
  pd_node_rule rule;
  pd_node_rule_build_radau(pd_half_nodes(draft->mesh, draft->layout.degree), draft->layout.degree,
                           &rule);
  pd_report report = pd_empty_report();
  pd_inspect(PD_KERNEL_SURVEY, draft, PD_PRIMAL, &report);
  PD_TRY(pd_report_status(draft->mesh, &report));
  const pd_job job = {.rule = &rule, .grid = PD_DUAL, .weight = 1, .theta = 1, .positivity = true};
  pd_fill_ghosts(draft, &(pd_ghost_plan){.inflows = pd_mesh_mapped(draft->mesh)}, &report);
  pd_run(&(pd_work){.kernel = PD_KERNEL_STAGE, .job = job, .input = draft, .output = draft},
         &report);
  *added_energy = report.unpaid_energy * pd_mesh_cell_volume(draft->mesh);
  PD_TRY(pd_comm_sum(&draft->mesh->comm, 1, added_energy));
  return pd_report_status(draft->mesh, &report);
}

posdiv_status pd_start_with_totals(posdiv_state *draft, const pd_totals *totals,
                                   posdiv_state *state) {
  pd_divergence found;
  PD_TRY(pd_measure_divergence(draft, PD_PRIMAL, &found));
  PD_TRY(pd_comm_agree(&draft->mesh->comm, check_field(draft, &found)));
  PD_TRY(pd_check_shearing_field(draft, found.field));
  double excess = totals == NULL ? 0 : pd_balance_energy(draft, PD_PRIMAL, totals->energy);
  double added = 0;
  PD_TRY(pd_project_onto_dual(draft, &added));
  if (totals != NULL && totals->has_dual)
    excess += pd_balance_dual(draft, totals->dual);
  else if (totals != NULL && added > 0)
    excess += pd_balance_energy(draft, PD_DUAL, totals->energy);
  for (int d = 0; d < pd_dimension(&draft->layout); ++d)
    excess *= draft->mesh->upper[d] - draft->mesh->lower[d];
  excess *= pd_absent_angle(draft->mesh);
  PD_TRY(pd_state_renew_energy(draft));
  draft->record = (pd_record){.min_density = INFINITY,
                              .min_pressure = INFINITY,
                              .initial_mass = pd_total(draft, PD_DENSITY),
                              .initial_energy = pd_total(draft, PD_ENERGY),
                              .limiter_energy = pd_is_isothermal(&draft->gas) ? 0 : 0.5 * excess,
                              .boldness = 1};
  PD_TRY(pd_state_take_stock(draft));
  draft->filled = true;
  pd_state_swap(draft, state);
  return POSDIV_OK;
}

posdiv_status pd_start_from_primal(posdiv_state *draft, posdiv_state *state) {
  return pd_start_with_totals(draft, NULL, state);
}
