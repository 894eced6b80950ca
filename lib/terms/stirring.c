#include "terms/stirring.h"

#include "core/hash.h"
#include "numerics/quadrature.h"
#include "numerics/random_path.h"

#include <complex.h>
#include <math.h>

/* A wave on the band's edge is in it, whatever the round-off of the box's sides. */
static const double EDGE = 1e-12;

static posdiv_status check_settings(const posdiv_mesh *mesh, const pd_driving_settings *given) {
  PD_REQUIRE(given->k_min >= 0 && isfinite(given->k_min),
             "k_min is %g; it must be finite and not negative", given->k_min);
  PD_REQUIRE(given->k_max >= given->k_min, "k_max is %g; it must be at least k_min, which is %g",
             given->k_max, given->k_min);
  PD_REQUIRE(given->correlation_time > 0 && isfinite(given->correlation_time),
             "correlation_time is %g; it must be positive and finite", given->correlation_time);
  PD_REQUIRE(given->solenoidal >= 0 && given->solenoidal <= 1,
             "solenoidal is %g; it must lie in [0, 1]", given->solenoidal);
  for (int d = 0; d < mesh->dimension; ++d)
    if (!pd_mesh_periodic(mesh, d))
      return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "driving needs a periodic box, and side %s is not",
                     pd_side_name(d, 0));
  return POSDIV_OK;
}

static double *moments_of(const pd_stirring_level *level, pd_grid grid, size_t degree,
                          size_t wave) {
  return level->moments + ((grid * level->degrees + degree) * level->waves + wave) * level->places;
}

/* Of the cosine and sine of which `count` fit. A slot beyond a side gets its image's bits. */
static void find_moments(const pd_stirring_level *level, int count) {
  const double angle = 2 * M_PI * count / level->cells;
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  double complex centred[PD_MAX_DEGREE + 1] = {0};
  pd_gauss(PD_MAX_POINTS, nodes, weights);
  for (int n = 0; n < PD_MAX_POINTS; ++n) {
    double basis[PD_MAX_DEGREE + 1];
    pd_legendre((int)level->degrees - 1, nodes[n], basis, NULL);
    for (size_t m = 0; m < level->degrees; ++m)
      centred[m] += (double)(2 * m + 1) * weights[n] * basis[m] * cexp(0.5 * angle * nodes[n] * I);
  }
  for (size_t i = 0; i < 2 * level->places; ++i) {
    const pd_grid grid = (pd_grid)(i % 2);
    const size_t cell = (i / 2 + (size_t)level->cells - 1) % (size_t)level->cells;
    const double complex phase = cexp(angle * ((double)cell + (grid == PD_DUAL ? 0 : 0.5)) * I);
    for (size_t m = 0; m < level->degrees; ++m) {
      moments_of(level, grid, m, 2 * (size_t)count - 1)[i / 2] = creal(phase * centred[m]);
      moments_of(level, grid, m, 2 * (size_t)count)[i / 2] = cimag(phase * centred[m]);
    }
  }
}

static posdiv_status build_level(const posdiv_mesh *mesh, int degree, double k_max, int axis,
                                 pd_stirring_level *level) {
  *level = (pd_stirring_level){.axis = axis, .cells = 1, .waves = 1, .degrees = 1, .places = 1};
  if (axis >= 0) {
    level->cells = mesh->cells[axis];
    level->wavenumber = (mesh->upper[0] - mesh->lower[0]) / (mesh->upper[axis] - mesh->lower[axis]);
    const double highest = floor(k_max * (1 + EDGE) / level->wavenumber);
    PD_REQUIRE(
        2 * highest < level->cells,
        "k_max is %g, so %g waves would lie along the %d cells of %c; each needs more than 2",
        k_max, highest, level->cells, 'x' + axis);
    level->highest = (int)highest;
    level->waves = 2 * (size_t)level->highest + 1;
    level->degrees = (size_t)degree + 1;
    level->places = (size_t)level->cells + PD_EXTRA_SLOTS + PD_PACK;
  }
  level->moments =
      pd_allocate(2 * level->degrees * level->waves * level->places, sizeof(double), "the driving");
  if (level->moments == NULL)
    return POSDIV_ERROR_MEMORY;
  for (size_t i = 0; i < 2 * level->places; ++i)
    moments_of(level, (pd_grid)(i % 2), 0, 0)[i / 2] = 1;
  for (int count = 1; count <= level->highest; ++count)
    find_moments(level, count);
  return POSDIV_OK;
}

static size_t wave_count(const pd_stirring *stirring) {
  return stirring->level[0].waves * stirring->level[1].waves * stirring->level[2].waves;
}

