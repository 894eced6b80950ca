#include "kernels/launch.h"

#include "core/arithmetic.h"
#include "core/error.h"
#include "mesh/geometry.h"
#include "mesh/timers.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>

/* A tile repeats one layer of donors along each axis. Its rows should stay in cache. */
enum { WIDEST_2D = 48, WIDEST_3D = 40, ALIGNMENT = 4096 };

/* Starting threads costs about as much as this many coefficients. */
enum { LEAST_WORK_PER_THREAD = 2048 };

typedef struct {
  pd_box box; /* along the last axis, in strips */
  int splits[3];
} tiling;

static int extent(const pd_box *box, int d) {
  return box->end[d] - box->begin[d];
}

static int widest(const tiling *tiles, int d) {
  return (extent(&tiles->box, d) + tiles->splits[d] - 1) / tiles->splits[d];
}

static int tile_count(const tiling *tiles) {
  return tiles->splits[0] * tiles->splits[1] * tiles->splits[2];
}

/* Splits the longest side further until the threads have equal shares. */
static tiling make_tiles(const pd_box *box, int dimension, int threads) {
  tiling tiles = {*box, {1, 1, 1}};
  for (int d = 0; d < dimension - 1; ++d)
    tiles.splits[d] = 1 + (extent(box, d) - 1) / (dimension == 2 ? WIDEST_2D : WIDEST_3D);
  while (tile_count(&tiles) % threads != 0 && tile_count(&tiles) < 8 * threads) {
    int longest = 0;
    for (int d = 1; d < dimension; ++d)
      longest = widest(&tiles, d) > widest(&tiles, longest) ? d : longest;
    if (widest(&tiles, longest) <= 2)
      break;
    ++tiles.splits[longest];
  }
  return tiles;
}

static pd_box tile_at(const tiling *tiles, int index) {
  pd_box tile = tiles->box;
  for (int d = 0; d < 3; ++d) {
    pd_take_part(&tile, d, index % tiles->splits[d], tiles->splits[d]);
    index /= tiles->splits[d];
  }
  return tile;
}

static pd_box box_of(pd_kernel_name name, const pd_job *job, int part, int parts) {
  const pd_layout *const layout = job->layout;
  const int last = layout->dimension - 1;
  pd_box box = pd_face_box(layout, name == PD_KERNEL_THEOREM ? PD_PRIMAL : job->grid);
  for (int d = 0; d < last && name == PD_KERNEL_THEOREM; ++d)
    box.begin[d] = 0;
  box.begin[last] = 0;
  box.end[last] = (box.end[last] - 1) / layout->lanes + 1;
  /* Parts along x cost the least: one more column of donors, not one more strip. */
  pd_take_part(&box, 0, part, parts);
  return box;
}

static int variant_of(pd_kernel_name name, const pd_job *job) {
  if (pd_mesh_mapped(job->mesh))
    return pd_half_nodes(job->mesh, job->layout->degree) ==
                   PD_HALF_NODES(PD_RULE_RADAU, job->layout->degree)
               ? PD_MAPPED_VARIANT
               : PD_ORIGIN_VARIANT;
  if (name == PD_KERNEL_STAGE || name == PD_KERNEL_THEOREM)
    return job->rule->kind;
  return name == PD_KERNEL_PAPER_COS ? PD_RULE_GAUSS : PD_RULE_RADAU;
}

static posdiv_timer timer_of(pd_kernel_name name) {
  return name == PD_KERNEL_INCREMENT                                  ? POSDIV_TIMER_SOURCES
         : name == PD_KERNEL_STAGE                                    ? POSDIV_TIMER_STAGES
         : name == PD_KERNEL_PAPER_COS || name == PD_KERNEL_TUNED_COS ? POSDIV_TIMER_COS
         : name == PD_KERNEL_PROBE || name == PD_KERNEL_KICK          ? POSDIV_TIMER_SOURCES
                                                                      : POSDIV_TIMER_SURVEYS;
}

