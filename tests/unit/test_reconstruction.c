/* The field that the library reconstructs from face and cell moments, on cells of unequal sides. */
#include "support/harness.h"
#include "support/rough_state.h"
#include "support/shapes.h"

#define PD_REAL double
#include "numerics/reconstruction.h"

static const double round_off = 1e-13;

/* The library's polynomials from the moments of the first cell. */
static ref_cell reconstructed(const ref_state *state, const ref_faces *faces) {
  const int dimension = state->dimension;
  const int k = state->degree;
  double moments[3][3][PD_MAX_MODES] = {{{0}}};
  pd_field_moments field;
  double aspect[3][3];
  for (int d = 0; d < 3; ++d) {
    for (int e = 0; e < 3; ++e)
      aspect[d][e] = state->spacing[d] / state->spacing[e];
    for (int m = 0; m < state->modes && d < dimension; ++m) {
      const int *const n = state->mode[m];
      for (int side = 0; side < 2 && n[d] == 0 && ref_mode_degree(state, m) <= k; ++side)
        moments[d][side][pd_face_index(dimension, k, d, n[0], n[1], n[2])] =
            faces->moment[d][side][m];
      if (ref_mode_degree(state, m) <= k - 2)
        moments[d][2][pd_mode_index(dimension, k - 2, n[0], n[1], n[2])] =
            state->cell[0][0].c[REF_B + d][m];
    }
    field.lower[d] = moments[d][0];
    field.upper[d] = moments[d][1];
    field.inner[d] = moments[d][2];
  }
  ref_cell cell = {{{0}}, {0}};
  for (int d = 0; d < dimension; ++d) {
    double modes[PD_MAX_MODES] = {0};
    pd_reconstruct(dimension, k, (const double(*)[3])aspect, &field, d, modes);
    for (int m = 0; m < state->modes; ++m) {
      const int *const n = state->mode[m];
      cell.c[REF_B + d][m] = modes[pd_mode_index(dimension, k + 1, n[0], n[1], n[2])];
    }
  }
  return cell;
}

static ref_state rough_state(int index) {
  ref_state state = ref_create(shape_dimension(index), shape_degree(index), (const int[]){2, 2, 2},
                               (const double[]){1, 0.125, 0.7}, 1.4);
  gsl_rng *const random = random_create(index);
  rough_fill(&(rough_recipe){.beta = 1, .mach = 1, .contrast = 2, .shear = 1, .roughness = 30},
             random, &state);
  gsl_rng_free(random);
  return state;
}

START_TEST(is_solenoidal_and_keeps_its_moments) {
  ref_state state = rough_state(_i);
  const ref_faces faces = ref_faces_of(&state, &state.cell[0][0]);
  const ref_cell cell = reconstructed(&state, &faces);
  const ref_faces found = ref_faces_of(&state, &cell);
  for (int m = 0; m < state.modes; ++m) {
    ck_assert_double_eq_tol(ref_divergence(&state, &cell, m) * state.spacing[1], 0, 10 * round_off);
    for (int d = 0; d < state.dimension; ++d) {
      ck_assert_double_eq_tol(found.moment[d][0][m], faces.moment[d][0][m], round_off);
      ck_assert_double_eq_tol(found.moment[d][1][m], faces.moment[d][1][m], round_off);
      if (ref_mode_degree(&state, m) <= state.degree - 2)
        ck_assert_double_eq(cell.c[REF_B + d][m], state.cell[0][0].c[REF_B + d][m]);
    }
  }
  ref_destroy(&state);
}
END_TEST

/* Adds the derivative along an axis of one Legendre mode. */
static void add_derivative(const ref_state *state, int mode, int axis, double amount,
                           double *modes) {
  for (int n = state->mode[mode][axis] - 1; n >= 0; n -= 2)
    modes[ref_mode_with(state, mode, axis, n)] += amount * (2 * n + 1) * 2 / state->spacing[axis];
}

/* Every solenoidal field of degree k is the curl of a potential of degree k + 1. */
START_TEST(reproduces_fields_of_the_degree) {
  ref_state state = rough_state(_i);
  ref_cell *const cell = &state.cell[0][0];
  gsl_rng *const random = random_create(_i);
  for (int d = 0; d < state.dimension; ++d)
    for (int m = 1; m < state.modes; ++m)
      cell->c[REF_B + d][m] = 0;
  for (int d = 0; d < state.dimension; ++d)
    for (int o = 0; o < d; ++o)
      for (int m = 0; m < state.modes; ++m) {
        const double potential = 0.01 * random_signed(random);
        add_derivative(&state, m, o, potential, cell->c[REF_B + d]);
        add_derivative(&state, m, d, -potential, cell->c[REF_B + o]);
      }
  gsl_rng_free(random);
  const ref_faces faces = ref_faces_of(&state, cell);
  const ref_cell found = reconstructed(&state, &faces);
  for (int d = 0; d < state.dimension; ++d)
    for (int m = 0; m < state.modes; ++m)
      ck_assert_double_eq_tol(found.c[REF_B + d][m], cell->c[REF_B + d][m], round_off);
  ref_destroy(&state);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("reconstruction", &tests);
  tcase_add_loop_test(tests, is_solenoidal_and_keeps_its_moments, 0, SHAPES);
  tcase_add_loop_test(tests, reproduces_fields_of_the_degree, 0, SHAPES);
  return suite;
}
