/* Both grids feel the potential of the primal density. */
#include "terms/gravity_field.h"

#include "mesh/timers.h"

#include <math.h>

enum { MASS = 3, SUMS };

/* What a thread finds in a sweep. It starts as zeros. */
typedef struct {
  pd_pair_sum sums[SUMS];
  bool changed;
  double largest;
} findings;

typedef struct {
  const pd_gravity_field *field;
  const posdiv_state *state;
  const pd_pack *factors; /* `count` polynomials for each pack, to multiply the density by */
  int count;
  double norm[PD_MAX_MODES];
} sweep;

static void visit_grid(const sweep *job, pd_grid grid, pd_gravity_visit visit) {
  const pd_gravity_team *const team = &job->field->team;
  for (int thread = 0; thread < pd_mesh_threads(team->mesh); ++thread)
    memset(pd_gravity_room(team, thread), 0, sizeof(findings));
  pd_gravity_visit_packs(team, &job->field->grid[grid], &job->state->layout, visit, job);
}

PD_INLINE void raise_largest(const pd_pack *values, findings *found) {
  PD_FOR_PACK (i)
    found->largest = (*values)[i] > found->largest ? (*values)[i] : found->largest;
}

/* Of this rank, in the last sweep. */
static double largest_found(const pd_gravity_team *team) {
  double largest = 0;
  for (int thread = 0; thread < pd_mesh_threads(team->mesh); ++thread)
    largest = fmax(largest, ((const findings *)pd_gravity_room(team, thread))->largest);
  return largest;
}

PD_INLINE pd_pack density_of(const posdiv_state *state, const pd_gravity_pack *pack,
                             ptrdiff_t mode) {
  const double *const data = state->data[pack->grid] + mode * state->layout.lanes;
  return (pd_pack)(pack->used & (pd_pack_mask)pd_gravity_load(pack, data));
}

PD_PACK_CLONES static void take_pack(const void *context, const pd_gravity_pack *pack, void *room) {
  const sweep *const job = context;
  const ptrdiff_t modes = job->field->lattice.modes;
  pd_pack *const kept = job->field->density[pack->grid] + (ptrdiff_t)pack->index * modes;
  findings *const found = room;
  pd_pack_mask changed = {0};
  for (ptrdiff_t mode = 0; mode < modes; ++mode) {
    pd_pack density = density_of(job->state, pack, mode);
    if (mode == 0)
      raise_largest(&density, found);
    if (job->field->rest != NULL)
      density -= density_of(job->field->rest, pack, mode);
    changed |= (pd_pack_mask)density ^ (pd_pack_mask)kept[mode];
    kept[mode] = density;
  }
  found->changed |= (changed[0] | changed[1] | changed[2] | changed[3]) != 0;
}

/* Copies the density, and finds whether it is still that of the field. */
static posdiv_status take_density(pd_gravity_field *field, const posdiv_state *state) {
  double most[2] = {!field->known, 0};
  field->known = false;
  for (int grid = 0; grid < 2; ++grid) {
    visit_grid(&(sweep){.field = field, .state = state}, (pd_grid)grid, take_pack);
    for (int thread = 0; thread < pd_mesh_threads(state->mesh); ++thread) {
      const findings *const found = pd_gravity_room(&field->team, thread);
      most[0] = fmax(most[0], found->changed);
    }
    if (grid == PD_PRIMAL)
      most[1] = largest_found(&field->team);
  }
  PD_TRY(pd_comm_max(&state->mesh->comm, 2, most));
  field->known = most[0] == 0;
  field->largest_density = most[1];
  return POSDIV_OK;
}

/* A dual cell counts by half for each edge of the block that it straddles. */
PD_INLINE pd_pack shares_of(const pd_gravity_field *field, const pd_gravity_pack *pack) {
  const int *const cells = field->grid[PD_DUAL].cells;
  pd_pack shares = {1, 1, 1, 1};
  if (pack->grid == PD_PRIMAL)
    return shares;
  if (pack->cell[0] <= 0 || pack->cell[0] + PD_PACK >= cells[0])
    PD_FOR_PACK (i)
      shares[i] = pack->cell[0] + i == 0 || pack->cell[0] + i == cells[0] - 1 ? 0.5 : 1;
  for (int l = 1; l < 3; ++l)
    if (l < field->lattice.dimension && (pack->cell[l] == 0 || pack->cell[l] == cells[l] - 1))
      shares *= 0.5;
  return shares;
}

