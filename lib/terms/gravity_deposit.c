#include "terms/gravity_deposit.h"

typedef struct {
  const pd_gravity_lattice *lattice;
  const pd_gravity_deposit *deposit;
  pd_gravity_grid grid;
  const pd_pack *density;
  const pd_region *lines;
} depositing;

/* The first cell that a point's spline reaches, and the one after the last. */
static int first_cell(const pd_gravity_level *level, int point) {
  const int beyond = point - pd_gravity_first_point(level, PD_PRIMAL, 0) - level->splines.width;
  return beyond < 0 ? 0 : beyond / level->splines.intervals + 1;
}

static int end_cell(const pd_gravity_level *level, int point) {
  const int from_first = point - pd_gravity_first_point(level, PD_PRIMAL, 0);
  const int end = from_first < 0 ? 0 : from_first / level->splines.intervals + 1;
  return end < level->cells ? end : level->cells;
}

/* What a cell's mode gives to one of the splines that reach it. */
static double share_of(const pd_gravity_level *level, int degree, int spline) {
  return level->splines.value[degree][spline] * level->splines.intervals / (2 * degree + 1);
}

/* Of the rows in a thread's room. */
static size_t row_pitch(const pd_gravity_level *level) {
  return (size_t)(level->cells + level->splines.width) / PD_PACK * PD_PACK + PD_PACK;
}

static void copy_row(const void *context, size_t item, void *room) {
  (void)room;
  const depositing *const job = context;
  const int *const cells = job->grid.cells;
  const size_t modes = (size_t)job->lattice->modes;
  const int row = (int)(item % (size_t)cells[1]);
  const int column = (int)(item / (size_t)cells[1]);
  double *const rows = job->deposit->own.values + item * modes * (size_t)cells[0];
  for (int slot = 0; slot <= cells[0]; slot += PD_PACK) {
    const pd_pack *const pack =
        job->density + pd_gravity_pack_index(&job->grid, slot, row, column) * modes;
    const int first = slot == 0;
    const int end = cells[0] - slot < PD_PACK ? cells[0] - slot + 1 : PD_PACK;
    for (size_t mode = 0; mode < modes; ++mode) {
      double *const to = rows + mode * (size_t)cells[0] + (size_t)(slot + first - 1);
      if (end - first == PD_PACK)
        memcpy(to, &pack[mode], sizeof *pack);
      else
        memcpy(to, (const double *)&pack[mode] + first, (size_t)(end - first) * sizeof *to);
    }
  }
}

PD_INLINE void add_row(size_t count, double weight, const double *restrict row,
                       double *restrict sum) {
#pragma omp simd
  for (size_t i = 0; i < count; ++i)
    sum[i] += weight * row[i];
}

/* Sums over the other levels first, into a row for each degree along level 0. The points of a line
 * then come in a row for each place within a cell. */
PD_PACK_CLONES static void deposit_line(const void *context, size_t item, void *room) {
  const depositing *const job = context;
  const pd_gravity_lattice *const lattice = job->lattice;
  const pd_gravity_level *const level = lattice->level;
  const pd_box *const box = &job->lines->box;
  const size_t across = (size_t)(box->end[1] - box->begin[1]);
  const int point[3] = {0, box->begin[1] + (int)(item % across),
                        box->begin[2] + (int)(item / across)};
  const size_t cells = (size_t)level->cells;
  const size_t pitch = row_pitch(level);
  const size_t intervals = (size_t)level->splines.intervals;
  double *const phases = room;
  double *const by_degree = phases + intervals * pitch;
  memset(room, 0, (intervals + (size_t)lattice->degree + 1) * pitch * sizeof(double));
  for (int k = first_cell(&level[2], point[2]); k < end_cell(&level[2], point[2]); ++k)
    for (int j = first_cell(&level[1], point[1]); j < end_cell(&level[1], point[1]); ++j) {
      const double *row = pd_region_at(&job->deposit->nearby, (int[]){0, j * lattice->modes, k});
      const int inner = point[1] - pd_gravity_first_point(&level[1], PD_PRIMAL, j);
      const int outer = point[2] - pd_gravity_first_point(&level[2], PD_PRIMAL, k);
      for (int mode = 0; mode < lattice->modes; ++mode, row += cells) {
        const unsigned char *const degree = lattice->degrees[mode];
        add_row(cells,
                share_of(&level[1], degree[1], inner) * share_of(&level[2], degree[2], outer), row,
                by_degree + degree[0] * pitch);
      }
    }
  for (int spline = 0; spline < level->splines.width; ++spline) {
    const size_t place = (size_t)pd_gravity_first_point(level, PD_PRIMAL, 0) + (size_t)spline;
    for (int degree = 0; degree <= lattice->degree; ++degree)
      add_row(cells, share_of(level, degree, spline), by_degree + (size_t)degree * pitch,
              phases + place % intervals * pitch + place / intervals);
  }
  double *const line = pd_region_at(job->lines, point);
  for (size_t phase = 0; phase < intervals; ++phase)
    for (size_t i = phase, cell = 0; i < (size_t)level->points; i += intervals, ++cell)
      line[i] = phases[phase * pitch + cell];
}

posdiv_status pd_gravity_deposit_mass(const pd_gravity_lattice *lattice,
                                      const pd_gravity_team *team,
                                      const pd_gravity_deposit *deposit, const pd_pack *density,
                                      const pd_region *lines) {
  const depositing job = {lattice, deposit, pd_gravity_grid_of(lattice, PD_PRIMAL), density, lines};
  pd_gravity_share(team, (size_t)job.grid.cells[1] * (size_t)job.grid.cells[2], copy_row, &job);
  if (deposit->nearby.values != deposit->own.values)
    PD_TRY(pd_regroup(&lattice->mesh->comm, &deposit->own, &deposit->nearby));
  pd_gravity_share(team, pd_box_count(&lines->box) / (size_t)lattice->level->points, deposit_line,
                   &job);
  return POSDIV_OK;
}

static posdiv_status create_rows(pd_box cells, int modes, pd_region *region) {
  cells.begin[1] *= modes;
  cells.end[1] *= modes;
  return pd_region_create(&cells, 1, region);
}

posdiv_status pd_gravity_deposit_build(const pd_gravity_lattice *lattice, const pd_box *lines,
                                       pd_gravity_team *team, pd_gravity_deposit *deposit) {
  const size_t rows = (size_t)lattice->level->splines.intervals + (size_t)lattice->degree + 1;
  pd_gravity_need_room(team, rows * row_pitch(lattice->level) * sizeof(double));
  PD_TRY(create_rows(pd_gravity_block(lattice), lattice->modes, &deposit->own));
  deposit->nearby = deposit->own;
  if (lattice->mesh->comm.size == 1)
    return POSDIV_OK;
  pd_box nearby = {{0, 0, 0}, {0, 0, 0}};
  for (int l = 0; l < 3 && pd_box_count(lines) > 0; ++l) {
    nearby.begin[l] = first_cell(&lattice->level[l], lines->begin[l]);
    nearby.end[l] = end_cell(&lattice->level[l], lines->end[l] - 1);
  }
  return create_rows(nearby, lattice->modes, &deposit->nearby);
}

void pd_gravity_deposit_release(pd_gravity_deposit *deposit) {
  if (deposit->nearby.values != deposit->own.values)
    pd_free(deposit->nearby.values);
  pd_free(deposit->own.values);
}
