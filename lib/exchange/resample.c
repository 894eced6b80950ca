/* A state from one of another mesh or degree. Each primal cell and face takes the exact moments of
 * the source's polynomials. Those of a divergence-free field keep the constraint by themselves.
 *
 * The magnetic energy is taken out of the source, and put back on each piece. At low beta its
 * truncation error would otherwise show as pressure on a finer mesh. */
#include "exchange/resample.h"

#include <posdiv/exchange.h>

#include "block/regroup.h"
#include "core/arithmetic.h"
#include "core/error.h"
#include "exchange/primitive_modes.h"
#include "exchange/resample_mapped.h"
#include "exchange/resample_outside.h"
#include "exchange/resample_scalars.h"
#include "exchange/split_cell.h"
#include "exchange/start.h"
#include "mesh/rotation.h"
#include "mesh/timers.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
  const posdiv_state *source;
  posdiv_state *draft;
  pd_pack_sampling plan; /* of the source's degree */
  pd_sampling sampling;  /* of the higher degree */
  pd_pieces pieces;
  /* A source cell is listed as the internal energy of its averages, then the modes of a pd_cell,
   * then its scalars; or as pd_list_mapped_cells does. */
  pd_region listed;
  pd_region needed;
} resampling;

static double *listing_of(const resampling *job, const int *slot) {
  const posdiv_mesh *const mesh = job->source->mesh;
  int cell[3] = {0, 0, 0};
  for (int d = 0; d < mesh->dimension; ++d)
    cell[d] = mesh->blocks->first[d] + slot[d] - 1;
  return pd_region_at(&job->listed, cell);
}

static posdiv_status list_mapped_pack(const void *context, const pd_slots *slots) {
  const resampling *const job = context;
  double *listed[PD_PACK];
  PD_FOR_PACK (i)
    listed[i] = listing_of(job, slots->slot[i]);
  pd_list_mapped_cells(job->source, &job->plan, slots, listed);
  return POSDIV_OK;
}

static posdiv_status list_pack(const void *context, const pd_slots *slots) {
  const resampling *const job = context;
  pd_cells cells;
  pd_pack magnetic[PD_MAX_MODES];
  pd_cells_load(job->source, &job->plan, PD_PRIMAL, slots, &cells);
  pd_field_energy_modes(&job->plan, &cells, magnetic);
  for (int m = 0; m < job->plan.modes; ++m)
    cells.modes[PD_ENERGY][job->plan.wide[m]] -= magnetic[m];
  PD_FOR_PACK (i) {
    double *values = listing_of(job, slots->slot[i]);
    *values++ = pd_internal_energy((const double *)cells.average + i, PD_PACK);
    for (int v = 0; v < PD_VARIABLES; ++v)
      for (int m = 0; m < job->plan.wide_modes; ++m)
        *values++ = cells.modes[v][m][i];
    pd_list_scalars(job->source, slots->slot[i], values);
  }
  return POSDIV_OK;
}

static size_t listed_depth(const resampling *job) {
  if (pd_mesh_mapped(job->source->mesh))
    return (size_t)job->source->layout.variables * (size_t)job->plan.wide_modes;
  return 1 + PD_VARIABLES * (size_t)job->plan.wide_modes +
         (size_t)job->source->layout.scalars * (size_t)job->plan.modes;
}

/* A source on one process lists only what this rank needs. */
static posdiv_status list_sources(resampling *job) {
  const posdiv_mesh *const mesh = job->source->mesh;
  pd_box box = mesh->comm.size == 1 ? job->pieces.sources : pd_block_box(mesh);
  PD_TRY(pd_region_create(&box, listed_depth(job), &job->listed));
  for (int d = 0; d < mesh->dimension; ++d) {
    box.begin[d] += 1 - mesh->blocks->first[d];
    box.end[d] += 1 - mesh->blocks->first[d];
  }
  return pd_visit_packs(&job->source->layout, &box, pd_mesh_threads(job->draft->mesh),
                        pd_mesh_mapped(mesh) ? list_mapped_pack : list_pack, job);
}

