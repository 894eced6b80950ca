/* A state from parcels of any split of its mesh. */
#include <posdiv/host.h>

#include "core/error.h"
#include "core/hash.h"
#include "exchange/parcel.h"
#include "state/divergence.h"
#include "state/ranges.h"

#include <math.h>
#include <string.h>

enum { RUN = sizeof(pd_parcel_run) / sizeof(double) };

typedef struct {
  posdiv_state *draft;
  int count;
  const double *const *parcels;
  const size_t *lengths;
  double bounds[2][RUN]; /* the largest of each value of the run, and of its negative */
} delivery;

static const char *difference(const pd_parcel_run *given, const pd_parcel_run *own) {
  for (int d = 0; d < 3; ++d)
    if (given->dimension != own->dimension || given->cells[d] != own->cells[d] ||
        given->lower[d] != own->lower[d] || given->upper[d] != own->upper[d])
      return "another mesh";
  for (int side = 0; side < 6; ++side)
    if (given->boundaries[side] != own->boundaries[side])
      return "other boundaries";
  if (given->degree != own->degree)
    return "another degree";
  if (given->variables != own->variables)
    return "other variables";
  return given->gamma == 0 && own->gamma != 0 ? "a gas from a callback" : NULL;
}

static bool is_sound(const pd_parcel_head *head, pd_block *block) {
  const pd_parcel_run *const run = &head->run;
  for (int d = 0; d < 3; ++d) {
    if (!(head->first[d] >= 0 && head->cells[d] >= 1 &&
          head->first[d] + head->cells[d] <= run->cells[d]))
      return false;
    block->first[d] = (int)head->first[d];
    block->cells[d] = (int)head->cells[d];
  }
  return head->level == 0 && (run->gamma <= 0 || run->gamma > 1) &&
         isfinite(run->gamma + run->time + run->outside_time) && run->record.boldness > 0 &&
         run->record.boldness <= 1;
}

/* Another machine may round a host's faces differently. */
static bool has_same_geometry(const double *parcel, const pd_layout *layout) {
  const double *const end = parcel + pd_plan_parcel(layout).doubles;
  double marks[PD_PARCEL_MARKS];
  pd_find_parcel_marks(layout->mesh, marks);
  for (int i = 0; i < PD_PARCEL_MARKS && pd_mesh_mapped(layout->mesh); ++i)
    if (!(fabs(end[i - PD_PARCEL_MARKS] - marks[i]) < 1e-10))
      return false;
  return true;
}

static posdiv_status read_head(delivery *job, int index, pd_layout *layout) {
  const double *const parcel = job->parcels[index];
  PD_REQUIRE(parcel != NULL, "posdiv_state_import_parcels: parcels[%d] is NULL", index);
  const pd_parcel_run own = pd_parcel_run_of(job->draft);
  if (job->lengths[index] < PD_PARCEL_HEAD || parcel[0] != own.format)
    return PD_FAIL(POSDIV_ERROR_FORMAT,
                   "parcels[%d] is not a parcel of format %g, as this mesh's are", index,
                   own.format);
  pd_parcel_head head;
  pd_block block;
  memcpy(&head, parcel, sizeof head);
  const char *const other = difference(&head.run, &own);
  PD_REQUIRE(other == NULL, "parcels[%d] is of a state with %s", index, other);
  if (!is_sound(&head, &block))
    return PD_FAIL(POSDIV_ERROR_FORMAT, "the head of parcels[%d] is damaged", index);
  pd_layout_build(job->draft->mesh, &block, job->draft->layout.degree, layout);
  if (job->lengths[index] < pd_plan_parcel(layout).doubles)
    return PD_FAIL(POSDIV_ERROR_FORMAT, "parcels[%d] is cut short: it has %zu doubles of %zu",
                   index, job->lengths[index], pd_plan_parcel(layout).doubles);
  PD_REQUIRE(has_same_geometry(parcel, layout),
             "parcels[%d] is of a state with other coordinates or faces", index);
  for (int s = 0; s < layout->scalars; ++s)
    PD_TRY(pd_widen_range(job->draft, s, 2, parcel + PD_PARCEL_HEAD + 2 * (ptrdiff_t)s,
                          "bound of a parcel's"));
  if (layout->scalars > 0 && parcel[PD_PARCEL_HEAD + 2 * layout->scalars] != 0)
    job->draft->ranges.limited = 1;
  for (int i = 0; i < RUN; ++i) {
    job->bounds[0][i] = fmax(job->bounds[0][i], parcel[i]);
    job->bounds[1][i] = fmax(job->bounds[1][i], -parcel[i]);
  }
  return POSDIV_OK;
}

