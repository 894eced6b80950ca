#include "exchange/pieces.h"

#include "numerics/overlap.h"

#include <string.h>

/* Positions are whole numbers: a source cell is as long as the target has cells, and the reverse.
 */
static pd_interval part_of(int64_t cell, int64_t length, int64_t lower, int64_t upper) {
  return (pd_interval){(double)(2 * (lower - cell * length) - length) / (double)length,
                       (double)(2 * (upper - cell * length) - length) / (double)length};
}

static const double *keep_matrix(int degree, pd_interval to, pd_interval from, double *matrix) {
  if (to.lower == from.lower && to.upper == from.upper)
    return NULL;
  pd_overlap overlap;
  pd_overlap_build(degree, to, degree, from, &overlap);
  for (int t = 0; t <= degree; ++t)
    memcpy(matrix + t * (degree + 1), overlap.weight[t], (size_t)(degree + 1) * sizeof *matrix);
  return matrix;
}

static void cut_axis(pd_pieces *pieces, int d, int64_t sources, int64_t targets) {
  const pd_interval whole = {-1, 1};
  const size_t size = (size_t)(pieces->degree + 1) * (size_t)(pieces->degree + 1);
  int count = 0;
  for (int64_t lower = pieces->sources.begin[d] * targets; lower < pieces->sources.end[d] * targets;
       ++count) {
    const int64_t source = lower / targets;
    const int64_t target = lower / sources;
    const int64_t ends[2] = {(source + 1) * targets, (target + 1) * sources};
    const int64_t upper = ends[0] < ends[1] ? ends[0] : ends[1];
    double *const room = pieces->matrices[d] + 2 * size * (size_t)count;
    pieces->stretch[d][count] = (pd_stretch){
        (int)target,
        {lower % sources == 0, upper == ends[1]},
        (double)(upper - lower) / (double)targets,
        keep_matrix(pieces->degree, whole, part_of(source, targets, lower, upper), room),
        keep_matrix(pieces->degree, part_of(target, sources, lower, upper), whole, room + size)};
    pieces->first[d][source + 1 - pieces->sources.begin[d]] = count + 1;
    lower = upper;
  }
}

static void list_modes(pd_pieces *pieces) {
  PD_FOR_MODES (pieces->dimension, pieces->degree, mx, my, mz) {
    for (int d = 0; d < pieces->dimension; ++d) {
      const int own = pd_along(d, mx, my, mz);
      pieces->mode_degree[pieces->modes][d] = (unsigned char)own;
      for (int m = 0; m <= pieces->degree - (mx + my + mz - own); ++m)
        pieces->mode_with[pieces->modes][d][m] =
            (unsigned char)pd_mode_index_with(pieces->dimension, pieces->degree, d, m, mx, my, mz);
    }
    ++pieces->modes;
  }
}

posdiv_status pd_pieces_build(const posdiv_mesh *source, const posdiv_mesh *target, int degree,
                              pd_pieces *pieces) {
  *pieces = (pd_pieces){.dimension = target->dimension, .degree = degree};
  list_modes(pieces);
  for (int d = 0; d < 3; ++d) {
    const int64_t sources = source->cells[d];
    const int64_t targets = target->cells[d];
    const int64_t begin = target->blocks->first[d] * sources / targets;
    const int64_t end =
        ((target->blocks->first[d] + target->blocks->cells[d]) * sources - 1) / targets + 1;
    const size_t most = (size_t)(end - begin + (end - begin) * targets / sources + 2);
    pieces->sources.begin[d] = (int)begin;
    pieces->sources.end[d] = (int)end;
    static const char purpose[] = "the overlaps of two meshes";
    pieces->stretch[d] = pd_allocate(most, sizeof(pd_stretch), purpose);
    pieces->first[d] = pd_allocate((size_t)(end - begin + 1), sizeof(int), purpose);
    pieces->matrices[d] =
        pd_allocate(most, 2 * sizeof(double) * (degree + 1) * (degree + 1), purpose);
    if (pieces->stretch[d] == NULL || pieces->first[d] == NULL || pieces->matrices[d] == NULL)
      return POSDIV_ERROR_MEMORY;
    cut_axis(pieces, d, sources, targets);
  }
  return POSDIV_OK;
}

void pd_pieces_release(pd_pieces *pieces) {
  for (int d = 0; d < 3; ++d) {
    pd_free(pieces->stretch[d]);
    pd_free(pieces->first[d]);
    pd_free(pieces->matrices[d]);
  }
}

pd_box pd_pieces_of(const pd_pieces *pieces, const int *cell) {
  pd_box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = pieces->first[d][cell[d] - pieces->sources.begin[d]];
    box.end[d] = pieces->first[d][cell[d] - pieces->sources.begin[d] + 1];
  }
  return box;
}

double pd_piece_means(const pd_pieces *pieces, const int *piece, double *means) {
  double share = 1;
  for (int m = 0; m < pieces->modes; ++m)
    means[m] = 1;
  for (int d = 0; d < pieces->dimension; ++d) {
    const pd_stretch *const stretch = &pieces->stretch[d][piece[d]];
    share *= stretch->share;
    for (int m = 0; m < pieces->modes; ++m) {
      const int degree = pieces->mode_degree[m][d];
      means[m] *= stretch->from_source == NULL ? degree == 0 : stretch->from_source[degree];
    }
  }
  return share;
}

/* The highest degree along an axis that a mode's other degrees leave room for. */
static int room_along(const pd_pieces *pieces, int mode, int axis) {
  const unsigned char *const degree = pieces->mode_degree[mode];
  return pieces->degree - (degree[0] + degree[1] + degree[2] - degree[axis]);
}

/* The matrices are triangular, so leaving out the modes of too high a total degree loses nothing.
 */
static void apply_along(const pd_pieces *pieces, int axis, const double *matrix, double *modes) {
  if (matrix == NULL)
    return;
  double given[PD_MAX_MODES];
  memcpy(given, modes, (size_t)pieces->modes * sizeof *modes);
  for (int m = 0; m < pieces->modes; ++m) {
    const double *const row = matrix + pieces->mode_degree[m][axis] * (pieces->degree + 1);
    double sum = 0;
    for (int from = room_along(pieces, m, axis); from >= 0; --from)
      sum += row[from] * given[pieces->mode_with[m][axis][from]];
    modes[m] = sum;
  }
}

void pd_piece_restrict(const pd_pieces *pieces, const int *piece, double *modes) {
  for (int d = 0; d < pieces->dimension; ++d)
    apply_along(pieces, d, pieces->stretch[d][piece[d]].from_source, modes);
}

void pd_piece_project(const pd_pieces *pieces, const int *piece, double *modes) {
  for (int d = 0; d < pieces->dimension; ++d)
    apply_along(pieces, d, pieces->stretch[d][piece[d]].to_target, modes);
}

void pd_piece_project_face(const pd_pieces *pieces, const int *piece, int normal, int end,
                           const double *modes, double *moments) {
  memset(moments, 0, (size_t)pieces->modes * sizeof *moments);
  for (int m = pieces->modes - 1; m >= 0; --m)
    moments[pieces->mode_with[m][normal][0]] +=
        end == 0 && pieces->mode_degree[m][normal] % 2 == 1 ? -modes[m] : modes[m];
  for (int d = 0; d < pieces->dimension; ++d)
    if (d != normal)
      apply_along(pieces, d, pieces->stretch[d][piece[d]].to_target, moments);
}