static void load_source(const resampling *job, const int *cell, const pd_box *own,
                        pd_split_cell *split) {
  const pd_pieces *const pieces = &job->pieces;
  const double *const listed = pd_region_at(&job->needed, cell);
  const double *values = listed + 1;
  for (int v = 0; v < PD_VARIABLES; ++v) {
    double *mode = split->cell.modes[v];
    PD_FOR_MODES (pieces->dimension, pieces->degree, mx, my, mz)
      *mode++ = mx + my + mz <= job->source->layout.degree + 1 ? *values++ : 0;
  }
  pd_split_cell_prepare(pieces, own, listed[0], split);
}

/* Adds to the slot's moments on its face normal to `normal`, or to all the others if that is -1. */
static void add_moments(const resampling *job, const int *slot, int normal,
                        const pd_cell *moments) {
  const pd_layout *const layout = &job->draft->layout;
  double *const bundle = pd_state_at(job->draft, PD_PRIMAL, slot, 0);
  for (ptrdiff_t c = 0; c < PD_BUNDLE_SIZE(layout->dimension, layout->degree); ++c) {
    const pd_coefficient *const described = &layout->coefficient[c];
    const unsigned char *const degree = described->degree;
    if (normal == (described->role == PD_FACE_MOMENT ? described->variable - PD_FIELD : -1))
      bundle[c * layout->lanes] += moments->modes[described->variable][pd_mode_index(
          layout->dimension, job->pieces.degree, degree[0], degree[1], degree[2])];
  }
}

/* A cell fills its lower faces, and the block's last cell its upper one too. */
static void add_faces(const resampling *job, const int *piece, const int *slot,
                      const pd_cell *cell) {
  const pd_layout *const layout = &job->draft->layout;
  for (int d = 0; d < pd_dimension(layout); ++d) {
    for (int end = 0; end <= (slot[d] == layout->cells[d]); ++end) {
      if (!job->pieces.stretch[d][piece[d]].at_end[end])
        continue;
      pd_cell face;
      int holder[3] = {slot[0], slot[1], slot[2]};
      holder[d] += end;
      pd_piece_project_face(&job->pieces, piece, d, end, cell->modes[PD_FIELD + d],
                            face.modes[PD_FIELD + d]);
      add_moments(job, holder, d, &face);
    }
  }
}

static void add_piece(const resampling *job, const pd_split_cell *split, const int *piece,
                      const int *slot) {
  const pd_pieces *const pieces = &job->pieces;
  pd_cell cell;
  double magnetic[PD_MAX_MODES];
  pd_split_cell_piece(pieces, split, piece, &cell);
  pd_cell_field_energy(&job->sampling, &cell, magnetic);
  const double *mode = magnetic;
  PD_FOR_MODES (pieces->dimension, pieces->degree - 1, mx, my, mz)
    cell.modes[PD_ENERGY][pd_mode_index(pieces->dimension, pieces->degree, mx, my, mz)] += *mode++;
  add_faces(job, piece, slot, &cell);
  for (int v = 0; v < PD_VARIABLES; ++v)
    pd_piece_project(pieces, piece, cell.modes[v]);
  add_moments(job, slot, -1, &cell);
}

static bool find_slot(const resampling *job, const pd_box *slots, const int *piece, int *slot) {
  const posdiv_mesh *const mesh = job->draft->mesh;
  bool inside = true;
  for (int d = 0; d < 3; ++d) {
    slot[d] =
        job->pieces.stretch[d][piece[d]].target - mesh->blocks->first[d] + (d < mesh->dimension);
    inside = inside && slot[d] >= slots->begin[d] && slot[d] < slots->end[d];
  }
  return inside;
}

static void add_scalar(const resampling *job, const int *piece, const int *slot, int scalar,
                       const double *amount) {
  const pd_layout *const layout = &job->draft->layout;
  double moments[PD_MAX_MODES];
  memcpy(moments, amount, (size_t)job->pieces.modes * sizeof *moments);
  pd_piece_restrict(&job->pieces, piece, moments);
  pd_piece_project(&job->pieces, piece, moments);
  int c = pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + scalar);
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz)
    *pd_state_at(job->draft, PD_PRIMAL, slot, c++) +=
        moments[pd_mode_index(layout->dimension, job->pieces.degree, mx, my, mz)];
}

