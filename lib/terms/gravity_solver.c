/* The Green's function is even along each axis, so the real and imaginary parts of a spectrum are
 * independent real arrays, and every level takes the same real transform. Padding and images exist
 * only in the line that is being transformed. */
#include "terms/gravity_solver.h"

#include "terms/gravity_green.h"

#include <string.h>

/* Neighbouring lines are moved together, to use whole lines of the cache. */
enum { BATCH = 8 };

/* Where a batch of lines lies in a region. */
typedef struct {
  double *first;
  size_t along;
  size_t across;
  size_t count;
} line_batch;

typedef enum { FORWARD, THROUGH, BACKWARD } direction;

typedef struct {
  const pd_gravity_lattice *lattice;
  const pd_gravity_solver *solver;
  int level;
  direction way;
} transform;

/* The two other levels. */
static int inner_of(int level) {
  return level == 0 ? 1 : 0;
}

static int outer_of(int level) {
  return level == 2 ? 1 : 2;
}

static size_t extent(const pd_box *box, int level) {
  return (size_t)(box->end[level] - box->begin[level]);
}

static size_t batches_across(const pd_box *box, int level) {
  return (extent(box, inner_of(level)) + BATCH - 1) / BATCH;
}

static line_batch batch_in(const pd_region *region, int level, const int *start) {
  const pd_box *const box = &region->box;
  const size_t stride[3] = {1, extent(box, 0), extent(box, 0) * extent(box, 1)};
  const int left = box->end[inner_of(level)] - start[inner_of(level)];
  return (line_batch){pd_region_at(region, start), stride[level], stride[inner_of(level)],
                      left < BATCH ? (size_t)left : BATCH};
}

static int place_of(const pd_gravity_level *level, int distance) {
  return (distance % level->length + level->length) % level->length;
}

static void fold_points(const pd_gravity_level *level, line_batch from, double *lines) {
  const size_t pitch = pd_fourier_pitch(level->length);
  const int length = level->length;
  const double *point = from.first;
  memset(lines, 0, from.count * pitch * sizeof *lines);
  for (int i = 0, place = place_of(level, -level->origin); i < level->points; ++i) {
    for (size_t b = 0; b < from.count; ++b)
      lines[b * pitch + (size_t)place] += point[b * from.across];
    place = place + 1 == length ? 0 : place + 1;
    point += from.along;
  }
  for (size_t b = 0; b < from.count && level->reflected; ++b, lines += pitch) {
    lines[0] *= 2;
    for (int j = 1; j <= length / 2; ++j)
      lines[j] = lines[length - j] = lines[j] + lines[length - j];
  }
}

/* A point beyond a plane of symmetry gets its image's bits. */
static void unfold_points(const pd_gravity_level *level, const double *lines, line_batch to) {
  const size_t pitch = pd_fourier_pitch(level->length);
  const int length = level->length;
  double *point = to.first;
  for (int i = 0, place = place_of(level, -level->origin); i < level->points; ++i) {
    const int image = level->reflected && place > length / 2 ? length - place : place;
    for (size_t b = 0; b < to.count; ++b)
      point[b * to.across] = lines[b * pitch + (size_t)image];
    place = place + 1 == length ? 0 : place + 1;
    point += to.along;
  }
}

static void store_spectra(const pd_gravity_level *level, const double *spectra, line_batch to) {
  const size_t pitch = pd_fourier_pitch(level->length);
  const size_t step = level->reflected ? 2 : 1;
  for (size_t i = 0; i < (size_t)level->entries; ++i)
    for (size_t b = 0; b < to.count; ++b)
      to.first[i * to.along + b * to.across] = spectra[b * pitch + i * step];
}

static void load_spectra(const pd_gravity_level *level, line_batch from, double *spectra) {
  const size_t pitch = pd_fourier_pitch(level->length);
  const size_t step = level->reflected ? 2 : 1;
  if (level->reflected)
    memset(spectra, 0, from.count * pitch * sizeof *spectra);
  for (size_t i = 0; i < (size_t)level->entries; ++i)
    for (size_t b = 0; b < from.count; ++b)
      spectra[b * pitch + i * step] = from.first[i * from.along + b * from.across];
}