pd_report pd_empty_report(void) {
  return (pd_report){.min_density = INFINITY, .min_pressure = INFINITY};
}

static void merge_reports(const pd_report *part, pd_report *whole) {
  if (whole->status == POSDIV_OK)
    whole->status = part->status;
  if (part->inadmissible && !whole->inadmissible) {
    whole->inadmissible = true;
    whole->bad_layout = part->bad_layout;
    whole->bad_grid = part->bad_grid;
    memcpy(whole->bad_slot, part->bad_slot, sizeof whole->bad_slot);
    whole->bad_density = part->bad_density;
    whole->bad_internal = part->bad_internal;
    whole->bad_scalar = part->bad_scalar;
  }
  if (part->divergence > whole->divergence) {
    whole->divergence = part->divergence;
    whole->divergent_layout = part->divergent_layout;
    memcpy(whole->divergent_slot, part->divergent_slot, sizeof whole->divergent_slot);
  }
  whole->field = fmax(whole->field, part->field);
  whole->pace = fmax(whole->pace, part->pace);
  whole->damping = fmax(whole->damping, part->damping);
  whole->limited += part->limited;
  whole->unpaid_energy += part->unpaid_energy;
  for (int d = 0; d < PD_SPEEDS; ++d)
    whole->speed[d] = fmax(whole->speed[d], part->speed[d]);
  whole->min_density = fmin(whole->min_density, part->min_density);
  whole->min_pressure = fmin(whole->min_pressure, part->min_pressure);
}

typedef struct {
  pd_report report;
  char message[PD_MESSAGE_SIZE]; /* a worker's own message would not reach the caller */
} thread_result;

enum { RESULT_ROOM = (sizeof(thread_result) / 64 + 1) * 64 };

typedef struct {
  const pd_sweep *sweep;
  const pd_kernels *kernels;
  int threads;
  int sharers; /* the threads that share each block: all, or one if there are blocks enough */
} division;

static tiling tiles_of(const division *work, int block) {
  const pd_sweep *const sweep = work->sweep;
  const pd_box box = box_of(sweep->kernel, sweep->jobs + block, sweep->part, sweep->parts);
  if (pd_box_count(&box) == 0)
    return (tiling){box, {0, 1, 1}};
  return make_tiles(&box, sweep->jobs->layout->dimension, work->sharers);
}

static division divide(const posdiv_mesh *mesh, const pd_sweep *sweep) {
  const pd_layout *const layout = sweep->jobs->layout;
  size_t work = 0;
  for (int b = 0; b < sweep->count; ++b) {
    const pd_box box = box_of(sweep->kernel, sweep->jobs + b, sweep->part, sweep->parts);
    work += pd_box_count(&box) * (size_t)layout->size;
  }
  const int threads = work < 2 * (size_t)LEAST_WORK_PER_THREAD ? 1 : pd_mesh_threads(mesh);
  const bool many = sweep->count % threads == 0 || sweep->count >= 8 * threads;
  return (division){sweep,
                    pd_find_kernels(mesh->isa, layout->dimension, layout->degree,
                                    variant_of(sweep->kernel, sweep->jobs)),
                    threads, many ? 1 : threads};
}

static size_t room_of(const division *work) {
  const int dimension = work->sweep->jobs->layout->dimension;
  int size[2] = {1, 1};
  for (int b = 0; b < work->sweep->count; ++b) {
    const tiling tiles = tiles_of(work, b);
    for (int d = 0; d < 2 && d < dimension - 1 && tile_count(&tiles) > 0; ++d)
      size[d] = widest(&tiles, d) > size[d] ? widest(&tiles, d) : size[d];
  }
  const size_t bytes =
      work->sweep->term != NULL
          ? work->sweep->term->workspace_bytes
          : work->kernels->workspace_bytes(size[0], size[1], work->sweep->jobs->layout->scalars);
  return ((RESULT_ROOM + bytes) / ALIGNMENT + 1) * ALIGNMENT;
}

