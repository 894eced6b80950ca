/* Setting an operator's equilibrium. */
#include "scheme/equilibrium.h"

#include "block/halo.h"
#include "boundary/ghosts.h"
#include "boundary/inflow.h"
#include "core/error.h"
#include "kernels/launch.h"
#include "mesh/rotation.h"
#include "state/halos.h"
#include "terms/force_balance.h"
#include "terms/mass_return.h"
#include "terms/self_gravity.h"

#include <posdiv/equilibrium.h>

#include <math.h>
#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-6;

/* Two fields are one if they differ by this share of the root of the energy. */
static const double SAME_FIELD = 1e-12;

void pd_equilibrium_destroy(pd_equilibrium *equilibrium) {
  if (equilibrium == NULL)
    return;
  posdiv_state_destroy(&equilibrium->rest);
  posdiv_state_destroy(&equilibrium->inflowing);
  posdiv_state_destroy(&equilibrium->moved);
  posdiv_state_destroy(&equilibrium->scratch);
  pd_free(equilibrium->flows);
  pd_free(equilibrium);
}

static posdiv_status fill_ghosts(const posdiv_state *state, const pd_ghost_plan *plan) {
  pd_report report = pd_empty_report();
  pd_fill_ghosts(state, plan, &report);
  pd_fill_halos(state, PD_DUAL);
  return pd_report_status(state->mesh, &report);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a posdiv_inflow_fn. */
static int flow_in(void *context, double time, size_t count, const double *points, double *values,
                   int *active) {
  const pd_stated_equilibrium *const stated = context;
  (void)time;
  (void)active;
  return stated->primitives(stated->context, 0, count, points, values);
}

/* The equilibrium, where one side's inflow is active. */
typedef struct {
  pd_stated_equilibrium *stated;
  pd_side side;
  size_t variables;
} stand_in;

static int flow_in_its_place(void *context, double time, size_t count, const double *points,
                             double *values, int *active) {
  const stand_in *const own = context;
  const int code = own->side.inflow(own->side.context, time, count, points, values, active);
  memset(values, 0, own->variables * count * sizeof *values);
  return code != 0 ? code : flow_in(own->stated, time, count, points, values, active);
}

/* On a mapped mesh the dual cells on a side start from its inflow, whose gas may be any other. */
static posdiv_status project_rest(posdiv_state *rest, pd_stated_equilibrium *stated) {
  posdiv_mesh *const mesh = rest->mesh;
  stand_in kept[6];
  for (int i = 0; i < 6; ++i) {
    pd_side *const side = &mesh->side[i / 2][i % 2];
    kept[i] = (stand_in){stated, *side, (size_t)rest->layout.variables};
    side->inflow = side->inflow == NULL ? NULL : flow_in_its_place;
    side->context = kept + i;
  }
  const posdiv_status status =
      posdiv_state_project(rest, stated->primitives, stated->potential, stated->context);
  for (int i = 0; i < 6; ++i)
    mesh->side[i / 2][i % 2] = kept[i].side;
  return status;
}

/* An inflow's gas can be shifted to the equilibrium's own ghost, but its field cannot. */
static posdiv_status check_inflowing_field(const posdiv_state *rest, const posdiv_state *inflowing,
                                           int axis, int side) {
  const pd_layout *const layout = &rest->layout;
  const pd_box ghosts = pd_ghost_cells(layout, axis, side);
  /* On a mapped mesh each kind of ghost has its own truncation error there, and no flux uses it. */
  const int normal_average = pd_mesh_mapped(rest->mesh)
                                 ? pd_average_at(layout->dimension, layout->degree, PD_FIELD + axis)
                                 : -1;
  PD_FOR_BOX (ghosts, slot) {
    const double energy = *pd_state_at(rest, PD_PRIMAL, slot,
                                       pd_fluid_at(layout->dimension, layout->degree, PD_ENERGY));
    for (int c = 0; c < layout->size; ++c)
      if (c != normal_average && layout->coefficient[c].variable >= PD_FIELD &&
          layout->coefficient[c].variable < PD_ENERGY &&
          fabs(*pd_state_at(rest, PD_PRIMAL, slot, c) -
               *pd_state_at(inflowing, PD_PRIMAL, slot, c)) > SAME_FIELD * sqrt(energy))
        return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                       "side %s has an inflow, so the equilibrium's field along it must not vary "
                       "across it, nor come from the potential",
                       pd_side_name(axis, side));
  }
  return POSDIV_OK;
}