static void apply_green(const transform *job, const int *start, int line, double *spectrum) {
  const pd_box *const waves = &job->solver->waves;
  const int inner = inner_of(job->level);
  const int outer = outer_of(job->level);
  const int i = pd_gravity_wave(&job->lattice->level[inner], start[inner] + line);
  const int j = pd_gravity_wave(&job->lattice->level[outer], start[outer]);
  const size_t count = extent(waves, job->level);
  const size_t row =
      (size_t)(j - waves->begin[outer]) * extent(waves, inner) + (size_t)(i - waves->begin[inner]);
  const double *const factors = job->solver->green + row * count;
#pragma omp simd
  for (size_t wave = 0; wave < count; ++wave) {
    spectrum[2 * wave] *= factors[wave];
    spectrum[2 * wave + 1] *= factors[wave];
  }
}

static void transform_batch(const void *context, size_t item, void *room) {
  const transform *const job = context;
  const int l = job->level;
  const pd_gravity_level *const level = &job->lattice->level[l];
  const pd_box *const box = &job->solver->lines[l].box;
  int start[3] = {box->begin[0], box->begin[1], box->begin[2]};
  start[inner_of(l)] += (int)(item % batches_across(box, l)) * BATCH;
  start[outer_of(l)] += (int)(item / batches_across(box, l));
  const line_batch points = batch_in(&job->solver->lines[l], l, start);
  const size_t pitch = pd_fourier_pitch(level->length);
  double *const lines = room;
  double *const spectra = lines + points.count * pitch;
  if (job->way == BACKWARD)
    load_spectra(level, batch_in(&job->solver->spectra[l], l, start), spectra);
  else
    fold_points(level, points, lines);
  for (size_t b = 0; b < points.count; ++b) {
    if (job->way != BACKWARD)
      pd_fourier_forward(&level->fourier, lines + b * pitch, spectra + b * pitch);
    if (job->way == THROUGH)
      apply_green(job, start, (int)b, spectra + b * pitch);
    if (job->way != FORWARD)
      pd_fourier_backward(&level->fourier, spectra + b * pitch, lines + b * pitch);
  }
  if (job->way == FORWARD)
    store_spectra(level, spectra, batch_in(&job->solver->spectra[l], l, start));
  else
    unfold_points(level, lines, points);
}

static void transform_lines(const pd_gravity_team *team, transform job) {
  const pd_box *const box = &job.solver->lines[job.level].box;
  pd_gravity_share(team, batches_across(box, job.level) * extent(box, outer_of(job.level)),
                   transform_batch, &job);
}

static posdiv_status regroup(const pd_comm *comm, const pd_region *held, const pd_region *wanted) {
  return held->values == wanted->values ? POSDIV_OK : pd_regroup(comm, held, wanted);
}

posdiv_status pd_gravity_solve(const pd_gravity_lattice *lattice, const pd_gravity_team *team,
                               const pd_gravity_solver *solver) {
  const pd_comm *const comm = &lattice->mesh->comm;
  const int last = lattice->dimension - 1;
  for (int l = 0; l < last; ++l) {
    transform_lines(team, (transform){lattice, solver, l, FORWARD});
    PD_TRY(regroup(comm, &solver->spectra[l], &solver->lines[l + 1]));
  }
  transform_lines(team, (transform){lattice, solver, last, THROUGH});
  for (int l = last - 1; l >= 0; --l) {
    PD_TRY(regroup(comm, &solver->lines[l + 1], &solver->spectra[l]));
    transform_lines(team, (transform){lattice, solver, l, BACKWARD});
  }
  return regroup(comm, &solver->lines[0], &solver->potential);
}

