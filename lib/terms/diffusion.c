#include "terms/diffusion.h"

#include "terms/diffusion_metric.h"
#include "terms/diffusion_steps.h"
#include "terms/shear_flow.h"

#include <math.h>

enum { KINDS = POSDIV_DIFFUSIVITY_SCALARS + 1, MOST_PROCESSES = PD_MIXING + POSDIV_MAX_SCALARS };

static const char *const NAMES[KINDS] = {"viscosity", "resistivity", "conduction",
                                         "parallel conduction", "diffusivity of the scalars"};

typedef struct {
  double diffusivity[KINDS];
  double widths[3];
  pd_diffusion_room room;
} diffusion;

static int list_processes(const diffusion *term, const posdiv_mesh *mesh, pd_process *processes) {
  const double *const given = term->diffusivity;
  int count = 0;
  if (given[POSDIV_DIFFUSIVITY_VISCOSITY] > 0)
    processes[count++] =
        (pd_process){.kind = PD_VISCOUS, .diffusivity = given[POSDIV_DIFFUSIVITY_VISCOSITY]};
  if (given[POSDIV_DIFFUSIVITY_RESISTIVITY] > 0)
    processes[count++] =
        (pd_process){.kind = PD_RESISTIVE, .diffusivity = given[POSDIV_DIFFUSIVITY_RESISTIVITY]};
  if (given[POSDIV_DIFFUSIVITY_CONDUCTION] > 0 || given[POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION] > 0)
    processes[count++] = (pd_process){.kind = PD_CONDUCTIVE,
                                      .diffusivity = given[POSDIV_DIFFUSIVITY_CONDUCTION],
                                      .parallel = given[POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION]};
  for (int s = 0; s < mesh->scalars && given[POSDIV_DIFFUSIVITY_SCALARS] > 0; ++s)
    processes[count++] = (pd_process){
        .kind = PD_MIXING, .scalar = s, .diffusivity = given[POSDIV_DIFFUSIVITY_SCALARS]};
  for (int i = 0; i < count; ++i)
    processes[i].widths = term->widths;
  return count;
}

static posdiv_status check(const void *term, const posdiv_state *state) {
  const diffusion *const self = term;
  for (int kind = POSDIV_DIFFUSIVITY_CONDUCTION; kind <= POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION;
       ++kind)
    if (self->diffusivity[kind] > 0 && (pd_is_isothermal(&state->gas) || state->gas.eos != NULL))
      return PD_FAIL(
          POSDIV_ERROR_UNSUPPORTED, "%s needs an ideal gas, and the state %s", NAMES[kind],
          state->gas.eos != NULL ? "has an equation of state callback" : "is isothermal");
  return POSDIV_OK;
}

static bool is_slight(const void *term, const posdiv_state *state, double length) {
  pd_process processes[MOST_PROCESSES];
  const int count = list_processes(term, state->mesh, processes);
  for (int i = 0; i < count; ++i)
    if (!pd_diffusion_is_slight(processes + i, state, length))
      return false;
  return true;
}

/* A scalar is passive, so its diffusion leaves the step alone. */
static posdiv_status foresee(void *term, const posdiv_state *state, pd_split_outlook *outlook) {
  pd_process processes[MOST_PROCESSES];
  const int count = list_processes(term, state->mesh, processes);
  for (int i = 0; i < count && processes[i].kind != PD_MIXING; ++i)
    outlook->accurate = fmin(outlook->accurate, pd_accurate_splitting(processes + i, state));
  return POSDIV_OK;
}

/* Viscosity acts on a shearing box's flow too. With that flow, the sides go by the state's time. */
static posdiv_status diffuse(pd_diffusing *work, double length) {
  posdiv_state *const state = work->state;
  if (!state->frame.comoving || work->process.kind != PD_VISCOUS)
    return pd_diffuse(work, length);
  const double time = state->time;
  state->time = state->frame.time;
  pd_change_frame(state, state);
  const posdiv_status status = pd_diffuse(work, length);
  pd_change_frame(state, state);
  state->time = time;
  return status;
}

/* The order is reversed after the stages, which keeps the splitting symmetric. */
static posdiv_status act(void *term, const pd_split_call *call) {
  diffusion *const self = term;
  posdiv_state *const state = call->output;
  pd_process processes[MOST_PROCESSES];
  const int count = list_processes(self, state->mesh, processes);
  PD_TRY(posdiv_state_copy(state, call->input));
  for (int i = 0; i < 2 * count; ++i) {
    pd_diffusing work = {.room = &self->room,
                         .process = processes[call->closing ? count - 1 - i % count : i % count],
                         .state = state,
                         .grid = (pd_grid)(i / count),
                         .time = call->time + 0.5 * call->length};
    PD_TRY(diffuse(&work, call->length));
  }
  return pd_comm_agree(&state->mesh->comm, POSDIV_OK);
}

static void destroy(void *term) {
  pd_diffusion_room_release(&((diffusion *)term)->room);
  pd_free(term);
}

const pd_split_term pd_diffusion_term = {.halved = true,
                                         .is_slight = is_slight,
                                         .check = check,
                                         .foresee = foresee,
                                         .act = act,
                                         .destroy = destroy};

posdiv_status pd_set_diffusivity(const posdiv_mesh *mesh, posdiv_diffusivity kind, double value,
                                 void **term) {
  PD_REQUIRE((int)kind >= 0 && (int)kind < KINDS, "kind %d is not a posdiv_diffusivity", (int)kind);
  PD_REQUIRE(value >= 0 && isfinite(value), "the %s is %g; it must be finite and not negative",
             NAMES[kind], value);
  PD_REQUIRE(kind != POSDIV_DIFFUSIVITY_SCALARS || value == 0 || mesh->scalars > 0,
             "the %s is %g, but the mesh has none", NAMES[kind], value);
  if (*term == NULL && value > 0)
    *term = pd_allocate(1, sizeof(diffusion), "diffusion");
  diffusion *const self = *term;
  if (self == NULL)
    return value > 0 ? POSDIV_ERROR_MEMORY : POSDIV_OK;
  self->diffusivity[kind] = value;
  pd_find_finest_widths(mesh, self->widths);
  pd_process processes[MOST_PROCESSES];
  if (list_processes(self, mesh, processes) == 0) {
    destroy(self);
    *term = NULL;
  }
  return POSDIV_OK;
}
