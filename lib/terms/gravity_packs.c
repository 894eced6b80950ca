#include "terms/gravity_packs.h"

typedef struct {
  const pd_gravity_grid *grid;
  pd_gravity_visit visit;
  const void *context;
  int runs;              /* along level 1 */
  int span;              /* the groups that a thread takes at a time */
  ptrdiff_t start[2][2]; /* the offsets of the first two packs */
  ptrdiff_t stride[3];   /* of groups, rows and columns */
} sweep;

/* The cells along level 1 that a thread takes at a time, or in 1D the groups. */
enum { RUN = 8 };

pd_gravity_grid pd_gravity_grid_of(const pd_gravity_lattice *lattice, pd_grid grid) {
  const pd_box block = pd_gravity_block(lattice);
  pd_gravity_grid made = {.grid = grid};
  for (int l = 0; l < 3; ++l)
    made.cells[l] = block.end[l] - block.begin[l] + (grid == PD_DUAL && l < lattice->dimension);
  made.groups = made.cells[0] / PD_GRAVITY_GROUP + 1;
  for (int v = 0; v < PD_VARIABLES; ++v)
    made.average_at[v] = pd_average_at(lattice->dimension, lattice->degree, v);
  return made;
}

PD_INLINE void visit_pack(const sweep *job, int slot, ptrdiff_t offset, const ptrdiff_t *start,
                          pd_gravity_pack *pack, void *room) {
  const int cells = job->grid->cells[0];
  pack->slot = slot;
  pack->cell[0] = slot - 1;
  pack->offset[0] = offset + start[0];
  pack->offset[1] = offset + start[1];
  pack->used = (pd_pack_mask){-1, -1, -1, -1};
  if (slot == 0 || slot + PD_PACK > cells)
    pack->used =
        (pd_pack_mask){-(slot > 0), -(slot < cells), -(slot + 1 < cells), -(slot + 2 < cells)};
  job->visit(job->context, pack, room);
}

static void visit_run(const void *context, size_t item, void *room) {
  const sweep *const job = context;
  const pd_gravity_grid *const grid = job->grid;
  const int first_group = (int)(item / (size_t)job->runs) * job->span;
  const int first_row = (int)(item % (size_t)job->runs) * RUN;
  pd_gravity_pack pack = {.grid = grid->grid, .average_at = grid->average_at};
  for (int group = first_group; group < first_group + job->span && group < grid->groups; ++group)
    for (int row = first_row; row < first_row + RUN && row < grid->cells[1]; ++row)
      for (int column = 0; column < grid->cells[2]; ++column) {
        const int slot = group * PD_GRAVITY_GROUP;
        const ptrdiff_t offset =
            group * job->stride[0] + row * job->stride[1] + column * job->stride[2];
        pack.cell[1] = row;
        pack.cell[2] = column;
        pack.index = pd_gravity_pack_index(grid, slot, row, column);
        visit_pack(job, slot, offset, job->start[0], &pack, room);
        ++pack.index;
        if (slot + PD_PACK <= grid->cells[0])
          visit_pack(job, slot + PD_PACK, offset, job->start[1], &pack, room);
      }
}

void pd_gravity_visit_packs(const pd_gravity_team *team, const pd_gravity_grid *grid,
                            const pd_layout *layout, pd_gravity_visit visit, const void *context) {
  const int last = pd_dimension(layout) - 1;
  sweep job = {.grid = grid,
               .visit = visit,
               .context = context,
               .runs = (grid->cells[1] + RUN - 1) / RUN,
               .span = last == 0 ? RUN : 1,
               .stride = {PD_GRAVITY_GROUP / layout->lanes * layout->stride[last],
                          last > 0 ? layout->stride[last - 1] : 0,
                          last > 1 ? layout->stride[0] : 0}};
  for (int pair = 0; pair < 4; ++pair) {
    int place[3] = {1, 1, 1};
    place[last] = 2 * pair;
    job.start[pair / 2][pair % 2] = pd_offset(layout, place);
  }
  const int spans = (grid->groups + job.span - 1) / job.span;
  pd_gravity_share(team, (size_t)spans * (size_t)job.runs, visit_run, &job);
}