typedef struct {
  int count[3]; /* of wavelengths along each level, with a sign */
  double direction[3];
} plane_wave;

/* Whether the wave is in the band. Those below half the count are opposite to those above it. */
static bool find_wave(const pd_stirring *stirring, size_t index, plane_wave *wave) {
  double *const k = wave->direction;
  *wave = (plane_wave){.count = {0}};
  for (int l = 2; l >= 0; index /= stirring->level[l--].waves) {
    const pd_stirring_level *const level = &stirring->level[l];
    wave->count[l] = (int)(index % level->waves) - level->highest;
    if (level->axis >= 0)
      k[level->axis] = wave->count[l] * level->wavenumber;
  }
  const double size = sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]);
  for (int c = 0; c < 3; ++c)
    k[c] /= size;
  return size >= stirring->settings.k_min * (1 - EDGE) &&
         size <= stirring->settings.k_max * (1 + EDGE);
}

posdiv_status pd_stirring_build(const posdiv_mesh *mesh, int degree,
                                const pd_driving_settings *settings, pd_stirring *stirring) {
  PD_TRY(check_settings(mesh, settings));
  const int lacking = 3 - mesh->dimension;
  stirring->settings = *settings;
  stirring->components = mesh->dimension == 2 ? 2 : 3;
  PD_FOR_MODES (mesh->dimension, degree, mx, my, mz) {
    for (int l = lacking; l < 3; ++l)
      stirring->degree[stirring->modes][l] = (unsigned char)pd_along(l - lacking, mx, my, mz);
    ++stirring->modes;
  }
  for (int l = 0; l < 3; ++l)
    PD_TRY(build_level(mesh, degree, settings->k_max, l - lacking, &stirring->level[l]));
  bool any = false;
  for (size_t index = wave_count(stirring) / 2 + 1; index < wave_count(stirring) && !any; ++index)
    any = find_wave(stirring, index, &(plane_wave){.count = {0}});
  PD_REQUIRE(any, "no wave of the box lies between k_min = %g and k_max = %g", settings->k_min,
             settings->k_max);
  stirring->amplitudes = pd_allocate(3 * wave_count(stirring), sizeof(double), "the driving");
  return stirring->amplitudes == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK;
}

void pd_stirring_release(pd_stirring *stirring) {
  for (int l = 0; l < 3; ++l)
    pd_free(stirring->level[l].moments);
  pd_free(stirring->amplitudes);
}

/* It depends on the seed and the wave alone, so every mesh of a box gets the same force. */
static void draw_amplitude(const pd_stirring *stirring, const plane_wave *wave, double time,
                           double complex *amplitude) {
  const pd_driving_settings *const settings = &stirring->settings;
  uint64_t key = (uint64_t)settings->seed;
  double complex along = 0;
  for (int l = 0; l < 3; ++l)
    key = pd_hash((uint64_t)wave->count[l], pd_scramble(key));
  for (int c = 0; c < stirring->components; ++c) {
    double value[2];
    pd_random_path(pd_hash((uint64_t)c, key), time, value);
    amplitude[c] = value[0] + value[1] * I;
    along += wave->direction[c] * amplitude[c];
  }
  const double across = sqrt(settings->solenoidal / (stirring->components - 1));
  for (int c = 0; c < stirring->components; ++c)
    amplitude[c] = across * (amplitude[c] - along * wave->direction[c]) +
                   sqrt(1 - settings->solenoidal) * along * wave->direction[c];
}

/* The real part of the amplitude times a cosine plus i sines along each level. */
static void add_wave(pd_stirring *stirring, const plane_wave *wave,
                     const double complex *amplitude) {
  for (unsigned sines = 0; sines < 8; ++sines) {
    double complex factor = 1;
    size_t index = 0;
    for (unsigned l = 0; l < 3; ++l) {
      const int count = wave->count[l];
      const size_t sine = sines >> l & 1U;
      if (sine)
        factor *= ((count > 0) - (count < 0)) * I;
      index = index * stirring->level[l].waves +
              (count == 0 ? 0 : 2 * (size_t)(count < 0 ? -count : count) - 1 + sine);
    }
    for (size_t c = 0; c < 3; ++c)
      stirring->amplitudes[3 * index + c] += creal(factor * amplitude[c]);
  }
}

