#include "terms/gravity_gather.h"

/* A tile is one pack along level 0. It has so many cells along the others that its partial sums
 * stay in the cache. */
static const int TILE[3][3] = {{1, 1, 1}, {1, 32, 1}, {1, 8, 12}};

/* That of degrees 1 and 2, for which the loops are unrolled. */
enum { USUAL_WIDTH = 5 };

typedef struct {
  const pd_gravity_lattice *lattice;
  const pd_gravity_pass *pass;
  const pd_region *potential;
  pd_gravity_grid grid;
  size_t tiles[3];
  pd_pack *packs;
} gathering;

/* The points that reach so many cells. */
static int reach_of(const pd_gravity_level *level, int cells) {
  return level->splines.intervals * (cells - 1) + level->splines.width;
}

/* The inputs of successive points lie `stride` apart. */
PD_INLINE void apply(int width, const pd_gravity_pass *pass, const pd_pack *restrict inputs,
                     ptrdiff_t stride, pd_pack *restrict outputs) {
  for (int o = 0; o < pass->outputs; ++o) {
    const double *const weights = pass->weights[pass->row[o]];
    const pd_pack *const input = inputs + pass->source[o];
    pd_pack sum = weights[0] * input[0];
#pragma GCC unroll 4
    for (int t = 1; t < width; ++t)
      sum += weights[t] * input[t * stride];
    outputs[o] = sum;
  }
}

/* Lanes without a cell repeat the nearest that has one. */
PD_INLINE void sum_lines(int width, const gathering *job, int slot, const pd_box *tile,
                         pd_pack *sums) {
  const pd_gravity_level *const level = job->lattice->level;
  const pd_box *const box = &job->potential->box;
  const ptrdiff_t line = box->end[0] - box->begin[0];
  const ptrdiff_t plane = line * (box->end[1] - box->begin[1]);
  const pd_grid grid = job->grid.grid;
  const double *const corner = job->potential->values +
                               pd_gravity_first_point(&level[1], grid, tile->begin[1]) * line +
                               pd_gravity_first_point(&level[2], grid, tile->begin[2]) * plane;
  int start[PD_PACK];
  PD_FOR_PACK (i) {
    const int cell = (slot + i < job->grid.cells[0] ? slot + i : job->grid.cells[0]) - 1;
    start[i] = pd_gravity_first_point(level, grid, cell < 0 ? 0 : cell);
  }
  const int rows = reach_of(&level[1], tile->end[1] - tile->begin[1]);
  for (int k = 0; k < reach_of(&level[2], tile->end[2] - tile->begin[2]); ++k)
    for (int j = 0; j < rows; ++j, sums += job->pass->outputs) {
      const double *points = corner + k * plane + j * line;
      pd_pack inputs[PD_MAX_SPLINES];
#pragma GCC unroll 5
      for (int t = 0; t < width; ++t, ++points)
        inputs[t] =
            (pd_pack){points[start[0]], points[start[1]], points[start[2]], points[start[3]]};
      apply(width, job->pass, inputs, 1, sums);
    }
}

PD_INLINE pd_pack *result_at(const gathering *job, int slot, int row, int column) {
  return job->packs + pd_gravity_pack_index(&job->grid, slot, row, column) *
                          (size_t)job->pass[job->lattice->dimension - 1].outputs;
}

PD_INLINE void sum_tile(int width, const gathering *job, int slot, const pd_box *tile,
                        pd_pack *room) {
  const int dimension = job->lattice->dimension;
  const pd_gravity_pass *const pass = job->pass;
  const pd_gravity_level *const level = job->lattice->level;
  const ptrdiff_t intervals = level->splines.intervals;
  const ptrdiff_t rows = reach_of(&level[1], tile->end[1] - tile->begin[1]);
  const ptrdiff_t planes = reach_of(&level[2], tile->end[2] - tile->begin[2]);
  pd_pack *const by_plane = room + rows * planes * pass[0].outputs;
  sum_lines(width, job, slot, tile, dimension == 1 ? result_at(job, slot, 0, 0) : room);
  for (int row = tile->begin[1]; row < tile->end[1] && dimension > 1; ++row) {
    const pd_pack *const first = room + (row - tile->begin[1]) * intervals * pass[0].outputs;
    pd_pack *const sums = dimension == 2 ? result_at(job, slot, row, 0) : by_plane;
    for (ptrdiff_t k = 0; k < planes; ++k)
      apply(width, &pass[1], first + k * rows * pass[0].outputs, pass[0].outputs,
            sums + k * pass[1].outputs);
    for (int column = tile->begin[2]; column < tile->end[2] && dimension > 2; ++column)
      apply(width, &pass[2], by_plane + (column - tile->begin[2]) * intervals * pass[1].outputs,
            pass[1].outputs, result_at(job, slot, row, column));
  }
}