PD_INLINE void add_to_sum(pd_pair_sum *sum, const pd_pack *shares, const pd_pack *means) {
  const pd_pack terms = *shares * *means;
  pd_pair_sum_add(sum, (pd_pair){terms[0], terms[1]});
  pd_pair_sum_add(sum, (pd_pair){terms[2], terms[3]});
}

PD_INLINE void weigh_pack(const void *context, const pd_gravity_pack *pack, void *room) {
  const sweep *const job = context;
  const size_t modes = (size_t)job->field->lattice.modes;
  const pd_pack *const density = job->field->density[pack->grid] + pack->index * modes;
  const pd_pack *factor = job->factors + pack->index * (size_t)job->count * modes;
  const pd_pack shares = shares_of(job->field, pack);
  findings *const found = room;
  for (int c = 0; c < job->count; ++c, factor += modes) {
    pd_pack mean = {0};
    for (size_t mode = 0; mode < modes; ++mode)
      mean += job->norm[mode] * density[mode] * factor[mode];
    add_to_sum(&found->sums[c], &shares, &mean);
  }
  const pd_pack mass = job->field->rest == NULL ? *density : density_of(job->state, pack, 0);
  add_to_sum(&found->sums[MASS], &shares, &mass);
}

/* Sums the cells' means of the density times each factor, and of the density, without rounding. */
static posdiv_status weigh(sweep job, pd_grid grid, pd_gravity_visit visit, double *totals) {
  const posdiv_mesh *const mesh = job.state->mesh;
  double digits[SUMS][PD_SUM_DIGITS] = {{0}};
  for (int mode = 0; mode < job.field->lattice.modes; ++mode) {
    const unsigned char *const degree = job.field->lattice.degrees[mode];
    job.norm[mode] = 1.0 / ((2 * degree[0] + 1) * (2 * degree[1] + 1) * (2 * degree[2] + 1));
  }
  visit_grid(&job, grid, visit);
  for (int thread = 0; thread < pd_mesh_threads(mesh); ++thread) {
    findings *const found = pd_gravity_room(&job.field->team, thread);
    for (int i = 0; i < SUMS; ++i)
      pd_pair_sum_merge(&found->sums[i], digits[i]);
  }
  PD_TRY(pd_comm_sum(&mesh->comm, SUMS * PD_SUM_DIGITS, (double *)digits));
  for (int i = 0; i < SUMS; ++i) {
    pd_exact_sum sum = {.pending = 0};
    memcpy(sum.digit, digits[i], sizeof sum.digit);
    totals[i] = pd_exact_value(&sum);
  }
  return POSDIV_OK;
}

static void weigh_potential(const void *context, const pd_gravity_pack *pack, void *room) {
  weigh_pack(context, pack, room);
}

PD_PACK_CLONES static void weigh_acceleration(const void *context, const pd_gravity_pack *pack,
                                              void *room) {
  const sweep *const job = context;
  const size_t modes = (size_t)job->field->lattice.modes;
  const pd_pack *const acceleration = job->factors + pack->index * (size_t)job->count * modes;
  findings *const found = room;
  pd_pack squared = {0};
  for (size_t d = 0; d < (size_t)job->count; ++d) {
    const pd_pack in_cells = acceleration[d * modes] / job->state->mesh->spacing[d];
    squared += in_cells * in_cells;
  }
  raise_largest(&squared, found);
  weigh_pack(context, pack, room);
}

/* The gas cannot pull itself along, but for the truncation error and towards an image. */
static posdiv_status find_acceleration(pd_gravity_field *field, const posdiv_state *state,
                                       pd_grid grid) {
  const pd_gravity_lattice *const lattice = &field->lattice;
  double totals[SUMS];
  pd_gravity_gather_modes(lattice, &field->team, &field->to_acceleration, &field->solver.potential,
                          grid, field->acceleration[grid]);
  PD_TRY(weigh((sweep){field, state, field->acceleration[grid], lattice->dimension, {0}}, grid,
               weigh_acceleration, totals));
  for (int l = 0; l < 3; ++l) {
    const pd_gravity_level *const level = &lattice->level[l];
    if (level->axis >= 0 && !level->reflected)
      field->drift[grid][level->axis] = totals[level->axis] / totals[MASS];
  }
  if (grid == PD_DUAL)
    return POSDIV_OK;
  field->mean_density = totals[MASS] / pd_mesh_cell_count(state->mesh);
  field->quickening = sqrt(largest_found(&field->team));
  return pd_comm_max(&state->mesh->comm, 1, &field->quickening);
}