static void add_scalars(const resampling *job, const int *cell, const pd_box *slots,
                        const pd_split_cell *split) {
  const pd_box own = pd_pieces_of(&job->pieces, cell);
  const double *listed = pd_region_at(&job->needed, cell) + 1 + PD_VARIABLES * job->plan.wide_modes;
  for (int s = 0; s < job->source->layout.scalars; ++s, listed += job->plan.modes) {
    double amount[PD_MAX_MODES];
    pd_split_scalar(&job->pieces, &own, split->cell.modes[PD_DENSITY], job->source->layout.degree,
                    listed, job->source->ranges.of[s], amount);
    PD_FOR_BOX (own, piece) {
      int slot[3];
      if (find_slot(job, slots, piece, slot))
        add_scalar(job, piece, slot, s, amount);
    }
  }
}

static void add_cell(const resampling *job, const int *cell, const pd_box *slots) {
  const pd_box own = pd_pieces_of(&job->pieces, cell);
  pd_split_cell split;
  load_source(job, cell, &own, &split);
  PD_FOR_BOX (own, piece) {
    int slot[3];
    if (find_slot(job, slots, piece, slot))
      add_piece(job, &split, piece, slot);
  }
  add_scalars(job, cell, slots, &split);
}

static void add_mapped_cell(const resampling *job, const int *cell, const pd_box *slots) {
  const pd_box own = pd_pieces_of(&job->pieces, cell);
  PD_FOR_BOX (own, piece) {
    int slot[3];
    pd_cell field;
    if (!find_slot(job, slots, piece, slot))
      continue;
    pd_add_mapped_piece(&(pd_mapped_piece){job->source, &job->pieces, &job->sampling, cell, piece,
                                           pd_region_at(&job->needed, cell)},
                        job->draft, slot, &field);
    add_faces(job, piece, slot, &field);
  }
}

/* Sources come in the order of the whole mesh, so that no sum depends on the partition. */
static void fill_strip(const resampling *job, int strip) {
  const pd_layout *const layout = &job->draft->layout;
  const posdiv_mesh *const mesh = job->draft->mesh;
  const int last = pd_dimension(layout) - 1;
  pd_box slots = pd_cell_box(layout, PD_PRIMAL);
  slots.begin[last] = strip == 0 ? 1 : strip * layout->lanes;
  if ((strip + 1) * layout->lanes < slots.end[last])
    slots.end[last] = (strip + 1) * layout->lanes;
  const int64_t count = job->source->mesh->cells[last];
  pd_box sources = job->pieces.sources;
  sources.begin[last] =
      (int)((mesh->blocks->first[last] + slots.begin[last] - 1) * count / mesh->cells[last]);
  sources.end[last] =
      (int)(((mesh->blocks->first[last] + slots.end[last] - 1) * count - 1) / mesh->cells[last]) +
      1;
  PD_FOR_BOX (sources, cell)
    (pd_mesh_mapped(mesh) ? add_mapped_cell : add_cell)(job, cell, &slots);
}

static void fill_block(const resampling *job) {
  const pd_layout *const layout = &job->draft->layout;
  const int strips = layout->cells[pd_dimension(layout) - 1] / layout->lanes + 1;
#pragma omp parallel for schedule(static) num_threads(pd_mesh_threads(job->draft->mesh))
  for (int strip = 0; strip < strips; ++strip) {
    const fenv_t own = pd_enter_default_arithmetic();
    fill_strip(job, strip);
    pd_leave_default_arithmetic(&own);
  }
}

