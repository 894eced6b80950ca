/* Averages over parts of cells: their places, their sums, their order and their sign. */
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"
#include "support/shapes.h"

#include <math.h>
#include <stdlib.h>

enum { QUANTITIES = POSDIV_QUANTITY_VORTICITY_Z + 1 };

typedef struct {
  int extent[3];
  int count;
  double *array[QUANTITIES];
} parts;

static parts parts_of(const staged *run, int subcells) {
  parts found = {{1, 1, 1}, 1, {0}};
  int quantities[QUANTITIES];
  for (int d = 0; d < run->setup.dimension; ++d)
    found.count *= found.extent[d] = subcells * run->setup.cells[d];
  double *const memory = malloc(QUANTITIES * sizeof(double) * found.count);
  for (int q = 0; q < QUANTITIES; ++q) {
    quantities[q] = q;
    found.array[q] = memory + q * found.count;
  }
  ASSERT_OK(posdiv_state_export_subcells(run->state, subcells, QUANTITIES, quantities, found.array,
                                         NULL));
  return found;
}

static int place_of(const parts *found, int number, int axis) {
  for (int d = 0; d < axis; ++d)
    number /= found->extent[d];
  return number % found->extent[axis];
}

START_TEST(parts_average_to_their_cell) {
  staged run = stage(scene_of_shape(_i));
  scene_advance(&run.setup, run.mesh, run.state, 1);
  const int subcells = 2 + _i % 3;
  const parts whole = parts_of(&run, 1);
  const parts fine = parts_of(&run, subcells);
  for (int n = 0; n < fine.count; ++n) {
    int cell = 0;
    for (int d = 2; d >= 0; --d)
      cell = cell * whole.extent[d] + place_of(&fine, n, d) / subcells;
    for (int q = 0; q < QUANTITIES; ++q)
      whole.array[q][cell] -= fine.array[q][n] * whole.count / fine.count;
  }
  double largest = 0;
  for (int q = 0; q < QUANTITIES; ++q) {
    const bool velocity = q >= POSDIV_QUANTITY_VELOCITY_X && q <= POSDIV_QUANTITY_VELOCITY_Z;
    const int d = q - POSDIV_QUANTITY_FIELD_X;
    const bool auxiliary = d >= 0 && d < run.setup.dimension && run.setup.degree % 2 == 1;
    for (int n = 0; n < whole.count && !velocity && !auxiliary; ++n)
      largest += fabs(whole.array[q][n]) / whole.count;
  }
  ck_assert_double_lt(largest, 1e-13);
  free(whole.array[0]);
  free(fine.array[0]);
  unstage(&run);
}
END_TEST

/* Each component of the velocity and the field is a wave along the next axis. */
static int waves(void *context, double time, size_t count, const double *points, double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    values[i] = 2;
    values[POSDIV_PRESSURE * count + i] = 2 + sin(2 * M_PI * points[i]);
    for (size_t c = 0; c < 3; ++c) {
      const double wave = sin(2 * M_PI * points[(c + 1) % 3 * count + i]);
      values[(POSDIV_VELOCITY_X + c) * count + i] = wave;
      values[(POSDIV_FIELD_X + c) * count + i] = -0.5 * wave;
    }
  }
  return 0;
}

static staged stage_with(scene setup, posdiv_field_fn primitives, posdiv_field_fn potential) {
  staged run = {.setup = setup};
  run.state = scene_empty_state(&setup, &run.mesh);
  ASSERT_OK(posdiv_state_project(run.state, primitives, potential, NULL));
  return run;
}

/* The mean errors of the pressure, the velocity, the field, the current and the vorticity. */
static void wave_errors(scene setup, double *errors) {
  staged run = stage_with(setup, waves, NULL);
  const parts found = parts_of(&run, 3);
  for (int n = 0; n < found.count; ++n) {
    for (int d = 0; d < setup.dimension; ++d) {
      const double width = 2 * M_PI / found.extent[d];
      const double lower = width * place_of(&found, n, d);
      const double wave = (cos(lower) - cos(lower + width)) / width;
      const double slope = 2 * M_PI * (sin(lower + width) - sin(lower)) / width;
      const double misses[] = {d == 0 ? found.array[POSDIV_QUANTITY_PRESSURE][n] - 2 - wave : 0,
                               found.array[POSDIV_QUANTITY_VELOCITY_X + (d + 2) % 3][n] - wave,
                               found.array[POSDIV_QUANTITY_FIELD_X + (d + 2) % 3][n] + 0.5 * wave,
                               found.array[POSDIV_QUANTITY_CURRENT_X + (d + 1) % 3][n] -
                                   0.5 * slope,
                               found.array[POSDIV_QUANTITY_VORTICITY_X + (d + 1) % 3][n] + slope};
      for (int i = 0; i < 5; ++i)
        errors[i] += fabs(misses[i]) / found.count;
    }
  }
  free(found.array[0]);
  unstage(&run);
}

/* A derivative loses one order. */
START_TEST(parts_converge) {
  static const scene setups[] = {
      {.dimension = 1, .degree = 4, .cells = {8}, .sides = "oo"},
      {.dimension = 2, .degree = 1, .cells = {12, 10}, .sides = "pppp"},
      {.dimension = 2, .degree = 3, .cells = {8, 10}, .sides = "ppoo"},
      {.dimension = 3, .degree = 2, .cells = {7, 6, 8}, .sides = "oopppp"}};
  scene setup = setups[_i];
  double errors[2][5] = {{0}};
  wave_errors(setup, errors[0]);
  for (int d = 0; d < 3; ++d)
    setup.cells[d] *= 2;
  wave_errors(setup, errors[1]);
  for (int i = 0; i < 5; ++i) {
    const double order = log2(errors[0][i] / errors[1][i]);
    ck_assert_msg(order > setup.degree + (i < 3) - 0.2, "error %d has order %g", i, order);
  }
}
END_TEST