/* The slots of a block's box that a parcel's has too. Those of the parcel are `shift` higher. */
static pd_box overlap(const pd_box *own, const pd_box *given, const int *shift) {
  pd_box both = *own;
  for (int d = 0; d < 3; ++d) {
    both.begin[d] = (int)fmax(own->begin[d], given->begin[d] - shift[d]);
    both.end[d] = (int)fmax(fmin(own->end[d], given->end[d] - shift[d]), both.begin[d]);
  }
  return both;
}

static void deliver(const double *parcel, const pd_layout *from, const posdiv_state *part) {
  const pd_layout *const layout = &part->layout;
  const pd_parcel_plan plan = pd_plan_parcel(from);
  int shift[3];
  for (int d = 0; d < 3; ++d)
    shift[d] = layout->first[d] - from->first[d];
  for (int grid = 0; grid < 2; ++grid) {
    const pd_box own = pd_face_box(layout, (pd_grid)grid);
    const pd_box both = overlap(&own, &plan.grid[grid], shift);
    PD_FOR_BOX (both, slot) {
      const int given[3] = {slot[0] + shift[0], slot[1] + shift[1], slot[2] + shift[2]};
      const double *const values =
          parcel + plan.grid_at[grid] + pd_box_index(&plan.grid[grid], given) * (size_t)from->size;
      int first = 0;
      int end = 0;
      pd_held_coefficients(from, (pd_grid)grid, given, &first, &end);
      for (int c = first; c < end; ++c)
        *pd_state_at(part, (pd_grid)grid, slot, c) = values[c];
    }
  }
  for (int i = 0; i < 2 * layout->dimension; ++i) {
    const pd_box *const box = &plan.outside[i / 2][i % 2];
    const pd_box both = overlap(&part->outside->box[i / 2][i % 2], box, shift);
    PD_FOR_BOX (both, slot) {
      const int given[3] = {slot[0] + shift[0], slot[1] + shift[1], slot[2] + shift[2]};
      memcpy(&part->outside->entries[pd_outside_index(part->outside, i / 2, i % 2, slot)].memory,
             parcel + plan.outside_at[i / 2][i % 2] + pd_box_index(box, given) * PD_OUTSIDE_DOUBLES,
             sizeof(pd_outside_memory));
    }
  }
}

/* Marks every coefficient of the block as missing, or fails on one that still is. */
static posdiv_status take_inventory(const posdiv_state *part, pd_grid grid, bool mark) {
  const pd_box slots = pd_face_box(&part->layout, grid);
  PD_FOR_BOX (slots, slot) {
    int first = 0;
    int end = 0;
    pd_held_coefficients(&part->layout, grid, slot, &first, &end);
    for (int c = first; c < end; ++c) {
      double *const value = pd_state_at(part, grid, slot, c);
      PD_REQUIRE(isfinite(*value), "the parcels do not cover %s with finite values",
                 pd_cell_label(&part->layout, grid, slot).text);
      *value = mark ? NAN : *value;
    }
  }
  return POSDIV_OK;
}

static posdiv_status take_inventories(const posdiv_state *draft, bool mark) {
  for (int i = 0; i < 2 * draft->mesh->block_count; ++i)
    PD_TRY(take_inventory(pd_part(draft, i / 2), (pd_grid)(i % 2), mark));
  return POSDIV_OK;
}

static bool touch(const pd_layout *a, const pd_block *b) {
  for (int d = 0; d < 3; ++d)
    if (a->first[d] >= b->first[d] + b->cells[d] || b->first[d] >= a->first[d] + a->cells[d])
      return false;
  return true;
}

static posdiv_status deliver_all(delivery *job) {
  const posdiv_mesh *const mesh = job->draft->mesh;
  PD_REQUIRE(job->count == 0 || (job->count > 0 && job->parcels != NULL && job->lengths != NULL),
             "posdiv_state_import_parcels: 'count' is %d, or 'parcels' or 'lengths' is NULL",
             job->count);
  PD_TRY(take_inventories(job->draft, true));
  for (int i = 0; i < job->count; ++i) {
    pd_layout layout;
    PD_TRY(read_head(job, i, &layout));
    for (int b = 0; b < mesh->block_count; ++b)
      if (touch(&layout, mesh->blocks + b))
        deliver(job->parcels[i], &layout, pd_part(job->draft, b));
  }
  return take_inventories(job->draft, false);
}

