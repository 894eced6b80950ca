#include "scheme/self_gravity_calls.h"

#include "scheme/operator.h"
#include "terms/self_gravity.h"

#include <posdiv/gravity.h>

static posdiv_status find_field(posdiv_operator *cdg, const posdiv_state *state, const char *caller,
                                pd_gravity_field **field) {
  PD_REQUIRE(cdg != NULL, "%s: argument 'cdg' is NULL", caller);
  PD_TRY(pd_operator_require_state(cdg, state, caller));
  pd_self_gravity *const term = cdg->split[PD_SELF_GRAVITY];
  PD_REQUIRE(term != NULL, "%s: the operator has no self-gravity", caller);
  PD_REQUIRE(cdg->sources.pulls == NULL,
             "%s: a stage hook may not ask for self-gravity, whose field the step is using",
             caller);
  *field = &term->field;
  return POSDIV_OK;
}

posdiv_status pd_operator_potential(posdiv_operator *cdg, const posdiv_state *state,
                                    const char *caller, pd_potential *potential) {
  pd_gravity_field *field = NULL;
  PD_TRY(find_field(cdg, state, caller, &field));
  potential->field = field;
  return pd_gravity_potential(field, state, &potential->modes);
}

static posdiv_status export_parts(const pd_potential *potential, const pd_subcells *job,
                                  const pd_box *cells, double *array, const ptrdiff_t *strides) {
  PD_REQUIRE(array != NULL, "argument 'potential' is NULL");
  pd_array_shape shape = pd_subcells_shape(job, cells);
  for (int d = 0; d < job->state->layout.dimension && strides != NULL; ++d)
    shape.stride[d] = strides[d];
  PD_TRY(pd_array_require_distinct(&shape, "strides"));
  pd_potential_export(potential, job, cells, &shape, array);
  return POSDIV_OK;
}

posdiv_status posdiv_operator_export_potential(posdiv_operator *cdg, const posdiv_state *state,
                                               int subcells, double *potential,
                                               const ptrdiff_t *strides) {
  pd_potential found;
  PD_TRY(pd_operator_potential(cdg, state, __func__, &found));
  const pd_box cells = pd_cell_box(&state->layout, PD_PRIMAL);
  pd_subcells job;
  posdiv_status status = pd_subcells_begin(state, &cells, subcells, 0, NULL, &job);
  if (status == POSDIV_OK)
    status = export_parts(&found, &job, &cells, potential, strides);
  pd_subcells_end(&job);
  pd_free(found.modes);
  return pd_comm_agree(&state->mesh->comm, status);
}

posdiv_status posdiv_operator_gravitational_energy(posdiv_operator *cdg, const posdiv_state *state,
                                                   double *energy) {
  pd_gravity_field *field = NULL;
  PD_TRY(find_field(cdg, state, __func__, &field));
  PD_REQUIRE_POINTER(energy);
  return pd_gravity_energy(field, state, energy);
}