posdiv_status pd_stirring_set_time(pd_stirring *stirring, double time) {
  const double scaled = time / stirring->settings.correlation_time;
  PD_REQUIRE(fabs(scaled) < PD_LONGEST_PATH,
             "the driving's correlation_time, %g, is lost in the round-off of the time, %g",
             stirring->settings.correlation_time, time);
  memset(stirring->amplitudes, 0, 3 * wave_count(stirring) * sizeof(double));
  for (size_t index = wave_count(stirring) / 2 + 1; index < wave_count(stirring); ++index) {
    plane_wave wave;
    double complex amplitude[3] = {0};
    if (!find_wave(stirring, index, &wave))
      continue;
    draw_amplitude(stirring, &wave, scaled, amplitude);
    add_wave(stirring, &wave, amplitude);
  }
  return POSDIV_OK;
}

/* What is left for the last level, for one degree along each of the others. */
static size_t row_length(const pd_stirring *stirring) {
  return 3 * stirring->level[2].waves;
}

static size_t row_doubles(const pd_stirring *stirring) {
  return stirring->level[0].degrees * stirring->level[1].degrees * row_length(stirring);
}

size_t pd_stirring_room(const pd_stirring *stirring) {
  return row_doubles(stirring) * sizeof(double) + stirring->level[0].degrees *
                                                      stirring->level[1].waves *
                                                      row_length(stirring) * sizeof(double);
}

pd_stirring_sweep pd_stirring_begin(const pd_stirring *stirring, pd_grid grid, void *room) {
  double *const row = room;
  return (pd_stirring_sweep){stirring, grid, -1, row + row_doubles(stirring), row};
}

/* Of terms that lie `stride` apart, one for each of a level's waves. */
static double sum_waves(const pd_stirring_level *level, const double *moments, size_t stride,
                        const double *terms) {
  double sum = 0;
  for (size_t wave = 0; wave < level->waves; ++wave)
    sum += moments[wave * level->places] * terms[wave * stride];
  return sum;
}

void pd_stirring_enter_row(pd_stirring_sweep *sweep, int plane_place, int row_place) {
  const pd_stirring *const stirring = sweep->stirring;
  const pd_stirring_level *const level = stirring->level;
  const size_t length = row_length(stirring);
  const size_t area = level[1].waves * length;
  for (size_t m = 0; m < level[0].degrees; ++m) {
    double *const plane = sweep->plane + m * area;
    const double *moments = moments_of(&level[0], sweep->grid, m, 0) + plane_place;
    for (size_t i = 0; i < area && plane_place != sweep->plane_place; ++i)
      plane[i] = sum_waves(&level[0], moments, area, stirring->amplitudes + i);
    for (size_t n = 0; n < level[1].degrees && m + n < level[2].degrees; ++n) {
      moments = moments_of(&level[1], sweep->grid, n, 0) + row_place;
      for (size_t i = 0; i < length; ++i)
        sweep->row[(m * level[1].degrees + n) * length + i] =
            sum_waves(&level[1], moments, length, plane + i);
    }
  }
  sweep->plane_place = plane_place;
}

PD_INLINE pd_pack load_pack(const double *values) {
  pd_pack pack;
  memcpy(&pack, values, sizeof pack);
  return pack;
}

/* Wave 0 is the constant, which only degree 0 has. */
PD_INLINE void sum_last_level(int components, const pd_stirring_sweep *sweep, int place,
                              pd_pack (*restrict pattern)[3]) {
  const pd_stirring *const stirring = sweep->stirring;
  const pd_stirring_level last = stirring->level[2];
  const size_t degrees = stirring->level[1].degrees;
  const int modes = stirring->modes;
  for (int mode = 0; mode < modes; ++mode) {
    const unsigned char *const degree = stirring->degree[mode];
    const double *const row = sweep->row + (degree[0] * degrees + degree[1]) * 3 * last.waves;
    const double *const moments = moments_of(&last, sweep->grid, degree[2], 0) + place;
    pd_pack sum[3] = {{0}};
#pragma GCC unroll 3
    for (int c = 0; c < components; ++c)
      sum[c] += degree[2] == 0 ? row[c] : 0;
    for (size_t wave = 1; wave < last.waves; wave += 2) {
      const pd_pack cosine = load_pack(moments + wave * last.places);
      const pd_pack sine = load_pack(moments + (wave + 1) * last.places);
#pragma GCC unroll 3
      for (int c = 0; c < components; ++c)
        sum[c] += cosine * row[3 * wave + c] + sine * row[3 * wave + 3 + c];
    }
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c)
      pattern[mode][c] = sum[c];
  }
}

PD_PACK_CLONES void pd_stirring_modes(const pd_stirring_sweep *sweep, int place,
                                      pd_pack (*pattern)[3]) {
  if (sweep->stirring->components == 2)
    sum_last_level(2, sweep, place, pattern);
  else
    sum_last_level(3, sweep, place, pattern);
}
