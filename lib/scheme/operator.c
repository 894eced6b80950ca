#include "scheme/operator.h"

#include "boundary/ghosts.h"
#include "boundary/inflow.h"
#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/geometry.h"
#include "mesh/rotation.h"
#include "scheme/equilibrium.h"
#include "scheme/limiter.h"
#include "scheme/split_terms.h"
#include "terms/source_nodes.h"

#include <math.h>
#include <string.h>

posdiv_status posdiv_operator_create(posdiv_mesh *mesh, int degree, posdiv_operator **cdg) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(cdg);
  PD_TRY(pd_mesh_settle(mesh));
  posdiv_operator *const made = pd_allocate(1, sizeof *made, "an operator");
  posdiv_status status = made == NULL ? POSDIV_ERROR_MEMORY : pd_check_degree(mesh, degree);
  status = pd_comm_agree(&mesh->comm, status);
  if (status != POSDIV_OK || made == NULL) {
    pd_free(made);
    return status;
  }
  pd_mesh_attach(mesh);
  *made = (posdiv_operator){.references = 1, .mesh = mesh, .degree = degree};
  pd_node_rule_build_radau(pd_half_nodes(mesh, degree), degree, &made->radau);
  made->rule = made->radau;
  made->sources = (pd_sources){.frame = mesh->rotation.omega != 0 ? mesh : NULL,
                               .comoving = pd_mesh_shearing(mesh, 0) ? mesh : NULL,
                               .fed = made->fed};
  *cdg = made;
  return POSDIV_OK;
}

static void destroy_decomposition(pd_decomposition *decomposition) {
  if (decomposition != NULL && decomposition->family != NULL)
    pd_cad_family_destroy(decomposition->family);
  pd_free(decomposition);
}

void posdiv_operator_destroy(posdiv_operator **cdg) {
  if (cdg == NULL || *cdg == NULL)
    return;
  if (--(*cdg)->references == 0) {
    destroy_decomposition((*cdg)->decomposition);
    pd_equilibrium_destroy((*cdg)->equilibrium);
    pd_release_split_terms(*cdg);
    posdiv_state_destroy(&(*cdg)->spare);
    posdiv_mesh_destroy(&(*cdg)->mesh);
    pd_free(*cdg);
  }
  *cdg = NULL;
}

posdiv_status posdiv_operator_set_cad(posdiv_operator *cdg, posdiv_cad cad) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE((int)cad >= POSDIV_CAD_RADAU && (int)cad <= POSDIV_CAD_ZHANG_SHU,
             "cad %d is not a posdiv_cad", (int)cad);
  if (cad != POSDIV_CAD_RADAU && cdg->mesh->scalars > 0)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "passive scalars need the default cad, radau");
  pd_decomposition *decomposition = NULL;
  if (cad != POSDIV_CAD_RADAU) {
    PD_TRY(pd_mesh_refuse_mapped(cdg->mesh, "a cad other than radau"));
    decomposition = pd_allocate(1, sizeof *decomposition, "a cell average decomposition");
    const posdiv_status status =
        decomposition == NULL
            ? POSDIV_ERROR_MEMORY
            : pd_cad_family_create(cad, cdg->mesh->dimension, cdg->degree, &decomposition->family);
    if (status != POSDIV_OK) {
      pd_free(decomposition);
      return status;
    }
  }
  destroy_decomposition(cdg->decomposition);
  cdg->decomposition = decomposition;
  cdg->rule = cdg->radau;
  if (decomposition != NULL)
    pd_node_rule_build(PD_RULE_GAUSS, cdg->degree, &cdg->rule);
  return POSDIV_OK;
}

posdiv_status posdiv_operator_set_gravity(posdiv_operator *cdg, posdiv_field_fn acceleration,
                                          void *context) {
  PD_REQUIRE_POINTER(cdg);
  PD_REQUIRE(cdg->equilibrium == NULL,
             "the operator's equilibrium rests on its gravity; remove that first");
  cdg->sources.gravity = acceleration;
  cdg->sources.gravity_context = context;
  return POSDIV_OK;
}

posdiv_status posdiv_operator_set_source(posdiv_operator *cdg, posdiv_source_fn source,
                                         void *context) {
  PD_REQUIRE_POINTER(cdg);
  cdg->sources.source = source;
  cdg->sources.source_context = context;
  return POSDIV_OK;
}

posdiv_status pd_operator_require_state(const posdiv_operator *cdg, const posdiv_state *state,
                                        const char *caller) {
  PD_TRY(pd_state_require_filled(state, caller));
  PD_REQUIRE(cdg->equilibrium == NULL || pd_same_gas(&cdg->equilibrium->rest->gas, &state->gas),
             "%s: the state has another gas than the operator's equilibrium", caller);
  return pd_state_require_shape(state, cdg->mesh, cdg->degree, caller);
}

