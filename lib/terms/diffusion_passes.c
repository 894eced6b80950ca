#include "terms/diffusion_passes.h"

#include "core/error.h"
#include "numerics/overlap.h"
#include "numerics/quadrature.h"
#include "terms/diffusion_metric.h"

#include <string.h>

static void build_points(int degree, pd_diffusion_tables *tables) {
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_gauss(degree + 1, nodes, weights);
  for (int i = (degree + 1) / 2, j = 0; i <= degree; ++i, ++j) {
    double values[PD_MAX_DEGREE + 1];
    pd_legendre(degree, nodes[i], values, NULL);
    for (int m = 0; m <= degree; ++m) {
      tables->basis[m][j] = values[m];
      tables->moment[m][j] = (2 * m + 1) * weights[i] * values[m];
    }
  }
}

/* A slope's moments follow by parts. The entries for a constant donor are exact, so that it gives a
 * constant and no slope. */
static void build_crossings(int degree, pd_diffusion_tables *tables) {
  pd_overlap overlap;
  double at_centre[PD_MAX_DEGREE + 1];
  pd_overlap_build(degree, (pd_interval){0, 1}, degree, (pd_interval){-1, 0}, &overlap);
  pd_legendre(degree, 0, at_centre, NULL);
  for (int l = 0; l <= degree; ++l) {
    tables->crossing[PD_CENTRE][0][l] = 0.5 * at_centre[l];
    for (int m = 0; m <= degree; ++m) {
      double by_parts = at_centre[l];
      for (int j = m - 1; j >= 0; j -= 2)
        by_parts -= 2 * tables->crossing[PD_PROJECTION][j][l];
      tables->crossing[PD_SLOPE][m][l] = (2 * m + 1) * (l == 0 ? at_centre[m] : by_parts);
      tables->crossing[PD_PROJECTION][m][l] = l == 0   ? (m + 0.5) * pd_half_mean(m)
                                              : m == 0 ? -0.5 * pd_half_mean(l)
                                                       : overlap.weight[m][l];
    }
  }
}

void pd_diffusion_room_release(pd_diffusion_room *room) {
  pd_buffer *const buffers[] = {&room->jobs,       &room->tasks,      &room->values,
                                room->flux,        room->flux + 1,    room->flux + 2,
                                room->amounts,     room->amounts + 1, &room->trial_data,
                                &room->share_data, &room->crossings};
  for (size_t i = 0; i < sizeof buffers / sizeof buffers[0]; ++i)
    pd_buffer_release(buffers[i]);
  posdiv_state_destroy(&room->trial);
  posdiv_state_destroy(&room->shares);
}

static int flux_size(const pd_diffusing *work) {
  const pd_layout *const layout = &work->state->layout;
  return pd_flux_count(layout->mesh, &work->process) *
         pd_mode_count(layout->dimension, layout->degree);
}

static posdiv_status reserve_sheet(const posdiv_state *state, int size, pd_buffer *buffer) {
  size_t doubles = 0;
  for (int b = 0; b < state->mesh->block_count; ++b)
    doubles += pd_slot_doubles(&pd_part(state, b)->layout);
  return pd_buffer_reserve(buffer, doubles * (size_t)size * sizeof(double), "diffusion");
}

static posdiv_status fill_view(posdiv_state *view, pd_buffer *buffer) {
  PD_TRY(reserve_sheet(view, view->layout.size, buffer));
  double *next = buffer->data;
  for (int b = 0; b < view->mesh->block_count; ++b) {
    posdiv_state *const part = pd_part(view, b);
    part->data[PD_PRIMAL] = part->data[PD_DUAL] = next;
    next += part->layout.doubles;
  }
  return POSDIV_OK;
}

static posdiv_status reserve_here(const pd_diffusing *work, bool for_stages) {
  pd_diffusion_room *const room = work->room;
  const posdiv_state *const state = work->state;
  const size_t blocks = (size_t)state->mesh->block_count;
  if (pd_mesh_mapped(state->mesh) && room->crossings.data == NULL)
    PD_TRY(pd_build_mapped_crossings(state->mesh, state->layout.degree, &room->crossings,
                                     &room->tables.mapped));
  PD_TRY(pd_buffer_reserve(&room->jobs, blocks * sizeof(pd_job), "diffusion"));
  PD_TRY(pd_buffer_reserve(&room->tasks, blocks * sizeof(pd_diffusion_job), "diffusion"));
  PD_TRY(reserve_sheet(state, pd_values_size(work), &room->values));
  for (int i = 0; i < (for_stages ? PD_FLUX_REGISTERS : 1); ++i)
    PD_TRY(reserve_sheet(state, flux_size(work), room->flux + i));
  for (int i = 0; i < 2 && !pd_moves_vector(&work->process); ++i)
    PD_TRY(reserve_sheet(state, state->layout.dimension, room->amounts + i));
  PD_TRY(fill_view(room->shares, &room->share_data));
  return for_stages ? fill_view(room->trial, &room->trial_data) : POSDIV_OK;
}

