#include "terms/gravity_packs.h"

typedef struct {
  const pd_gravity_grid *grid;
  const pd_layout *layout;
  pd_gravity_visit visit;
  const void *context;
  int runs; /* along level 1 */
} sweep;

/* The cells along level 1 that a thread takes at a time. */
enum { RUN = 8 };

pd_gravity_grid pd_gravity_grid_of(const pd_gravity_lattice *lattice, pd_grid grid) {
  const pd_box block = pd_gravity_block(lattice);
  pd_gravity_grid made = {.grid = grid};
  for (int l = 0; l < 3; ++l)
    made.cells[l] = block.end[l] - block.begin[l] + (grid == PD_DUAL && l < lattice->dimension);
  made.groups = made.cells[0] / PD_GRAVITY_GROUP + 1;
  return made;
}

static void visit_run(const void *context, size_t item, void *room) {
  const sweep *const job = context;
  const pd_gravity_grid *const grid = job->grid;
  const pd_layout *const layout = job->layout;
  const int last = pd_dimension(layout) - 1;
  const int first_row = (int)(item % (size_t)job->runs) * RUN;
  const ptrdiff_t row_stride = last > 0 ? layout->stride[last - 1] : 0;
  const ptrdiff_t column_stride = last > 1 ? layout->stride[0] : 0;
  pd_gravity_pack packs[2];
  ptrdiff_t starts[2][2];
  int count = 0;
  for (int slot = (int)(item / (size_t)job->runs) * PD_GRAVITY_GROUP;
       count < 2 && slot <= grid->cells[0]; ++count, slot += PD_PACK) {
    packs[count] = (pd_gravity_pack){.grid = grid->grid, .slot = slot, .cell = {slot - 1}};
    PD_FOR_PACK (i) {
      int place[3] = {1, 1, 1};
      place[last] = slot + i / 2 * 2;
      starts[count][i / 2] = pd_offset(layout, place);
      packs[count].used[i] = -(slot + i > 0 && slot + i <= grid->cells[0]);
    }
  }
  for (int row = first_row; row < first_row + RUN && row < grid->cells[1]; ++row)
    for (int column = 0; column < grid->cells[2]; ++column)
      for (int p = 0; p < count; ++p) {
        pd_gravity_pack *const pack = &packs[p];
        pack->cell[1] = row;
        pack->cell[2] = column;
        pack->index = pd_gravity_pack_index(grid, pack->slot, row, column);
        for (int i = 0; i < 2; ++i)
          pack->offset[i] = starts[p][i] + row * row_stride + column * column_stride;
        job->visit(job->context, pack, room);
      }
}

void pd_gravity_visit_packs(const pd_gravity_team *team, const pd_gravity_grid *grid,
                            const pd_layout *layout, pd_gravity_visit visit, const void *context) {
  const sweep job = {grid, layout, visit, context, (grid->cells[1] + RUN - 1) / RUN};
  pd_gravity_share(team, (size_t)grid->groups * (size_t)job.runs, visit_run, &job);
}
