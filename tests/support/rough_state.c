#include "support/rough_state.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Some cells are much smoother than others, so that limited and unlimited ones share a vector. */
static double mode_size(const rough_recipe *recipe, gsl_rng *random, const ref_state *state) {
  return recipe->roughness * random_scale(random, 1e-3, 1) / sqrt(state->modes);
}

static int beside(const ref_state *state, int index, int axis) {
  return ref_neighbour(state, index, (const int[]){axis == 0, axis == 1, axis == 2});
}

/* The means are a uniform field plus the curl of a random potential on the edges. */
static void draw_lower_faces(const rough_recipe *recipe, gsl_rng *random, const ref_state *state,
                             const double *uniform, ref_faces *faces) {
  for (int i = 0; i < state->count; ++i)
    for (int d = 0; d < state->dimension; ++d) {
      const double size = mode_size(recipe, random, state);
      for (int m = 1; m < state->modes; ++m)
        faces[i].moment[d][0][m] = size * random_signed(random);
      faces[i].moment[d][0][0] = uniform[d];
    }
  for (int i = 0; i < state->count; ++i)
    for (int d = 0; d < state->dimension; ++d)
      for (int o = 0; o < d; ++o) {
        const double potential =
            recipe->shear * random_signed(random) / 2 * fmin(state->spacing[d], state->spacing[o]);
        faces[i].moment[d][0][0] += potential / state->spacing[o];
        faces[i].moment[o][0][0] -= potential / state->spacing[d];
        faces[ref_neighbour(state, i, (const int[]){-(o == 0), -(o == 1), 0})].moment[d][0][0] -=
            potential / state->spacing[o];
        faces[ref_neighbour(state, i, (const int[]){0, -(d == 1), -(d == 2)})].moment[o][0][0] +=
            potential / state->spacing[d];
      }
}

/* P_(n-1) - P_(n+1) is 0 on the faces, and its derivative is the one mode -(2n + 1) P_n. */
static void cancel_divergence(const ref_state *state, ref_cell *cell) {
  for (int m = 1; m < state->modes; ++m) {
    if (ref_mode_degree(state, m) >= state->degree)
      continue;
    const int d = state->mode[m][0] > 0 ? 0 : state->mode[m][1] > 0 ? 1 : 2;
    const int n = state->mode[m][d];
    const double amount = ref_divergence(state, cell, m) * state->spacing[d] / 2 / (2 * n + 1);
    cell->c[REF_B + d][ref_mode_with(state, m, d, n - 1)] += amount;
    cell->c[REF_B + d][ref_mode_with(state, m, d, n + 1)] -= amount;
  }
}

/* At even degrees the auxiliary average is the true one; at odd ones it strays. */
static void draw_field(const rough_recipe *recipe, gsl_rng *random, const ref_state *state,
                       const double *uniform, const ref_faces *faces, ref_cell *cell) {
  const double size = mode_size(recipe, random, state);
  for (int d = 0; d < 3; ++d) {
    for (int m = 0; m < state->modes; ++m)
      cell->c[REF_B + d][m] =
          ref_mode_degree(state, m) > state->degree ? 0 : size * random_signed(random);
    cell->c[REF_B + d][0] = uniform[d] + recipe->shear * random_signed(random);
  }
  ref_reconstruct(state, faces, cell);
  cancel_divergence(state, cell);
  for (int d = 0; d < state->dimension; ++d)
    cell->auxiliary[d] = cell->c[REF_B + d][0] + state->degree % 2 * size * random_signed(random);
}

static void draw_fluid(const rough_recipe *recipe, gsl_rng *random, const ref_state *state,
                       const double *heading, ref_cell *cell) {
  const double spread = sqrt(recipe->contrast);
  const double rho = random_scale(random, 1 / spread, spread);
  const double pressure = recipe->beta / 2 * random_scale(random, 1 / spread, spread);
  /* The Mach number is that of the densest and coldest cell that may be drawn. */
  const double speed = recipe->mach * sqrt(state->gamma * recipe->beta / 2 / recipe->contrast);
  cell->c[REF_RHO][0] = rho;
  for (int d = 0; d < 3; ++d)
    cell->c[REF_M + d][0] = rho * speed * (heading[d] + recipe->shear * random_signed(random));
  cell->c[REF_E][0] = 0;
  const ref_vector without_energy = ref_average(state, cell);
  cell->c[REF_E][0] = pressure / (state->gamma - 1) - ref_internal_energy(&without_energy);
  const double size = mode_size(recipe, random, state);
  for (int m = 1; m < state->modes; ++m) {
    if (ref_mode_degree(state, m) > state->degree)
      continue;
    cell->c[REF_RHO][m] = size * rho * random_signed(random);
    for (int d = 0; d < 3; ++d)
      cell->c[REF_M + d][m] = size * rho * speed * random_signed(random);
    cell->c[REF_E][m] = size * cell->c[REF_E][0] * random_signed(random);
  }
}

void rough_fill(const rough_recipe *recipe, gsl_rng *random, ref_state *state) {
  double uniform[3];
  double heading[3];
  gsl_ran_dir_3d(random, &uniform[0], &uniform[1], &uniform[2]);
  gsl_ran_dir_3d(random, &heading[0], &heading[1], &heading[2]);
  ref_faces *const faces = calloc((size_t)state->count, sizeof *faces);
  if (faces == NULL)
    abort();
  for (int mesh = 0; mesh < 2; ++mesh) {
    draw_lower_faces(recipe, random, state, uniform, faces);
    for (int i = 0; i < state->count; ++i) {
      for (int d = 0; d < state->dimension; ++d)
        memcpy(faces[i].moment[d][1], faces[beside(state, i, d)].moment[d][0],
               sizeof faces[i].moment[d][1]);
      draw_field(recipe, random, state, uniform, &faces[i], &state->cell[mesh][i]);
      draw_fluid(recipe, random, state, heading, &state->cell[mesh][i]);
    }
  }
  free(faces);
}