/* A thread has the same tiles in every sweep, so that they stay in its caches. */
static void run_share(const division *work, int share, char *room) {
  const pd_sweep *const sweep = work->sweep;
  pd_kernel *const run = sweep->term != NULL ? sweep->term->run : work->kernels->run[sweep->kernel];
  thread_result *const result = (thread_result *)room;
  const fenv_t environment = pd_enter_default_arithmetic();
  result->report = pd_empty_report();
  pd_box blocks = {{0}, {sweep->count}};
  pd_take_part(&blocks, 0, share / work->sharers, work->threads / work->sharers);
  for (int b = blocks.begin[0]; b < blocks.end[0]; ++b) {
    const tiling tiles = tiles_of(work, b);
    pd_box own = {{0}, {tile_count(&tiles)}};
    pd_take_part(&own, 0, share % work->sharers, work->sharers);
    for (int index = own.begin[0]; index < own.end[0]; ++index) {
      const pd_box tile = tile_at(&tiles, index);
      run(sweep->jobs + b, &tile, room + RESULT_ROOM, &result->report);
    }
  }
  if (result->report.status != POSDIV_OK)
    (void)snprintf(result->message, sizeof result->message, "%s", posdiv_error_message());
  pd_leave_default_arithmetic(&environment);
}

void pd_launch(posdiv_mesh *mesh, const pd_sweep *sweep, pd_report *report) {
  if (report->status != POSDIV_OK)
    return;
  const division work = divide(mesh, sweep);
  const int threads = work.threads;
  const size_t stride = room_of(&work);
  report->status =
      pd_buffer_reserve(&mesh->workspace, stride * (size_t)threads, "the kernels' workspace");
  if (report->status != POSDIV_OK)
    return;
  char *const rooms = mesh->workspace.data;
  const double start = pd_clock();
#pragma omp parallel for num_threads(threads) schedule(static) if (threads > 1)
  for (int share = 0; share < threads; ++share)
    run_share(&work, share, rooms + stride * (size_t)share);
  pd_charge(mesh, timer_of(sweep->kernel), start);
  for (int share = 0; share < threads; ++share) {
    const thread_result *const result = (const thread_result *)(rooms + stride * (size_t)share);
    if (result->report.status != POSDIV_OK && report->status == POSDIV_OK)
      pd_set_message("%s", result->message);
    merge_reports(&result->report, report);
  }
}

posdiv_status pd_report_status(const posdiv_mesh *mesh, const pd_report *report) {
  posdiv_status status = report->status;
  if (status == POSDIV_OK && report->inadmissible && report->bad_scalar > 0)
    status = PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                     "the scalar '%s' has left its range, with a fraction of %.15g in %s",
                     mesh->scalar_names[report->bad_scalar - 1],
                     report->bad_internal / report->bad_density,
                     pd_cell_label(report->bad_layout, report->bad_grid, report->bad_slot).text);
  else if (status == POSDIV_OK && report->inadmissible)
    status = PD_FAIL(
        POSDIV_ERROR_INADMISSIBLE,
        "the average of %s has density %.6g and internal energy %.6g, so its %s is not positive",
        pd_cell_label(report->bad_layout, report->bad_grid, report->bad_slot).text,
        report->bad_density, report->bad_internal,
        report->bad_density > 0 ? "pressure" : "density");
  return pd_comm_agree(&mesh->comm, status);
}

void pd_launch_mix(const pd_job *job) {
  const ptrdiff_t count = (ptrdiff_t)job->layout->doubles;
#pragma omp parallel num_threads(pd_mesh_threads(job->mesh)) if (count >                           \
                                                                 64L * LEAST_WORK_PER_THREAD)
  {
    const fenv_t environment = pd_enter_default_arithmetic();
#pragma omp for simd schedule(static)
    for (ptrdiff_t i = 0; i < count; ++i)
      job->output[i] = job->base[i] + job->weight * (job->own[i] - job->base[i]);
    pd_leave_default_arithmetic(&environment);
  }
}