static posdiv_status update(pd_gravity_field *field, const posdiv_state *state) {
  PD_TRY(pd_gravity_reserve(&field->team));
  PD_TRY(take_density(field, state));
  if (field->known)
    return POSDIV_OK;
  PD_TRY(pd_gravity_deposit_mass(&field->lattice, &field->team, &field->deposit,
                                 field->density[PD_PRIMAL], &field->solver.lines[0]));
  PD_TRY(pd_gravity_solve(&field->lattice, &field->team, &field->solver));
  for (int grid = 0; grid < 2; ++grid)
    PD_TRY(find_acceleration(field, state, (pd_grid)grid));
  field->known = true;
  return POSDIV_OK;
}

posdiv_status pd_gravity_field_update(pd_gravity_field *field, const posdiv_state *state) {
  const double start = pd_clock();
  const posdiv_status status = update(field, state);
  pd_charge(state->mesh, POSDIV_TIMER_SOURCES, start);
  return status;
}

static pd_pack *allocate_packs(const pd_gravity_field *field, pd_grid grid, int polynomials) {
  return pd_allocate(pd_gravity_pack_count(&field->grid[grid]),
                     (size_t)polynomials * (size_t)field->lattice.modes * sizeof(pd_pack),
                     "self-gravity");
}

posdiv_status pd_gravity_potential(pd_gravity_field *field, const posdiv_state *state,
                                   pd_pack **modes) {
  PD_TRY(pd_gravity_field_update(field, state));
  pd_pack *const made = allocate_packs(field, PD_PRIMAL, 1);
  const posdiv_status status =
      pd_comm_agree(&state->mesh->comm, made == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK);
  if (status != POSDIV_OK) {
    pd_free(made);
    return status;
  }
  pd_gravity_gather_modes(&field->lattice, &field->team, &field->to_potential,
                          &field->solver.potential, PD_PRIMAL, made);
  *modes = made;
  return POSDIV_OK;
}

posdiv_status pd_gravity_energy(pd_gravity_field *field, const posdiv_state *state,
                                double *energy) {
  pd_pack *potential = NULL;
  double totals[SUMS];
  PD_TRY(pd_gravity_potential(field, state, &potential));
  const posdiv_status status =
      weigh((sweep){field, state, potential, 1, {0}}, PD_PRIMAL, weigh_potential, totals);
  pd_free(potential);
  PD_TRY(status);
  *energy = 0.5 * totals[0] * pd_mesh_cell_volume(state->mesh);
  return POSDIV_OK;
}

posdiv_status pd_gravity_field_build(const posdiv_mesh *mesh, int degree, double four_pi_g,
                                     pd_gravity_field *field) {
  const pd_gravity_lattice *const lattice = &field->lattice;
  pd_gravity_team *const team = &field->team;
  field->four_pi_g = four_pi_g;
  team->mesh = mesh;
  pd_gravity_need_room(team, sizeof(findings));
  PD_TRY(pd_gravity_lattice_build(mesh, degree, &field->lattice));
  for (int grid = 0; grid < 2; ++grid) {
    field->grid[grid] = pd_gravity_grid_of(lattice, (pd_grid)grid);
    field->density[grid] = allocate_packs(field, (pd_grid)grid, 1);
    field->acceleration[grid] = allocate_packs(field, (pd_grid)grid, mesh->dimension);
    if (field->density[grid] == NULL || field->acceleration[grid] == NULL)
      return POSDIV_ERROR_MEMORY;
  }
  pd_gravity_gather_build(lattice, true, team, &field->to_acceleration);
  pd_gravity_gather_build(lattice, false, team, &field->to_potential);
  PD_TRY(pd_gravity_solver_build(lattice, four_pi_g, team, &field->solver));
  return pd_gravity_deposit_build(lattice, &field->solver.lines[0].box, team, &field->deposit);
}

void pd_gravity_field_release(pd_gravity_field *field) {
  for (int grid = 0; grid < 2; ++grid) {
    pd_free(field->density[grid]);
    pd_free(field->acceleration[grid]);
  }
  pd_gravity_deposit_release(&field->deposit);
  pd_gravity_solver_release(&field->solver);
  pd_buffer_release(&field->team.rooms);
  pd_gravity_lattice_release(&field->lattice);
}