static int jump(void *context, double time, size_t count, const double *points, double *values) {
  (void)context, (void)time;
  for (size_t i = 0; i < count; ++i) {
    const bool inside = points[i] + 0.3 * points[count + i] < 0.47;
    values[i] = inside ? 1 : 1e-6;
    values[POSDIV_VELOCITY_X * count + i] = inside ? 30 : -1;
    values[POSDIV_FIELD_Z * count + i] = inside ? 1 : 100;
    values[POSDIV_PRESSURE * count + i] = inside ? 1e4 : 1e-5;
  }
  return 0;
}

START_TEST(parts_beside_a_jump_are_positive) {
  scene setup = scene_of_shape(_i);
  setup.sides = "oooooo";
  staged run = stage_with(setup, jump, NULL);
  const parts found = parts_of(&run, 5);
  bool positive = true;
  for (int n = 0; n < found.count; ++n)
    positive = positive && found.array[POSDIV_QUANTITY_DENSITY][n] > 0 &&
               found.array[POSDIV_QUANTITY_PRESSURE][n] > 0 &&
               found.array[POSDIV_QUANTITY_ENERGY][n] > 0;
  ck_assert(positive);
  free(found.array[0]);
  unstage(&run);
}
END_TEST

/* The jump lies on a face, so that no cell's own polynomial has a slope. */
START_TEST(a_sheet_between_cells_carries_its_current) {
  staged run =
      stage_with((scene){.dimension = 1, .degree = 2, .cells = {100}, .sides = "oo"}, jump, NULL);
  const parts found = parts_of(&run, 2);
  double current = 0;
  for (int n = 0; n < found.count; ++n)
    current += found.array[POSDIV_QUANTITY_CURRENT_Y][n] / found.count;
  ck_assert_double_eq_tol(current, -99, 1e-11);
  free(found.array[0]);
  unstage(&run);
}
END_TEST

START_TEST(a_box_is_part_of_the_whole) {
  staged run = stage((scene){.dimension = 3, .degree = 2, .cells = {3, 2, 4}, .sides = "ppoopp"});
  const parts whole = parts_of(&run, 2);
  const int current = POSDIV_QUANTITY_CURRENT_Y;
  const int cells[3] = {2, 2, 1};
  double layer[2 * 4 * 4];
  double *const arrays[] = {layer};
  ASSERT_OK(posdiv_state_export_subcells_box(run.state, (int[]){1, 0, 2}, cells, 2, 1, &current,
                                             arrays, NULL));
  for (int n = 0; n < 2 * 4 * 4; ++n)
    ck_assert_double_eq(layer[n], whole.array[current][4 * 24 + n / 4 * 6 + 2 + n % 4]);
  ASSERT_FAILS(posdiv_state_export_subcells_box(run.state, (int[]){2, 0, 2}, cells, 2, 1, &current,
                                                arrays, NULL),
               POSDIV_ERROR_ARGUMENT, "2 cells from cell 2 along x");
  free(whole.array[0]);
  unstage(&run);
}
END_TEST

START_TEST(strides_gases_and_bad_arguments) {
  staged run = stage((scene){.dimension = 2, .degree = 2, .cells = {3, 2}, .sides = "pppp"});
  const parts packed = parts_of(&run, 2);
  double transposed[6][4];
  double *const arrays[] = {transposed[0]};
  const int pressure = POSDIV_QUANTITY_PRESSURE;
  int code = 0;
  ASSERT_OK(posdiv_state_set_eos(run.state, scene_gas, &code));
  ASSERT_OK(posdiv_state_export_subcells(run.state, 2, 1, &pressure, arrays, (ptrdiff_t[]){4, 1}));
  for (int n = 0; n < packed.count; ++n)
    ck_assert_double_eq_tol(transposed[n % 6][n / 6], packed.array[pressure][n], 1e-14);
  code = 5;
  ASSERT_FAILS(posdiv_state_export_subcells(run.state, 2, 1, &pressure, arrays, NULL),
               POSDIV_ERROR_CALLBACK, "returned 5");
#define REFUSES(text, ...)                                                                         \
  ASSERT_FAILS(posdiv_state_export_subcells(__VA_ARGS__), POSDIV_ERROR_ARGUMENT, text)
  REFUSES("state", NULL, 2, 1, &pressure, arrays, NULL);
  REFUSES("subcells is 0", run.state, 0, 1, &pressure, arrays, NULL);
  REFUSES("subcells is 17", run.state, 17, 1, &pressure, arrays, NULL);
  REFUSES("'quantities'", run.state, 2, 1, NULL, arrays, NULL);
  REFUSES("quantities[0], 18", run.state, 2, 1, &(int){QUANTITIES}, arrays, NULL);
  REFUSES("arrays[0]", run.state, 2, 1, &pressure, &(double *){NULL}, NULL);
  REFUSES("stride of 0 along y", run.state, 2, 1, &pressure, arrays, (ptrdiff_t[]){1, 0});
  ck_assert_ptr_null(posdiv_quantity_name((posdiv_quantity)QUANTITIES));
  free(packed.array[0]);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("subcells", &tests);
  tcase_add_loop_test(tests, parts_average_to_their_cell, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, parts_converge, 0, 4);
  tcase_add_loop_test(tests, parts_beside_a_jump_are_positive, 0, SHAPES);
  tcase_add_test(tests, a_sheet_between_cells_carries_its_current);
  tcase_add_test(tests, strides_gases_and_bad_arguments);
  tcase_add_test(tests, a_box_is_part_of_the_whole);
  return suite;
}