PD_PACK_CLONES static void gather_tile(const void *context, size_t item, void *room) {
  const gathering *const job = context;
  const int *const size = TILE[job->lattice->dimension - 1];
  const int width = job->lattice->level->splines.width;
  pd_box tile;
  for (int l = 2; l >= 0; item /= job->tiles[l--]) {
    tile.begin[l] = (int)(item % job->tiles[l]) * size[l];
    tile.end[l] =
        tile.begin[l] + size[l] < job->grid.cells[l] ? tile.begin[l] + size[l] : job->grid.cells[l];
  }
  if (width == USUAL_WIDTH)
    sum_tile(USUAL_WIDTH, job, tile.begin[0] * PD_PACK, &tile, room);
  else if (width > 0)
    sum_tile(width, job, tile.begin[0] * PD_PACK, &tile, room);
}

void pd_gravity_gather_modes(const pd_gravity_lattice *lattice, const pd_gravity_team *team,
                             const pd_gravity_gather *gather, const pd_region *potential,
                             pd_grid grid, pd_pack *packs) {
  gathering job = {lattice, gather->pass, potential, pd_gravity_grid_of(lattice, grid), {0}, NULL};
  job.packs = packs;
  job.tiles[0] = (size_t)job.grid.cells[0] / PD_PACK + 1;
  for (int l = 1; l < 3; ++l)
    job.tiles[l] = (size_t)(job.grid.cells[l] - 1) / (size_t)TILE[lattice->dimension - 1][l] + 1;
  pd_gravity_share(team, job.tiles[0] * job.tiles[1] * job.tiles[2], gather_tile, &job);
}

/* Returns the pass's output with this source and row, which it adds if there is none. */
static int output_for(pd_gravity_pass *pass, int source, int row) {
  int o = 0;
  while (o < pass->outputs && (pass->source[o] != source || pass->row[o] != row))
    ++o;
  pass->source[o] = (unsigned char)source;
  pass->row[o] = (unsigned char)row;
  pass->outputs += o == pass->outputs;
  return o;
}

void pd_gravity_gather_build(const pd_gravity_lattice *lattice, bool acceleration,
                             pd_gravity_team *team, pd_gravity_gather *gather) {
  const int dimension = lattice->dimension < 3 ? lattice->dimension : 3;
  const pd_gravity_level *const level = lattice->level;
  pd_gravity_pass *const pass = gather->pass;
  memset(gather, 0, sizeof *gather);
  for (int l = 0; l < dimension; ++l)
    for (size_t m = 0; m <= (size_t)lattice->degree; ++m)
      for (int t = 0; t < level[l].splines.width; ++t) {
        pass[l].weights[2 * m][t] = level[l].splines.value[m][t];
        pass[l].weights[2 * m + 1][t] = -level[l].splines.slope[m][t] / level[l].spacing;
      }
  for (int axis = 0; axis < (acceleration ? dimension : 1); ++axis)
    for (int mode = 0; mode < lattice->modes; ++mode)
      for (int l = 0, source = 0; l < dimension; ++l)
        source =
            output_for(&pass[l], source,
                       2 * lattice->degrees[mode][l] + (acceleration && level[l].axis == axis));
  const int *const tile = TILE[lattice->dimension - 1];
  const int packs = reach_of(&level[2], tile[2]) *
                    (reach_of(&level[1], tile[1]) * pass[0].outputs + pass[1].outputs);
  pd_gravity_need_room(team, (size_t)packs * sizeof(pd_pack));
}
