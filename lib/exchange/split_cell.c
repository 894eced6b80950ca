#include "exchange/split_cell.h"

#include <math.h>
#include <string.h>

/* The least shares of its cell's density and heat that a piece has. The first is the positivity
 * limiter's. */
static const double DENSITY_SHARE = 0.25;
static const double HEAT_SHARE = 0.1;

/* Of the total energy: heat that round-off cannot take away. */
static const double SAFE_HEAT = 1e-12;

/* To a frame that moves at `sign` times the velocity. */
static void change_frame(const double *velocity, double sign, int modes, pd_cell *cell) {
  for (int c = 0; c < 3; ++c) {
    const double speed = sign * velocity[c];
    for (int m = 0; m < modes; ++m) {
      const double carried = speed * cell->modes[PD_DENSITY][m];
      cell->modes[PD_ENERGY][m] -= speed * (cell->modes[PD_MOMENTUM + c][m] - 0.5 * carried);
      cell->modes[PD_MOMENTUM + c][m] -= carried;
    }
  }
}

static void scale_variation(const pd_pieces *pieces, int first, int end, double scale,
                            pd_cell *cell) {
  for (int v = first; v < end; ++v)
    for (int m = 1; m < pieces->modes; ++m)
      cell->modes[v][m] *= scale;
}

typedef struct {
  double least_density;
  double least_heat;
  double kinetic; /* the mean over the pieces */
} survey;

static double dot(int count, const double *a, const double *b) {
  double sum = 0;
  for (int i = count - 1; i >= 0; --i)
    sum += a[i] * b[i];
  return sum;
}

static survey survey_pieces(const pd_pieces *pieces, const pd_box *own, const pd_cell *cell) {
  survey found = {INFINITY, INFINITY, 0};
  PD_FOR_BOX (*own, piece) {
    double means[PD_MAX_MODES];
    const double share = pd_piece_means(pieces, piece, means);
    const double density = dot(pieces->modes, means, cell->modes[PD_DENSITY]);
    double kinetic = 0;
    for (int v = PD_MOMENTUM; v < PD_FIELD && density > 0; ++v) {
      const double momentum = dot(pieces->modes, means, cell->modes[v]);
      kinetic += 0.5 * momentum * momentum / density;
    }
    found.least_density = fmin(found.least_density, density);
    found.least_heat =
        fmin(found.least_heat, dot(pieces->modes, means, cell->modes[PD_ENERGY]) - kinetic);
    found.kinetic += share * kinetic;
  }
  return found;
}

/* The mean of |B|^2 / 2 beyond that of the mean field. */
static double field_variation(const pd_pieces *pieces, const pd_cell *cell) {
  double sum = 0;
  for (int m = 1; m < pieces->modes; ++m) {
    const unsigned char *const degree = pieces->mode_degree[m];
    for (int v = PD_FIELD; v < PD_ENERGY; ++v)
      sum += cell->modes[v][m] * cell->modes[v][m] /
             ((2 * degree[0] + 1) * (2 * degree[1] + 1) * (2 * degree[2] + 1));
  }
  return 0.5 * sum;
}

/* As for the mean pressure: where there is less heat than none, the size of that error stands in.
 */
static double needed_heat(double found, double safe, double bound) {
  return fmax(found, fmin(fmax(-found, safe), bound));
}

static void limit_pieces(const pd_pieces *pieces, const pd_box *own, double safe,
                         pd_split_cell *split) {
  pd_cell *const cell = &split->cell;
  const double density = cell->modes[PD_DENSITY][0];
  const double energy = cell->modes[PD_ENERGY][0];
  survey found = survey_pieces(pieces, own, cell);
  if (found.least_density < DENSITY_SHARE * density) {
    scale_variation(pieces, PD_DENSITY, PD_FIELD,
                    (1 - DENSITY_SHARE) * density / (density - found.least_density), cell);
    found = survey_pieces(pieces, own, cell);
  }
  split->heat = needed_heat(energy - found.kinetic, safe, 0.5 * energy);
  if (split->heat > energy - found.kinetic) {
    scale_variation(pieces, PD_MOMENTUM, PD_FIELD, sqrt((energy - split->heat) / found.kinetic),
                    cell);
    found = survey_pieces(pieces, own, cell);
  }
  if (found.least_heat < HEAT_SHARE * split->heat)
    split->heat_scale = (1 - HEAT_SHARE) * split->heat / (split->heat - found.least_heat);
}

/* A cell that stays whole keeps its field's variation, whose energy then counts as heat. */
void pd_split_cell_prepare(const pd_pieces *pieces, const pd_box *own, double internal,
                           pd_split_cell *split) {
  pd_cell *const cell = &split->cell;
  double *const energy = cell->modes[PD_ENERGY];
  double total = fabs(*energy);
  for (int c = 0; c < 3; ++c) {
    split->velocity[c] = cell->modes[PD_MOMENTUM + c][0] / cell->modes[PD_DENSITY][0];
    total += 0.5 * cell->modes[PD_FIELD + c][0] * cell->modes[PD_FIELD + c][0];
  }
  change_frame(split->velocity, 1, pieces->modes, cell);
  const bool whole = pd_box_count(own) == 1;
  const double found = *energy + (whole ? field_variation(pieces, cell) : 0);
  *energy += needed_heat(found, SAFE_HEAT * total, internal) - found;
  split->heat_scale = 1;
  if (!whole)
    limit_pieces(pieces, own, SAFE_HEAT * total, split);
}

static void scale_heat(const pd_pieces *pieces, const pd_split_cell *split, pd_cell *cell) {
  double velocity[3];
  for (int c = 0; c < 3; ++c)
    velocity[c] = cell->modes[PD_MOMENTUM + c][0] / cell->modes[PD_DENSITY][0];
  change_frame(velocity, 1, pieces->modes, cell);
  scale_variation(pieces, PD_ENERGY, PD_VARIABLES, split->heat_scale, cell);
  cell->modes[PD_ENERGY][0] =
      split->heat + split->heat_scale * (cell->modes[PD_ENERGY][0] - split->heat);
  change_frame(velocity, -1, pieces->modes, cell);
}

void pd_split_cell_piece(const pd_pieces *pieces, const pd_split_cell *split, const int *piece,
                         pd_cell *cell) {
  for (int v = 0; v < PD_VARIABLES; ++v) {
    memcpy(cell->modes[v], split->cell.modes[v], (size_t)pieces->modes * sizeof(double));
    pd_piece_restrict(pieces, piece, cell->modes[v]);
  }
  if (split->heat_scale < 1)
    scale_heat(pieces, split, cell);
  change_frame(split->velocity, -1, pieces->modes, cell);
}