posdiv_status pd_check_theta(double theta) {
  PD_REQUIRE(theta > 0 && theta <= 1, "theta is %g; it must lie in (0, 1]", theta);
  return POSDIV_OK;
}

posdiv_status pd_check_length(double length) {
  PD_REQUIRE(length >= 0 && isfinite(length),
             "the length is %g; it must be finite and not negative", length);
  return POSDIV_OK;
}

posdiv_status pd_operator_need_spare(posdiv_operator *cdg, const posdiv_state *model) {
  return cdg->spare != NULL ? POSDIV_OK : pd_state_create_like(model, &cdg->spare);
}

static posdiv_status signal_speeds(const posdiv_state *state, double *speed) {
  pd_report report = pd_empty_report();
  if (!state->surveyed)
    PD_TRY(pd_state_survey(state, &report));
  memcpy(speed, state->surveyed ? state->speed : report.speed, sizeof report.speed);
  if (pd_mesh_has_inflow(state->mesh)) {
    PD_TRY(pd_comm_agree(&state->mesh->comm, pd_inflow_raise_speeds(state, speed)));
    PD_TRY(pd_comm_max(&state->mesh->comm, PD_SPEEDS, speed));
  }
  return POSDIV_OK;
}

static double rate_of(const posdiv_mesh *mesh, const double *speed) {
  double rate = 0;
  for (int d = 0; d < mesh->dimension; ++d)
    rate += speed[d] / mesh->spacing[d];
  return rate;
}

posdiv_status pd_operator_prepare(posdiv_operator *cdg, const posdiv_state *state,
                                  pd_rates *rates) {
  const posdiv_mesh *const mesh = cdg->mesh;
  double speed[PD_SPEEDS];
  PD_TRY(signal_speeds(state, speed));
  const double found = rate_of(mesh, speed);
  if (!(found > 0 && isfinite(found)))
    return PD_FAIL(POSDIV_ERROR_TIME_STEP, "at time %g the signal speeds are (%g, %g, %g)",
                   state->time, speed[0], speed[1], speed[2]);
  pd_decomposition *const decomposition = cdg->decomposition;
  if (decomposition != NULL) {
    double share[3] = {0};
    for (int d = 0; d < mesh->dimension; ++d)
      share[d] = speed[d] / mesh->spacing[d] / found;
    PD_TRY(pd_cad_build(decomposition->family, share, &decomposition->cad));
    pd_check_points_build(mesh->dimension, cdg->degree, &decomposition->cad,
                          &decomposition->points);
  }
  *rates = (pd_rates){found, speed[PD_CROSSING_RATE]};
  return POSDIV_OK;
}

static pd_work work_for(const posdiv_operator *cdg, pd_kernel_name kernel,
                        const posdiv_state *state, pd_grid grid) {
  return (pd_work){
      .kernel = kernel,
      .job = {.rule = &cdg->rule,
              .points = cdg->decomposition == NULL ? NULL : &cdg->decomposition->points,
              .grid = grid,
              .time = state->time},
      .input = state};
}

static pd_ghost_plan ghost_plan(const posdiv_operator *cdg, const pd_stage *stage,
                                const pd_work *meanwhile) {
  const pd_equilibrium *const equilibrium = cdg->equilibrium;
  return (pd_ghost_plan){.inflows = true,
                         .sources = stage->first ? &cdg->sources : NULL,
                         .time = stage->source_time,
                         .meanwhile = meanwhile,
                         .rest = equilibrium == NULL ? NULL : equilibrium->rest,
                         .inflowing = equilibrium == NULL ? NULL : equilibrium->inflowing};
}

posdiv_status pd_operator_theorem_tau(const posdiv_operator *cdg, const pd_stage *stage,
                                      double *tau) {
  PD_TRY(pd_mesh_refuse_mapped(cdg->mesh, "the theorem's step"));
  const posdiv_state *const state = stage->input;
  const pd_ghost_plan ghosts = ghost_plan(cdg, stage, NULL);
  posdiv_mesh *const mesh = cdg->mesh;
  pd_report report = pd_empty_report();
  pd_fill_ghosts(state, &ghosts, &report);
  for (int grid = 0; grid < 2; ++grid) {
    pd_work work = work_for(cdg, PD_KERNEL_THEOREM, state, (pd_grid)grid);
    work.job.positivity = true;
    pd_run(&work, &report);
  }
  PD_TRY(pd_report_status(mesh, &report));
  PD_TRY(pd_comm_max(&mesh->comm, 3, report.speed));
  /* The Radau nodes give each mid-plane their first weight, however the speeds are shared out. */
  *tau = cdg->decomposition == NULL ? cdg->rule.weight[0] / (2 * rate_of(mesh, report.speed))
                                    : INFINITY;
  for (int d = 0; d < mesh->dimension && cdg->decomposition != NULL; ++d)
    *tau = fmin(*tau,
                cdg->decomposition->cad.face_weight[d] * mesh->spacing[d] / (2 * report.speed[d]));
  return POSDIV_OK;
}