static posdiv_status adopt_run(delivery *job) {
  posdiv_state *const draft = job->draft;
  PD_TRY(pd_comm_max(&draft->mesh->comm, 2 * RUN, (double *)job->bounds));
  for (int i = 0; i < RUN; ++i)
    PD_REQUIRE(job->bounds[0][i] == -job->bounds[1][i],
               "the parcels are not of one moment of one run: entry %d of their heads is %.17g in "
               "one and %.17g in another",
               i, -job->bounds[1][i], job->bounds[0][i]);
  pd_parcel_run run;
  memcpy(&run, job->bounds[0], sizeof run);
  if (run.gamma != 0)
    draft->gas = run.gamma > 0 ? (pd_gas){.gamma = run.gamma} : pd_isothermal_gas(-run.gamma);
  draft->time = run.time;
  draft->record = run.record;
  for (int b = 0; b < draft->mesh->block_count; ++b) {
    pd_part(draft, b)->outside->known = run.outside_known != 0;
    pd_part(draft, b)->outside->time = run.outside_time;
  }
  return POSDIV_OK;
}

/* Of the dual cells and primal faces on a side, which the block beyond holds too. */
static uint64_t hash_shared(const posdiv_state *part, pd_grid grid, int axis, int side) {
  const pd_layout *const layout = &part->layout;
  const int first = grid == PD_DUAL ? 0 : pd_face_at(layout->dimension, layout->degree, axis);
  const int end =
      grid == PD_DUAL ? layout->size : pd_inner_at(layout->dimension, layout->degree, axis);
  pd_box shared = pd_cell_box(layout, grid);
  shared.begin[axis] += side * layout->cells[axis];
  shared.end[axis] = shared.begin[axis] + 1;
  uint64_t sum = 0;
  PD_FOR_BOX (shared, slot) {
    uint64_t key = 2 * (uint64_t)axis + grid;
    for (int d = 0; d < pd_dimension(layout); ++d)
      key = pd_hash(key, (uint64_t)((layout->first[d] + slot[d]) % part->mesh->cells[d]));
    for (int c = first; c < end; ++c)
      sum += pd_hash_double(key + (uint64_t)c, *pd_state_at(part, grid, slot, c));
  }
  return sum;
}

static posdiv_status check_shared(const posdiv_state *draft) {
  uint64_t balance = 0;
  for (int i = 0; i < 2 * draft->mesh->block_count; ++i) {
    const posdiv_state *const part = pd_part(draft, i / 2);
    for (int side = 0; side < 2 * draft->mesh->dimension; ++side) {
      if (part->layout.at_boundary[side / 2][side % 2])
        continue;
      const uint64_t hash = hash_shared(part, (pd_grid)(i % 2), side / 2, side % 2);
      balance += side % 2 == 0 ? hash : 0 - hash;
    }
  }
  PD_TRY(pd_comm_sum_bits(&draft->mesh->comm, &balance));
  PD_REQUIRE(balance == 0, "the parcels differ on dual cells or faces that neighbours share");
  return POSDIV_OK;
}

static posdiv_status check_field(const posdiv_state *draft, pd_grid grid) {
  pd_divergence found;
  posdiv_status status = POSDIV_OK;
  PD_TRY(pd_measure_divergence(draft, grid, &found));
  if (pd_is_divergent_here(&found))
    status = PD_FAIL(POSDIV_ERROR_DIVERGENCE,
                     "the parcels' field is not solenoidal: |div B| dx is %.3g of max |B| in %s",
                     found.error / found.field, pd_cell_label(found.layout, grid, found.slot).text);
  return pd_comm_agree(&draft->mesh->comm, status);
}

static posdiv_status fill_draft(delivery *job) {
  pd_report report;
  for (int i = 0; i < RUN; ++i)
    job->bounds[0][i] = job->bounds[1][i] = -INFINITY;
  pd_forget_ranges(job->draft);
  PD_TRY(pd_comm_agree(&job->draft->mesh->comm, deliver_all(job)));
  PD_TRY(pd_share_ranges(job->draft));
  PD_TRY(adopt_run(job));
  PD_TRY(check_shared(job->draft));
  PD_TRY(pd_state_survey(job->draft, &report));
  PD_TRY(check_field(job->draft, PD_PRIMAL));
  return check_field(job->draft, PD_DUAL);
}

posdiv_status posdiv_state_import_parcels(posdiv_state *state, int count,
                                          const double *const *parcels, const size_t *lengths) {
  PD_REQUIRE_POINTER(state);
  delivery job = {.count = count, .parcels = parcels, .lengths = lengths};
  PD_TRY(pd_state_create_like(state, &job.draft));
  const posdiv_status status = fill_draft(&job);
  if (status == POSDIV_OK) {
    job.draft->filled = true;
    pd_state_swap(job.draft, state);
  }
  posdiv_state_destroy(&job.draft);
  return status;
}
