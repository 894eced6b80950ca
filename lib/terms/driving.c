/* One sweep sums what the pattern would do, and a second applies the multiple of it that gives the
 * step's energy. The sums are exact, so no partition changes a bit. Each grid has its own, so the
 * two keep equal totals. */
#include "terms/driving.h"

#include "core/arithmetic.h"
#include "mesh/timers.h"
#include "terms/push_quadratic.h"

#include <math.h>
#include <omp.h>

enum { LEAST_FOR_THREADS = 256 };

typedef struct {
  pd_stirring stirring;
  pd_mode_products *products;
  pd_buffer rooms; /* of the threads */
} driving;

typedef struct {
  pd_pair_sum sums[2][PD_PUSH_MEANS]; /* by grid */
  double partial[];
} thread_room;

/* With the strength s, the sum of the cells' energies gains s work + s^2 inertia / 2. */
typedef struct {
  double drift[3];
  double work;
  double inertia;
  double strength;
} grid_kick;

typedef struct {
  const driving *term;
  const posdiv_state *part;
  pd_grid grid;
  const grid_kick *kick; /* NULL while summing */
  pd_box box;            /* by level */
} block_sweep;

static size_t room_bytes(const driving *term) {
  return (sizeof(thread_room) + pd_stirring_room(&term->stirring)) / 64 * 64 + 64;
}

static thread_room *room_of(const driving *term, int thread) {
  return (thread_room *)((char *)term->rooms.data + (size_t)thread * room_bytes(term));
}

/* What a thread has in hand during a sweep. */
typedef struct {
  pd_stirring_sweep waves;
  pd_push pair;
  pd_quadratic_push pack;
  pd_quadratic_sums sums;
} pusher;

static void push_pairs(const block_sweep *sweep, int *slot, pusher *own) {
  int *const along = slot + pd_dimension(&sweep->part->layout) - 1;
  for (int i = 0; i < PD_PACK && *along < sweep->box.end[2]; i += 2, *along += 2) {
    own->pair.bundle = pd_state_at(sweep->part, sweep->grid, slot, 0);
    own->pair.used = (pd_pair_mask){own->pack.used[i], own->pack.used[i + 1]};
    for (int mode = 0; mode < sweep->term->products->modes; ++mode)
      for (int c = 0; c < 3; ++c)
        own->pair.pattern[mode][c] =
            (pd_pair){own->pack.pattern[mode][c][i], own->pack.pattern[mode][c][i + 1]};
    if (sweep->kick == NULL)
      pd_push_measure(&own->pair, own->sums.rest);
    else
      pd_push_apply(&own->pair, sweep->kick->strength, sweep->kick->drift);
  }
}

static void sweep_row(const block_sweep *sweep, const int *outer, pusher *own) {
  const pd_layout *const layout = &sweep->part->layout;
  const int last = pd_dimension(layout) - 1;
  const int end = sweep->box.end[2];
  int slot[3] = {0};
  int places[2] = {0};
  for (int d = 0; d < last; ++d) {
    slot[d] = outer[2 - last + d];
    places[2 - last + d] = layout->first[d] + slot[d];
  }
  pd_stirring_enter_row(&own->waves, places[0], places[1]);
  for (int first = 0; first < end; first += PD_PACK) {
    slot[last] = first;
    own->pack.bundle = pd_state_at(sweep->part, sweep->grid, slot, 0);
    own->pack.used =
        (pd_pack_mask){-(first > 0), -(first + 1 < end), -(first + 2 < end), -(first + 3 < end)};
    pd_stirring_modes(&own->waves, layout->first[last] + first, own->pack.pattern);
    if (!pd_has_quadratic_push(layout))
      push_pairs(sweep, slot, own);
    else if (sweep->kick == NULL)
      pd_quadratic_measure(&own->pack, &own->sums);
    else
      pd_quadratic_apply(&own->pack, sweep->kick->strength, sweep->kick->drift);
  }
}

static void sweep_block(const block_sweep *sweep, int threads) {
  const driving *const term = sweep->term;
  const pd_box box = sweep->box;
#pragma omp parallel num_threads(threads) if (pd_box_count(&box) >= LEAST_FOR_THREADS)
  {
    const fenv_t environment = pd_enter_default_arithmetic();
    thread_room *const room = room_of(term, omp_get_thread_num());
    pusher own;
    own.waves = pd_stirring_begin(&term->stirring, sweep->grid, room->partial);
    own.sums = (pd_quadratic_sums){.rest = room->sums[sweep->grid]};
    pd_push_prepare(&sweep->part->layout, term->products, term->stirring.components, &own.pair);
    pd_quadratic_prepare(&own.pair, sweep->part->layout.dimension, &own.pack);
#pragma omp for collapse(2) schedule(static) nowait
    for (int plane = box.begin[0]; plane < box.end[0]; ++plane)
      for (int row = box.begin[1]; row < box.end[1]; ++row)
        sweep_row(sweep, (const int[]){plane, row}, &own);
    pd_quadratic_finish(&own.sums);
    pd_leave_default_arithmetic(&environment);
  }
}

