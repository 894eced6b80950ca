#include "numerics/shear_map.h"

#include <math.h>
#include <string.h>

enum { LINE = PD_MAX_DEGREE + 2 };

typedef struct {
  double of[LINE][LINE]; /* [target degree][source degree] */
} line_weights;

void pd_shear_map_start(int degree, pd_shear_map *map) {
  map->degree = degree;
  pd_gauss(degree + 2, map->node, map->weight);
}

/* Along y, for the part of the source that stays in its cell (0) or goes to the next (1). */
static void overlap(const pd_shear_map *map, double fraction, int part, line_weights *along) {
  const int k = map->degree;
  const double share = part == 0 ? 1 - fraction : fraction;
  const double centre = part == 0 ? fraction : fraction - 1; /* in the target */
  *along = (line_weights){{{0}}};
  for (int j = 0; j < k + 2; ++j) {
    double target[LINE];
    double source[LINE];
    pd_legendre(k, share * map->node[j] + centre, target, NULL);
    pd_legendre(k + 1, share * map->node[j] - centre, source, NULL);
    for (int t = 0; t <= k; ++t)
      for (int s = 0; s <= k + 1; ++s)
        along->of[t][s] += (2 * t + 1) * share * map->weight[j] * target[t] * source[s];
  }
}

/* Adds a line of constant x, or all of them at once, which moves by piece + fraction. */
static void add_line(pd_shear_map *map, const line_weights *across, int piece, double fraction) {
  const int k = map->degree;
  for (int part = 0; part < 2; ++part) {
    line_weights along;
    overlap(map, fraction, part, &along);
    PD_FOR_MODES (2, k, tx, ty, tz)
      PD_FOR_MODES (2, k + 1, sx, sy, sz)
        map->cell[piece + part][pd_plane_mode(tx, ty)][pd_plane_mode(sx, sy)] +=
            across->of[tx][sx] * along.of[ty][sy];
  }
  double on_face[LINE];
  pd_legendre(k + 1, 1 - 2 * fraction, on_face, NULL);
  for (int tx = 0; tx <= k; ++tx)
    PD_FOR_MODES (2, k + 1, sx, sy, sz)
      map->face[piece + 1][tx][pd_plane_mode(sx, sy)] += across->of[tx][sx] * on_face[sy];
}

/* From x = lower to upper, where the distance beyond the piece's is rest + slope x. */
static void add_stretch(pd_shear_map *map, double lower, double upper, int piece, double rest,
                        double slope) {
  const int k = map->degree;
  for (int j = 0; j < k + 2 && lower < upper; ++j) {
    const double x = 0.5 * ((upper + lower) + (upper - lower) * map->node[j]);
    const double weight = 0.5 * (upper - lower) * map->weight[j];
    double basis[LINE];
    line_weights across;
    pd_legendre(k + 1, x, basis, NULL);
    for (int t = 0; t <= k; ++t)
      for (int s = 0; s <= k + 1; ++s)
        across.of[t][s] = (2 * t + 1) * weight * basis[t] * basis[s];
    add_line(map, &across, piece, fmin(fmax(rest + slope * x, 0), 1));
  }
}

/* The largest piece takes up the round-off, so that the pieces add up to the cell. */
static void find_means(pd_shear_map *map) {
  int largest = 0;
  for (int p = 0; p < map->pieces; ++p) {
    map->share[p] = map->cell[p][0][0];
    largest = map->share[p] > map->share[largest] ? p : largest;
  }
  for (int s = 0; s < pd_mode_count(2, map->degree + 1); ++s) {
    double rest = s == 0;
    for (int p = 0; p < map->pieces; ++p) {
      map->mean[p][s] = map->share[p] > 0 ? map->cell[p][0][s] / map->share[p] : s == 0;
      rest -= p == largest ? 0 : map->cell[p][0][s];
    }
    map->cell[largest][0][s] = rest;
  }
}

void pd_shear_map_build(double distance, double slope, pd_shear_map *map) {
  const double first = floor(distance - fabs(slope));
  const double rest = distance - first;
  map->first = (int)first;
  map->pieces = rest + fabs(slope) > 1 && slope != 0 ? 3 : 2;
  for (int p = 0; p < map->pieces; ++p) {
    memset(map->cell[p], 0, (size_t)pd_mode_count(2, map->degree) * sizeof *map->cell[p]);
    memset(map->face[p], 0, (size_t)(map->degree + 1) * sizeof *map->face[p]);
  }
  if (slope == 0) {
    line_weights same = {{{0}}};
    for (int m = 0; m <= map->degree; ++m)
      same.of[m][m] = 1;
    add_line(map, &same, 0, rest);
  } else if (map->pieces == 2) {
    add_stretch(map, -1, 1, 0, rest, slope);
  } else {
    const double cut = fmin(fmax((1 - rest) / slope, -1), 1);
    add_stretch(map, -1, cut, slope < 0, rest - (slope < 0), slope);
    add_stretch(map, cut, 1, slope > 0, rest - (slope > 0), slope);
  }
  find_means(map);
}
