/* The divergence-free field of the reference: from polynomials to faces, and back. */
#include "support/reference.h"

ref_faces ref_faces_of(const ref_state *state, const ref_cell *cell) {
  ref_faces faces = {{{{0}}}};
  for (int d = 0; d < state->dimension; ++d)
    for (int m = 0; m < state->modes; ++m) {
      const int across = ref_mode_with(state, m, d, 0);
      faces.moment[d][0][across] += (state->mode[m][d] % 2 ? -1 : 1) * cell->c[REF_B + d][m];
      faces.moment[d][1][across] += cell->c[REF_B + d][m];
    }
  return faces;
}

double ref_divergence(const ref_state *state, const ref_cell *cell, int mode) {
  double sum = 0;
  for (int d = 0; d < state->dimension; ++d) {
    const int n = state->mode[mode][d];
    for (int above = 1; ref_mode_degree(state, mode) + above <= state->degree + 1; above += 2)
      sum += 2 / state->spacing[d] * (2 * n + 1) *
             cell->c[REF_B + d][ref_mode_with(state, mode, d, n + above)];
  }
  return sum;
}

/* What the coefficients of one parity along d must sum to, at the face mode `across`. */
static double face_sum(const ref_faces *faces, int d, int across, int parity) {
  return (faces->moment[d][1][across] + (parity ? -1 : 1) * faces->moment[d][0][across]) / 2;
}

/* A face mode of the full degree is linear along d. The other components cancel its divergence. */
static void extend_highest_face_mode(const ref_state *state, const ref_faces *faces, int d,
                                     int across, ref_cell *cell) {
  const double slope = face_sum(faces, d, across, 1);
  cell->c[REF_B + d][across] = face_sum(faces, d, across, 0);
  cell->c[REF_B + d][ref_mode_with(state, across, d, 1)] = slope;
  for (int o = 0; o < state->dimension; ++o) {
    const int n = state->mode[across][o];
    if (n > 0)
      cell->c[REF_B + o][ref_mode_with(state, across, o, n + 1)] -=
          slope * n / state->degree * state->spacing[o] / state->spacing[d] / (2 * n + 1);
  }
}

/* The two coefficients above the cell moments make the polynomial meet both faces. */
static void match_face_mode(const ref_state *state, const ref_faces *faces, int d, int across,
                            ref_cell *cell) {
  const int top = state->degree - ref_mode_degree(state, across);
  for (int n = top - 1; n <= top; ++n) {
    double rest = face_sum(faces, d, across, n % 2);
    for (int l = n % 2; l <= top + 1; l += 2)
      rest -= l == n ? 0 : cell->c[REF_B + d][ref_mode_with(state, across, d, l)];
    cell->c[REF_B + d][ref_mode_with(state, across, d, n)] = rest;
  }
}

void ref_reconstruct(const ref_state *state, const ref_faces *faces, ref_cell *cell) {
  for (int d = 0; d < state->dimension; ++d)
    for (int m = 0; m < state->modes; ++m)
      if (ref_mode_degree(state, m) > state->degree - 2)
        cell->c[REF_B + d][m] = 0;
  for (int d = 0; d < state->dimension; ++d)
    for (int m = 0; m < state->modes; ++m)
      if (state->mode[m][d] == 0 && ref_mode_degree(state, m) == state->degree)
        extend_highest_face_mode(state, faces, d, m, cell);
  for (int d = 0; d < state->dimension; ++d)
    for (int m = 0; m < state->modes; ++m)
      if (state->mode[m][d] == 0 && ref_mode_degree(state, m) < state->degree)
        match_face_mode(state, faces, d, m, cell);
}