static pd_work stage_work(const posdiv_operator *cdg, const pd_stage *stage, pd_grid grid,
                          const posdiv_state *output) {
  pd_work work = work_for(cdg, PD_KERNEL_STAGE, stage->input, grid);
  pd_job *const job = &work.job;
  work.output = output;
  work.base = stage->base;
  job->weight = stage->weight;
  job->theta = stage->theta;
  job->tau = stage->tau;
  job->positivity = stage->positivity != NULL;
  job->repay = job->positivity && stage->positivity->repay;
  job->orbits = pd_has_sources(&cdg->sources);
  job->at_nodes = pd_has_sources(&cdg->sources) && !stage->without_sources ? pd_add_sources : NULL;
  job->bounding = stage->bounding == PD_ONLY_CHECK && !stage->last ? PD_UNBOUNDED : stage->bounding;
  job->sources = &cdg->sources;
  return work;
}

static void record_stage(const pd_stage *stage, const pd_report *report, posdiv_state *output) {
  const posdiv_mesh *const mesh = output->mesh;
  const posdiv_state *const base = stage->base == NULL ? stage->input : stage->base;
  double sums[2] = {report->limited, report->unpaid_energy};
  pd_comm_sum(&mesh->comm, 2, sums);
  if (stage->first) {
    pd_state_inherit_run(output, stage->input);
    pd_state_adopt_outside(output, stage->input, stage->source_time);
  } else {
    pd_state_inherit(output, stage->input);
  }
  pd_record *const record = &output->record;
  output->time = base->time + stage->weight * (stage->input->time - base->time + stage->length);
  record->stages += 1;
  record->cell_stages += 2 * pd_mesh_cell_count(mesh);
  record->limited_cells += sums[0];
  record->limiter_energy = base->record.limiter_energy +
                           stage->weight * (record->limiter_energy - base->record.limiter_energy) +
                           0.5 * sums[1] * pd_mesh_cell_volume(mesh);
}

/* The primal targets need no ghosts, so they are updated while the ghosts travel. */
posdiv_status pd_operator_stage(const posdiv_operator *cdg, const pd_stage *stage,
                                posdiv_state *output, double *pace) {
  const pd_work primal = stage_work(cdg, stage, PD_PRIMAL, output);
  const pd_work dual = stage_work(cdg, stage, PD_DUAL, output);
  pd_report report = pd_empty_report();
  const pd_ghost_plan ghosts = ghost_plan(cdg, stage, &primal);
  pd_begin_primal_stage(cdg, stage->input);
  pd_fill_ghosts(stage->input, &ghosts, &report);
  pd_end_primal_stage(cdg, stage->input);
  pd_run(&dual, &report);
  *pace = report.pace;
  if (dual.job.at_nodes != NULL)
    pd_comm_max(&cdg->mesh->comm, 1, pace);
  PD_TRY(pd_report_status(cdg->mesh, &report));
  record_stage(stage, &report, output);
  if (cdg->equilibrium != NULL) {
    PD_TRY(pd_balance_stage(cdg->equilibrium, &dual));
    PD_TRY(pd_balance_stage(cdg->equilibrium, &primal));
  }
  return POSDIV_OK;
}

posdiv_status pd_operator_turn(const posdiv_operator *cdg, const pd_stage *stage, pd_grid grid,
                               const posdiv_state *output, pd_report *report) {
  const pd_work work = stage_work(cdg, stage, grid, output);
  const pd_ghost_plan ghosts = ghost_plan(cdg, stage, NULL);
  *report = pd_empty_report();
  if (grid == PD_DUAL)
    pd_fill_ghosts(stage->input, &ghosts, report);
  else
    pd_begin_primal_stage(cdg, stage->input);
  pd_run(&work, report);
  if (grid == PD_PRIMAL)
    pd_end_primal_stage(cdg, stage->input);
  if (work.job.at_nodes != NULL)
    pd_comm_max(&cdg->mesh->comm, 1, &report->pace);
  PD_TRY(pd_report_status(cdg->mesh, report));
  return cdg->equilibrium == NULL ? POSDIV_OK : pd_balance_stage(cdg->equilibrium, &work);
}
