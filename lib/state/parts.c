/* Making and releasing states, and their parts. */
#include "state/state.h"

#include "block/metric.h"
#include "core/error.h"
#include "state/halos.h"

posdiv_state *pd_part(const posdiv_state *state, int block) {
  if (block == 0)
    return (posdiv_state *)state;
  posdiv_state *const part = state->later_parts + block - 1;
  part->gas = state->gas;
  part->time = state->time;
  part->whole = state;
  return part;
}

/* A rank without blocks still has a first part, which nothing visits. */
static int part_count(const posdiv_state *state) {
  return state->later_parts == NULL ? 1 : state->mesh->block_count;
}

/* A grid's parts lie together, so that small patches get huge pages too. */
static posdiv_status allocate_parts(posdiv_state *state) {
  size_t doubles = 0;
  for (int b = 0; b < part_count(state); ++b)
    doubles += pd_part(state, b)->layout.doubles;
  for (int grid = 0; grid < 2; ++grid) {
    double *next = pd_allocate(doubles, sizeof(double), "a state");
    if (next == NULL)
      return POSDIV_ERROR_MEMORY;
    for (int b = 0; b < part_count(state); ++b) {
      pd_part(state, b)->data[grid] = next;
      next += pd_part(state, b)->layout.doubles;
    }
  }
  for (int b = 0; b < part_count(state); ++b)
    PD_TRY(pd_outside_create(&pd_part(state, b)->layout, &pd_part(state, b)->outside));
  return POSDIV_OK;
}

static posdiv_status make_parts(posdiv_state *state, int degree) {
  posdiv_mesh *const mesh = state->mesh;
  if (!state->view) {
    PD_TRY(pd_check_degree(mesh, degree));
    PD_TRY(pd_metric_prepare(mesh, degree));
  }
  if (mesh->block_count > 1) {
    state->later_parts = pd_allocate((size_t)mesh->block_count - 1, sizeof *state, "a state");
    if (state->later_parts == NULL)
      return POSDIV_ERROR_MEMORY;
  }
  for (int b = 0; b < part_count(state); ++b) {
    posdiv_state *const part = pd_part(state, b);
    part->mesh = mesh;
    pd_layout_build(mesh, mesh->blocks + b, degree, &part->layout);
  }
  if (!state->view)
    PD_TRY(allocate_parts(state));
  return pd_reserve_halos(state);
}

static void release(posdiv_state *state) {
  for (int b = 0; b < part_count(state) && !state->view; ++b)
    pd_outside_destroy(pd_part(state, b)->outside);
  for (int grid = 0; grid < 2 && !state->view; ++grid)
    pd_free(state->data[grid]);
  pd_free(state->later_parts);
  pd_free(state);
}

static posdiv_status create(posdiv_mesh *mesh, int degree, bool view, posdiv_state **state) {
  PD_TRY(pd_mesh_settle(mesh));
  posdiv_state *const made = pd_allocate(1, sizeof *made, "a state");
  if (made == NULL) {
    (void)pd_comm_agree(&mesh->comm, POSDIV_ERROR_MEMORY);
    return POSDIV_ERROR_MEMORY;
  }
  *made = (posdiv_state){.mesh = mesh, .gas.gamma = 5.0 / 3.0, .view = view};
  const posdiv_status status = pd_comm_agree(&mesh->comm, make_parts(made, degree));
  if (status != POSDIV_OK) {
    release(made);
    return status;
  }
  pd_mesh_attach(mesh);
  *state = made;
  return POSDIV_OK;
}

posdiv_status posdiv_state_create(posdiv_mesh *mesh, int degree, posdiv_state **state) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(state);
  return create(mesh, degree, false, state);
}

posdiv_status pd_state_create_view(posdiv_mesh *mesh, int degree, posdiv_state **view) {
  return create(mesh, degree, true, view);
}

posdiv_status pd_state_create_like(const posdiv_state *model, posdiv_state **state) {
  PD_TRY(posdiv_state_create(model->mesh, model->layout.degree, state));
  (*state)->gas = model->gas;
  (*state)->time = model->time;
  return POSDIV_OK;
}

void posdiv_state_destroy(posdiv_state **state) {
  if (state == NULL || *state == NULL)
    return;
  posdiv_mesh *mesh = (*state)->mesh;
  release(*state);
  posdiv_mesh_destroy(&mesh);
  *state = NULL;
}

void pd_view_grid(posdiv_state *view, const posdiv_state *state, pd_grid grid) {
  for (int b = 0; b < part_count(view); ++b)
    pd_part(view, b)->data[grid] = pd_part(state, b)->data[grid];
}

void pd_view_outside(posdiv_state *view, const posdiv_state *state) {
  for (int b = 0; b < part_count(view); ++b)
    pd_part(view, b)->outside = pd_part(state, b)->outside;
}

void pd_state_swap(posdiv_state *a, posdiv_state *b) {
  const posdiv_state kept = *a;
  *a = *b;
  *b = kept;
}

void pd_state_swap_grid(posdiv_state *a, posdiv_state *b, pd_grid grid) {
  for (int block = 0; block < part_count(a); ++block) {
    double *const kept = pd_part(a, block)->data[grid];
    pd_part(a, block)->data[grid] = pd_part(b, block)->data[grid];
    pd_part(b, block)->data[grid] = kept;
  }
}