posdiv_status pd_diffusion_reserve(const pd_diffusing *work, bool for_stages) {
  pd_diffusion_room *const room = work->room;
  const posdiv_state *const state = work->state;
  if (room->shares == NULL) {
    build_points(state->layout.degree, &room->tables);
    build_crossings(state->layout.degree, &room->tables);
    PD_TRY(pd_state_create_view(state->mesh, 0, &room->shares));
  }
  if (for_stages && room->trial == NULL)
    PD_TRY(pd_state_create_view(state->mesh, state->layout.degree, &room->trial));
  PD_TRY(pd_comm_agree(&state->mesh->comm, reserve_here(work, for_stages)));
  if (for_stages)
    pd_state_inherit_run(room->trial, state);
  for (int b = 0; b < state->mesh->block_count && for_stages; ++b)
    memcpy(pd_part(room->trial, b)->data[work->grid], pd_part(state, b)->data[work->grid],
           pd_part(state, b)->layout.doubles * sizeof(double));
  return POSDIV_OK;
}

/* `before` counts the slots' doubles in the earlier blocks. */
static pd_sheet sheet_of(const pd_buffer *buffer, int size, size_t before) {
  return (pd_sheet){buffer->data == NULL ? NULL : (double *)buffer->data + before * (size_t)size,
                    size};
}

static pd_diffusion_job task_of(const pd_diffusing *work, const pd_pass_call *call, size_t before) {
  const pd_diffusion_room *const room = work->room;
  const int dimension = work->state->layout.dimension;
  pd_diffusion_job task = {.pass = call->pass,
                           .process = work->process,
                           .tables = &room->tables,
                           .values = sheet_of(&room->values, pd_values_size(work), before),
                           .flux = sheet_of(room->flux + call->flux, flux_size(work), before),
                           .earlier_count = call->earlier_count,
                           .guarded = call->guarded,
                           .amounts = sheet_of(room->amounts + call->amounts, dimension, before),
                           .amounts_left =
                               sheet_of(room->amounts + 1 - call->amounts, dimension, before).data,
                           .shares = sheet_of(&room->share_data, room->shares->layout.size, before),
                           .bounds = {work->bounds[0], work->bounds[1]}};
  for (int i = 0; i < call->earlier_count; ++i) {
    task.earlier[i] = sheet_of(room->flux + call->earlier[i], flux_size(work), before).data;
    task.earlier_weight[i] = call->earlier_weight[i];
  }
  return task;
}

pd_report pd_diffusion_run(const pd_diffusing *work, pd_pass_call call) {
  posdiv_mesh *const mesh = work->state->mesh;
  pd_job *const jobs = work->room->jobs.data;
  pd_diffusion_job *const tasks = work->room->tasks.data;
  const bool on_other = call.pass == PD_PASS_FLUXES || call.pass == PD_PASS_HOLD;
  pd_report report = pd_empty_report();
  size_t before = 0;
  for (int b = 0; b < mesh->block_count; ++b) {
    const posdiv_state *const input = pd_part(call.input == NULL ? work->state : call.input, b);
    tasks[b] = task_of(work, &call, before);
    jobs[b] =
        (pd_job){.mesh = mesh,
                 .layout = &input->layout,
                 .gas = &work->state->gas,
                 .grid = (pd_grid)(on_other ? 1 - work->grid : work->grid),
                 .own = input->data[work->grid],
                 .output = call.output == NULL ? NULL : pd_part(call.output, b)->data[work->grid],
                 .weight = call.weight,
                 .sources = tasks + b};
    before += pd_slot_doubles(&input->layout);
  }
  const pd_term_kernel *const kernel = pd_find_diffusion_kernel(
      mesh->isa, mesh->dimension, work->state->layout.degree, pd_mesh_mapped(mesh));
  if (mesh->block_count > 0)
    pd_launch(mesh, &(pd_sweep){PD_KERNEL_KICK, jobs, mesh->block_count, 0, 1, kernel}, &report);
  pd_comm_defer(&mesh->comm, report.status);
  return report;
}