/* A dual cell that two blocks share is summed by one, and pushed by both. */
static void sweep_state(const driving *term, const posdiv_state *state, int threads,
                        const grid_kick *kicks) {
  const double start = pd_clock();
  for (int i = 0; i < 2 * state->mesh->block_count; ++i) {
    block_sweep sweep = {term,
                         pd_part(state, i / 2),
                         (pd_grid)(i % 2),
                         kicks == NULL ? NULL : &kicks[i % 2],
                         {{0, 0, 0}, {1, 1, 1}}};
    const pd_layout *const layout = &sweep.part->layout;
    const pd_box cells =
        kicks == NULL ? pd_owned_box(layout, sweep.grid, 0) : pd_cell_box(layout, sweep.grid);
    for (int d = 0, lacking = 3 - pd_dimension(layout); d + lacking < 3; ++d) {
      sweep.box.begin[d + lacking] = cells.begin[d];
      sweep.box.end[d + lacking] = cells.end[d];
    }
    sweep_block(&sweep, threads);
  }
  pd_charge(state->mesh, POSDIV_TIMER_SOURCES, start);
}

static grid_kick kick_from(double (*digits)[PD_SUM_DIGITS]) {
  double total[PD_PUSH_MEANS];
  for (int i = 0; i < PD_PUSH_MEANS; ++i) {
    pd_exact_sum sum = {.pending = 0};
    memcpy(sum.digit, digits[i], sizeof sum.digit);
    total[i] = pd_exact_value(&sum);
  }
  grid_kick kick = {.work = total[PD_PUSH_WORK], .inertia = total[PD_PUSH_INERTIA]};
  for (int c = 0; c < 3; ++c) {
    kick.drift[c] = total[PD_PUSH_FORCE + c] / total[PD_PUSH_MASS];
    kick.work -= kick.drift[c] * total[PD_PUSH_MOMENTUM + c];
    kick.inertia -= kick.drift[c] * total[PD_PUSH_FORCE + c];
  }
  return kick;
}

static posdiv_status measure(const driving *term, const posdiv_state *state, int threads,
                             grid_kick *kicks) {
  double digits[2 * PD_PUSH_MEANS][PD_SUM_DIGITS] = {{0}};
  for (int thread = 0; thread < threads; ++thread)
    memset(room_of(term, thread), 0, sizeof(thread_room));
  sweep_state(term, state, threads, NULL);
  for (int thread = 0; thread < threads; ++thread)
    for (int i = 0; i < 2 * PD_PUSH_MEANS; ++i)
      pd_pair_sum_merge(&room_of(term, thread)->sums[i / PD_PUSH_MEANS][i % PD_PUSH_MEANS],
                        digits[i]);
  PD_TRY(pd_comm_sum(&state->mesh->comm, 2 * PD_PUSH_MEANS * PD_SUM_DIGITS, (double *)digits));
  for (int grid = 0; grid < 2; ++grid)
    kicks[grid] = kick_from(digits + grid * PD_PUSH_MEANS);
  return POSDIV_OK;
}

/* Two strengths give the energy. Where the gas moves against the pattern, the positive one would
 * reverse that motion at once, however short the step; so the pattern is reversed instead. */
static posdiv_status find_strengths(double energy, grid_kick *kicks) {
  const double from_rest = sqrt(2 * energy) * sqrt(kicks[PD_PRIMAL].inertia);
  const double sign = kicks[PD_PRIMAL].work < -from_rest ? -1 : 1;
  for (grid_kick *kick = kicks; kick < kicks + 2; ++kick) {
    const double work = sign * kick->work;
    const double root = hypot(work, sqrt(2 * energy) * sqrt(kick->inertia));
    kick->strength = sign * (work > 0 ? 2 * energy / (work + root) : (root - work) / kick->inertia);
    if (!isfinite(kick->strength))
      return PD_FAIL(POSDIV_ERROR_INADMISSIBLE, "no finite force gives the driving's power");
  }
  return POSDIV_OK;
}

static posdiv_status act(void *data, const pd_split_call *call) {
  driving *const term = data;
  const posdiv_mesh *const mesh = call->output->mesh;
  const int threads = pd_mesh_threads(mesh);
  grid_kick kicks[2];
  if (call->length == 0)
    return POSDIV_OK;
  PD_TRY(
      pd_comm_agree(&mesh->comm, pd_buffer_reserve(&term->rooms, (size_t)threads * room_bytes(term),
                                                   "the driving")));
  PD_TRY(pd_stirring_set_time(&term->stirring, call->time + 0.5 * call->length));
  PD_TRY(measure(term, call->output, threads, kicks));
  PD_TRY(find_strengths(term->stirring.settings.power * call->length / pd_mesh_cell_volume(mesh),
                        kicks));
  sweep_state(term, call->output, threads, kicks);
  return POSDIV_OK;
}

static void destroy(void *data) {
  driving *const term = data;
  pd_stirring_release(&term->stirring);
  pd_free(term->products);
  pd_buffer_release(&term->rooms);
  pd_free(term);
}

posdiv_status pd_driving_create(const posdiv_mesh *mesh, int degree,
                                const pd_driving_settings *settings, void **term) {
  PD_REQUIRE(settings->power > 0 && isfinite(settings->power),
             "the driving's power is %g; it must be finite and not negative", settings->power);
  driving *const made = pd_allocate(1, sizeof *made, "the driving");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  posdiv_status status = pd_stirring_build(mesh, degree, settings, &made->stirring);
  if (status == POSDIV_OK)
    status = pd_mode_products_create(mesh->dimension, degree, &made->products);
  if (status == POSDIV_OK)
    *term = made;
  else
    destroy(made);
  return status;
}

const pd_split_term pd_driving_term = {.act = act, .destroy = destroy};