/* The ranks form the rectangle that leaves each the fewest lines. A rank may get none. */
static pd_box share_of_lines(const pd_gravity_lattice *lattice, int level) {
  const pd_comm *const comm = &lattice->mesh->comm;
  const int across[2] = {inner_of(level), outer_of(level)};
  pd_box box = {{0, 0, 0}, {0, 0, 0}};
  for (int l = 0; l < 3; ++l)
    box.end[l] = l < level ? lattice->level[l].entries : lattice->level[l].points;
  int ranks[2] = {1, comm->size};
  size_t fewest = SIZE_MAX;
  for (size_t inner = 1, all = (size_t)comm->size; inner <= all; ++inner) {
    const size_t lines = ((extent(&box, across[0]) - 1) / inner + 1) *
                         ((extent(&box, across[1]) - 1) / (all / inner) + 1);
    if (all % inner == 0 && lines < fewest) {
      fewest = lines;
      ranks[0] = (int)inner;
      ranks[1] = (int)(all / inner);
    }
  }
  for (int i = 0; i < 2; ++i) {
    const int64_t whole = box.end[across[i]];
    const int place = i == 0 ? comm->rank % ranks[0] : comm->rank / ranks[0];
    box.begin[across[i]] = (int)(whole * place / ranks[i]);
    box.end[across[i]] = (int)(whole * (place + 1) / ranks[i]);
  }
  return box;
}

static posdiv_status follow_region(const pd_comm *comm, const pd_region *before, const pd_box *box,
                                   pd_region *region) {
  if (comm->size > 1 || before == NULL)
    return pd_region_create(box, 1, region);
  *region = *before;
  return POSDIV_OK;
}

static posdiv_status build_green(const pd_gravity_lattice *lattice, double four_pi_g,
                                 pd_gravity_solver *solver) {
  const int last = lattice->dimension - 1;
  const pd_box *const lines = &solver->lines[last].box;
  for (int l = 0; l < 3 && pd_box_count(lines) > 0; ++l) {
    const pd_gravity_level *const level = &lattice->level[l];
    solver->waves.begin[l] = pd_gravity_wave(level, lines->begin[l]);
    solver->waves.end[l] =
        pd_gravity_wave(level, (l == last ? level->entries : lines->end[l]) - 1) + 1;
  }
  solver->green = pd_allocate(pd_box_count(&solver->waves), sizeof(double), "the Green's function");
  if (solver->green == NULL)
    return POSDIV_ERROR_MEMORY;
  return pd_gravity_green(lattice, four_pi_g, &solver->waves, solver->green);
}

posdiv_status pd_gravity_solver_build(const pd_gravity_lattice *lattice, double four_pi_g,
                                      pd_gravity_team *team, pd_gravity_solver *solver) {
  const pd_comm *const comm = &lattice->mesh->comm;
  pd_box reach = pd_gravity_block(lattice);
  for (int l = 0; l < 3 && l < lattice->dimension; ++l) {
    const pd_gravity_level *const level = &lattice->level[l];
    pd_box box = share_of_lines(lattice, l);
    PD_TRY(follow_region(comm, l > 0 ? &solver->spectra[l - 1] : NULL, &box, &solver->lines[l]));
    box.end[l] = level->entries;
    if (l < 2 && l + 1 < lattice->dimension)
      PD_TRY(pd_region_create(&box, 1, &solver->spectra[l]));
    const size_t batch = lattice->dimension > 1 ? BATCH : 1;
    pd_gravity_need_room(team, 2 * batch * pd_fourier_pitch(level->length) * sizeof(double));
    reach.begin[l] = pd_gravity_first_point(level, PD_PRIMAL, reach.begin[l] - 1);
    reach.end[l] = pd_gravity_first_point(level, PD_PRIMAL, reach.end[l]) + level->splines.width;
  }
  PD_TRY(follow_region(comm, &solver->lines[0], &reach, &solver->potential));
  return build_green(lattice, four_pi_g, solver);
}

void pd_gravity_solver_release(pd_gravity_solver *solver) {
  if (solver->potential.values != solver->lines[0].values)
    pd_free(solver->potential.values);
  for (int l = 0; l < 2; ++l) {
    if (solver->lines[l + 1].values != solver->spectra[l].values)
      pd_free(solver->lines[l + 1].values);
    pd_free(solver->spectra[l].values);
  }
  pd_free(solver->lines[0].values);
  pd_free(solver->green);
}