static posdiv_status fill_inflowing(pd_equilibrium *made, pd_stated_equilibrium *stated) {
  const posdiv_mesh *const mesh = made->rest->mesh;
  const int sides = 2 * mesh->dimension;
  for (int i = 0; i < sides * mesh->block_count; ++i) {
    const posdiv_state *const part = pd_part(made->inflowing, i / sides);
    const int axis = i % sides / 2;
    if (mesh->side[axis][i % 2].inflow == NULL || !part->layout.at_boundary[axis][i % 2])
      continue;
    PD_TRY(pd_inflow_fill(part, axis, i % 2, &(pd_inflow){flow_in, stated, NULL, NULL}));
    PD_TRY(check_inflowing_field(pd_part(made->rest, i / sides), part, axis, i % 2));
  }
  return POSDIV_OK;
}

static posdiv_status build(pd_equilibrium *made, const posdiv_state *model,
                           pd_stated_equilibrium *stated) {
  PD_TRY(pd_state_create_like(model, &made->rest));
  made->rest->time = 0;
  made->rest->frame.comoving = pd_mesh_shearing(model->mesh, 0);
  PD_TRY(project_rest(made->rest, stated));
  PD_TRY(fill_ghosts(made->rest, &(pd_ghost_plan){.sources = &made->gravity}));
  PD_TRY(pd_state_create_like(model, &made->moved));
  PD_TRY(pd_state_create_like(model, &made->scratch));
  if (pd_mesh_has_inflow(model->mesh)) {
    PD_TRY(pd_state_create_like(model, &made->inflowing));
    PD_TRY(posdiv_state_copy(made->inflowing, made->rest));
    PD_TRY(pd_comm_agree(&model->mesh->comm, fill_inflowing(made, stated)));
  }
  return pd_mass_return_create(made->rest, made->scratch, &made->flows);
}

void pd_balance_self_gravity(const posdiv_operator *cdg) {
  pd_self_gravity *const term = cdg->split[PD_SELF_GRAVITY];
  if (term != NULL)
    pd_gravity_field_set_rest(&term->field,
                              cdg->equilibrium == NULL ? NULL : cdg->equilibrium->rest);
}

static void replace(posdiv_operator *cdg, pd_equilibrium *equilibrium) {
  pd_equilibrium_destroy(cdg->equilibrium);
  cdg->equilibrium = equilibrium;
  cdg->sources.held_up = equilibrium != NULL;
  pd_balance_self_gravity(cdg);
}

posdiv_status posdiv_operator_set_equilibrium(posdiv_operator *cdg, const posdiv_state *model,
                                              posdiv_field_fn primitives, posdiv_field_fn potential,
                                              void *context, double tolerance) {
  PD_REQUIRE_POINTER(cdg);
  if (primitives == NULL) {
    replace(cdg, NULL);
    return POSDIV_OK;
  }
  PD_REQUIRE_POINTER(model);
  PD_TRY(pd_state_require_shape(model, cdg->mesh, cdg->degree, __func__));
  PD_REQUIRE(tolerance >= 0 && tolerance < 1,
             "the tolerance is %g; it must lie in (0, 1), or be 0 for the default", tolerance);
  pd_stated_equilibrium stated = {primitives, potential, context,
                                  tolerance > 0 ? tolerance : DEFAULT_TOLERANCE};
  PD_TRY(pd_check_force_balance(&stated, &cdg->sources, model));
  pd_equilibrium *const made = pd_allocate(1, sizeof *made, "an equilibrium");
  posdiv_status status =
      pd_comm_agree(&cdg->mesh->comm, made == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK);
  if (status == POSDIV_OK && made != NULL) {
    made->gravity = (pd_sources){.gravity = cdg->sources.gravity,
                                 .gravity_context = cdg->sources.gravity_context,
                                 .held_up = true};
    status = build(made, model, &stated);
  }
  if (status == POSDIV_OK)
    replace(cdg, made);
  else
    pd_equilibrium_destroy(made);
  return status;
}