static posdiv_status prepare(resampling *job) {
  const pd_layout *const from = &job->source->layout;
  const int degree =
      from->degree > job->draft->layout.degree ? from->degree : job->draft->layout.degree;
  pd_pack_sampling_build(from->dimension, from->degree, false, &job->plan);
  pd_sampling_build(from->dimension, degree, false, &job->sampling);
  PD_TRY(pd_pieces_build(job->source->mesh, job->draft->mesh, degree + 1, &job->pieces));
  PD_TRY(list_sources(job));
  if (job->source->mesh->comm.size > 1)
    return pd_region_create(&job->pieces.sources, listed_depth(job), &job->needed);
  job->needed = job->listed;
  job->listed.values = NULL;
  return POSDIV_OK;
}

static posdiv_status resample_draft(resampling *job, posdiv_state *target) {
  posdiv_mesh *const mesh = job->draft->mesh;
  const double start = pd_clock();
  job->draft->gas = job->source->gas;
  job->draft->time = job->source->time;
  job->draft->ranges = job->source->ranges;
  PD_TRY(pd_comm_agree(&mesh->comm, prepare(job)));
  if (job->listed.values != NULL)
    PD_TRY(pd_regroup(&mesh->comm, &job->listed, &job->needed));
  fill_block(job);
  pd_totals totals = pd_totals_of(job->source);
  /* The dual totals of a shear flow, or of a mapped mesh, depend on the size of the cells on the
   * sides. */
  totals.has_dual = !pd_mesh_shearing(mesh, 0) && !pd_mesh_mapped(mesh);
  pd_charge(mesh, POSDIV_TIMER_PROJECTION, start);
  pd_unify_faces(job->draft);
  if (pd_mesh_mapped(mesh)) {
    pd_complete_resampled_cells(job->draft);
    pd_balance_mass(job->draft, job->source);
  }
  PD_TRY(pd_start_with_totals(job->draft, &totals, job->draft));
  PD_TRY(pd_resample_outside(job->source, job->draft));
  pd_state_swap(job->draft, target);
  return POSDIV_OK;
}

posdiv_status pd_require_domain(const posdiv_mesh *mesh, const char *what, int dimension,
                                const double *lower, const double *upper) {
  PD_REQUIRE(dimension == mesh->dimension, "%s has dimension %d, but the mesh has %d", what,
             dimension, mesh->dimension);
  for (int d = 0; d < dimension; ++d) {
    const double slack = 4 * DBL_EPSILON * (mesh->upper[d] - mesh->lower[d]);
    const char axis = "xyz"[d];
    PD_REQUIRE(fabs(lower[d] - mesh->lower[d]) <= slack && fabs(upper[d] - mesh->upper[d]) <= slack,
               "in %s %c runs from %.17g to %.17g, but in the mesh from %.17g to %.17g; the domain "
               "must be the same",
               what, axis, lower[d], upper[d], mesh->lower[d], mesh->upper[d]);
  }
  return POSDIV_OK;
}

posdiv_status posdiv_state_resample(posdiv_state *target, const posdiv_state *source) {
  PD_REQUIRE_POINTER(target);
  PD_REQUIRE_POINTER(source);
  PD_TRY(pd_state_require_filled(source, __func__));
  const posdiv_mesh *const from = source->mesh;
  PD_TRY(pd_require_same_scalars(from, target->mesh));
  if (pd_mesh_shearing(from, 0))
    PD_TRY(pd_require_same_box(&from->rotation, "the source", target->mesh));
  PD_TRY(pd_mesh_refuse_patches(from, __func__));
  PD_TRY(pd_mesh_refuse_patches(target->mesh, __func__));
  PD_TRY(pd_require_domain(target->mesh, "the source", from->dimension, from->lower, from->upper));
  PD_TRY(pd_require_same_maps(from, target->mesh));
  PD_REQUIRE(from->comm.size == 1 || pd_comm_same_ranks(&from->comm, &target->mesh->comm),
             "the source is split over other ranks than the target");
  resampling job = {.source = source};
  PD_TRY(pd_state_create_like(target, &job.draft));
  const posdiv_status status = resample_draft(&job, target);
  pd_pieces_release(&job.pieces);
  pd_free(job.listed.values);
  pd_free(job.needed.values);
  posdiv_state_destroy(&job.draft);
  return status;
}
