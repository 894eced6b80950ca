/* A host's changes to the gas between steps. */
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/patchwork.h"
#include "support/shapes.h"

#include <math.h>
#include <stdlib.h>

/* Arrays over the whole mesh, of which each patch is given its part by strides. */
enum { SIDE = 11, PLANE = SIDE * SIDE, LAYERS = 5 };

typedef struct {
  double cells[POSDIV_MHD_VARIABLES][LAYERS * PLANE];
  double edges[3][LAYERS * PLANE];
} increments;

static posdiv_status add(const staged *run, const increments *given) {
  const double *cells[MOST_PATCHES][POSDIV_MHD_VARIABLES];
  const double *edges[MOST_PATCHES][3];
  ptrdiff_t strides[3 * MOST_PATCHES][3];
  int count = 0;
  ASSERT_OK(posdiv_mesh_count_patches(run->mesh, &count));
  for (int i = 0; i < 3 * MOST_PATCHES; ++i)
    memcpy(strides[i], (const ptrdiff_t[]){1, SIDE, PLANE}, sizeof strides[i]);
  for (int p = 0; p < count; ++p) {
    int first[3] = {0};
    ASSERT_OK(posdiv_mesh_get_patch(run->mesh, p, first, NULL, NULL));
    const int start = first[0] + SIDE * first[1] + PLANE * first[2];
    for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
      cells[p][v] = given->cells[v] + start;
    for (int c = 0; c < 3; ++c)
      edges[p][c] = run->setup.dimension >= (c == 2 ? 2 : 3) ? given->edges[c] + start : NULL;
  }
  return posdiv_state_add(run->state, cells[0], strides[0], edges[0], strides[0]);
}

/* The potential is 0 on the sides, so it suits every kind. */
static increments *rough_increments(const scene *setup) {
  increments *const made = calloc(1, sizeof *made);
  ck_assert_ptr_nonnull(made);
  for (int i = 0; i < LAYERS * PLANE; ++i) {
    const int index[3] = {i % SIDE, i / SIDE % SIDE, i / PLANE};
    for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
      if (v < POSDIV_FIELD_X || v >= POSDIV_FIELD_X + setup->dimension)
        made->cells[v][i] = 0.01 * (1 + sin(1.7 * i + v));
    for (int c = 0; c < 3; ++c) {
      made->edges[c][i] = 1e-3 * cos(2.3 * i + c);
      for (int d = 0; d < setup->dimension; ++d)
        made->edges[c][i] *= d == c || index[d] % setup->cells[d] != 0;
    }
  }
  return made;
}

START_TEST(zero_increments_change_nothing) {
  const scene setup = scene_of_shape(_i);
  increments *const zero = calloc(1, sizeof *zero);
  staged plain = stage(setup);
  staged touched = stage(setup);
  for (int step = 0; step < 2; ++step) {
    scene_advance(&setup, plain.mesh, plain.state, 1);
    scene_advance(&setup, touched.mesh, touched.state, 1);
    ASSERT_OK(add(&touched, zero));
    ASSERT_OK(posdiv_state_add(touched.state, NULL, NULL, NULL, NULL));
  }
  assert_same_run(plain.state, touched.state);
  unstage(&plain);
  unstage(&touched);
  free(zero);
}
END_TEST

static int place_of(const scene *setup, int number, int normal) {
  int place = 0;
  for (int d = 0, stride = 1; d < setup->dimension; ++d, stride *= SIDE) {
    place += number % (setup->cells[d] + (d == normal)) * stride;
    number /= setup->cells[d] + (d == normal);
  }
  return place;
}

static double curl(const scene *setup, const increments *given, int d, int place) {
  double sum = 0;
  for (int turn = 1; turn < 3; ++turn) {
    const int axis = (d + turn) % 3;
    const double *const edge = given->edges[(d + 3 - turn) % 3] + place;
    if (axis < setup->dimension)
      sum += (3 - 2 * turn) * setup->cells[axis] * (edge[(int)pow(SIDE, axis)] - edge[0]);
  }
  return sum;
}

START_TEST(averages_faces_and_totals_change_as_asked_and_higher_modes_stay) {
  const scene setup = scene_of_shape(_i);
  increments *const given = rough_increments(&setup);
  staged run = stage(setup);
  host_arrays host[2] = {host_create(run.mesh, ORDER_PACKED), host_create(run.mesh, ORDER_PACKED)};
  static double modes[2][24 * 56];
  double totals[2][2];
  for (int i = 0; i < 2; ++i) {
    if (i == 1)
      ASSERT_OK(add(&run, given));
    ASSERT_OK(host_export(run.state, POSDIV_CONSERVED, &host[i]));
    ASSERT_OK(posdiv_state_export_modes(run.state, POSDIV_ENERGY, modes[i]));
    totals[i][0] = client_measure(run.state, POSDIV_TOTAL_MASS);
    totals[i][1] = client_measure(run.state, POSDIV_TOTAL_ENERGY);
  }
  const int cells = host_count(host, 0);
  double added[POSDIV_MHD_VARIABLES] = {0};
  for (int a = 0; a < FACES + setup.dimension; ++a) {
    for (int n = 0; n < host_count(host, a); ++n) {
      const int place = place_of(&setup, n, a - FACES);
      const int d = a - POSDIV_FIELD_X;
      const double expected = a >= FACES ? curl(&setup, given, a - FACES, place)
                              : host_is_derived(host, a)
                                  ? 0.5 * (curl(&setup, given, d, place) +
                                           curl(&setup, given, d, place + (int)pow(SIDE, d)))
                                  : given->cells[a][place];
      ck_assert_double_eq_tol(*host_entry(host + 1, a, n) - *host_entry(host, a, n), expected,
                              1e-14);
      added[a % FACES] += a < FACES ? expected / cells : 0;
    }
  }
  ck_assert_double_eq_tol(totals[1][0] - totals[0][0], added[POSDIV_DENSITY], 1e-14);
  ck_assert_double_eq_tol(totals[1][1] - totals[0][1], added[POSDIV_ENERGY], 1e-14);
  int count = 0;
  ASSERT_OK(posdiv_state_get_modes(run.state, POSDIV_ENERGY, &count, NULL));
  for (int i = 0; i < cells * count; ++i)
    ck_assert(i % count == 0 || modes[1][i] == modes[0][i]);
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-12);
  scene_advance(&setup, run.mesh, run.state, 1);
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-12);
  host_destroy(host);
  host_destroy(host + 1);
  unstage(&run);
  free(given);
}
END_TEST

static uint64_t checksum_after_adding(const scene *setup, posdiv_mesh *mesh) {
  staged run = {*setup, mesh, NULL};
  run.state = scene_state(setup, &run.mesh);
  increments *const given = rough_increments(setup);
  ASSERT_OK(add(&run, given));
  scene_advance(setup, run.mesh, run.state, 1);
  const uint64_t checksum = client_checksum(run.state);
  unstage(&run);
  free(given);
  return checksum;
}

static void *add_on_patches(void *given) {
  member *const self = given;
  ck_assert_uint_eq(checksum_after_adding(&self->whole->setup, patchwork_mesh(self)),
                    *(const uint64_t *)self->whole->context);
  return NULL;
}

START_TEST(increments_do_not_depend_on_the_split) {
  const scene setup = {.dimension = 1 + _i % 3,
                       .degree = 2 + _i % 2,
                       .cells = {9, 10, 4},
                       .sides = _i < 3 ? "pppppp" : "oomwwo"};
  uint64_t expected = checksum_after_adding(&setup, NULL);
  patchwork whole = {setup, 3, 2, 2, .context = &expected};
  patchwork_run(&whole, add_on_patches);
}
END_TEST

START_TEST(a_bad_increment_is_refused_with_its_cell_and_nothing_changes) {
  const scene setup = {.dimension = 2, .degree = 2, .cells = {5, 4, 1}, .sides = "ppwo"};
  staged run = stage(setup);
  increments *const given = rough_increments(&setup);
  const uint64_t before = client_checksum(run.state);
  const struct {
    double *place;
    double value;
    posdiv_status status;
    const char *cause;
  } cases[] = {
      {&given->cells[POSDIV_DENSITY][2 * SIDE + 3], -9, POSDIV_ERROR_INADMISSIBLE, "cell (3, 2)"},
      {&given->cells[POSDIV_ENERGY][4], -9, POSDIV_ERROR_INADMISSIBLE, "its pressure"},
      {&given->cells[POSDIV_MOMENTUM_Z][1], NAN, POSDIV_ERROR_INADMISSIBLE, "cell (1, 0)"},
      {&given->cells[POSDIV_FIELD_Y][SIDE], 1e-3, POSDIV_ERROR_ARGUMENT, "through 'edges'"},
      {&given->edges[2][SIDE + 2], 50, POSDIV_ERROR_INADMISSIBLE, "cell (1, 0)"},
      {&given->edges[2][SIDE + 5], 1e-3, POSDIV_ERROR_DIVERGENCE, "x_upper of cell (4, 0)"},
      {&given->edges[2][SIDE + 5], NAN, POSDIV_ERROR_DIVERGENCE, "x_upper of cell (4, 0)"},
      {&given->edges[2][2], 1e-3, POSDIV_ERROR_DIVERGENCE, "a wall needs"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
    const double kept = *cases[i].place;
    *cases[i].place = cases[i].value;
    ASSERT_FAILS(add(&run, given), cases[i].status, cases[i].cause);
    *cases[i].place = kept;
  }
  ASSERT_FAILS(posdiv_state_add(run.state, NULL, NULL,
                                (const double *[]){given->edges[0], NULL, NULL}, NULL),
               POSDIV_ERROR_ARGUMENT, "edges[0] must be NULL in 2D");
  ck_assert_uint_eq(client_checksum(run.state), before);
  unstage(&run);
  free(given);
}
END_TEST

static client default_run(int side, posdiv_field_fn flow, posdiv_field_fn potential) {
  client run = {0};
  ASSERT_OK(
      posdiv_mesh_create(2, (const int[]){side, side}, client_lower, client_upper, &run.mesh));
  client_assemble(&run, 2);
  ASSERT_OK(posdiv_state_project(run.state, flow, potential, NULL));
  ASSERT_OK(posdiv_stepper_set_alternating(run.stepper, 1));
  return run;
}

static void export_one(const client *run, posdiv_form form, int variable, double *values) {
  double *cells[POSDIV_MHD_VARIABLES] = {0};
  cells[variable] = values;
  ASSERT_OK(posdiv_state_export(run->state, form, cells, NULL, NULL, NULL));
}

static void add_energy(const client *run, const double *energy) {
  const double *cells[POSDIV_MHD_VARIABLES] = {[POSDIV_ENERGY] = energy};
  ASSERT_OK(posdiv_state_add(run->state, cells, NULL, NULL, NULL));
}

enum { FINEST = 96 };

/* dp/dt = -2 rho p */
static int cool(void *context, double time, size_t count, const double *points,
                const double *primitives, double *rates) {
  (void)context;
  (void)time;
  (void)points;
  for (size_t i = 0; i < count; ++i)
    rates[POSDIV_ENERGY * count + i] = -3 * primitives[i] * primitives[POSDIV_PRESSURE * count + i];
  return 0;
}

static void cool_by_increment(const client *run, int cells, double length) {
  static double density[FINEST * FINEST];
  static double energy[FINEST * FINEST];
  export_one(run, POSDIV_PRIMITIVE, POSDIV_DENSITY, density);
  export_one(run, POSDIV_PRIMITIVE, POSDIV_PRESSURE, energy);
  for (int i = 0; i < cells; ++i)
    energy[i] *= 1.5 * expm1(-2 * density[i] * length);
  add_energy(run, energy);
}

static double splitting_error(int side) {
  static double energy[2][FINEST * FINEST];
  const double length = 0.4 / side;
  for (int split = 0; split < 2; ++split) {
    client run = default_run(side, client_flow, client_potential);
    ASSERT_OK(posdiv_state_set_ideal_gas(run.state, 5.0 / 3));
    ASSERT_OK(posdiv_operator_set_source(run.cdg, split ? NULL : cool, NULL));
    for (int step = 0; step < side / 2; ++step) {
      cool_by_increment(&run, side * side, 0.5 * length * split);
      ASSERT_OK(posdiv_stepper_step(run.stepper, run.state, length));
      cool_by_increment(&run, side * side, 0.5 * length * split);
    }
    export_one(&run, POSDIV_CONSERVED, POSDIV_ENERGY, energy[split]);
    client_destroy(&run);
  }
  double sum = 0;
  for (int i = 0; i < side * side; ++i)
    sum += fabs(energy[1][i] - energy[0][i]);
  return sum / (side * side);
}

START_TEST(split_cooling_converges_to_the_source_at_second_order) {
  const double coarse = splitting_error(FINEST / 2);
  ck_assert_double_lt(coarse, 1e-3);
  ck_assert_double_gt(log2(coarse / splitting_error(FINEST)), 1.9);
}
END_TEST

/* Beta is 2e-3. */
static int cold_flow(void *context, double time, size_t count, const double *points,
                     double *values) {
  client_flow(context, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_FIELD_X * count + i] = 8;
    values[POSDIV_FIELD_Y * count + i] = 6;
    values[POSDIV_PRESSURE * count + i] = 0.1;
  }
  return 0;
}

START_TEST(a_supernova_in_one_cell_adds_its_energy_and_the_run_goes_on) {
  enum { CELLS = 32, CENTRE = 16 * CELLS + 16 };
  static double energy[CELLS * CELLS];
  client run = default_run(CELLS, cold_flow, client_potential);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.01));
  export_one(&run, POSDIV_CONSERVED, POSDIV_ENERGY, energy);
  const double blast = 1e6 * energy[CENTRE];
  const double total = client_measure(run.state, POSDIV_TOTAL_ENERGY) + blast / (CELLS * CELLS);
  memset(energy, 0, sizeof energy);
  energy[CENTRE] = blast;
  add_energy(&run, energy);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_ENERGY) / total, 1, 1e-15);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.0106));
  ck_assert_double_gt(client_measure(run.state, POSDIV_MIN_DENSITY), 0);
  ck_assert_double_gt(client_measure(run.state, POSDIV_MIN_PRESSURE), 0);
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-12);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_ENERGY) / total, 1, 1e-6);
  export_one(&run, POSDIV_CONSERVED, POSDIV_ENERGY, energy);
  ck_assert_double_gt(energy[CENTRE + 10], 1e-4 * blast);
  client_destroy(&run);
}
END_TEST

/* Behind a strong shock the meshes differ, so some dual averages hold less than is taken. */
START_TEST(nearly_all_the_heat_can_be_taken_from_a_rough_flow) {
  enum { CELLS = 16 };
  static double energy[CELLS * CELLS] = {[5 * CELLS + 7] = 1e4};
  client run = default_run(CELLS, client_flow, client_potential);
  ASSERT_OK(posdiv_state_set_ideal_gas(run.state, 1.4));
  add_energy(&run, energy);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.01));
  double total = client_measure(run.state, POSDIV_TOTAL_ENERGY) -
                 client_measure(run.state, POSDIV_LIMITER_ENERGY);
  export_one(&run, POSDIV_PRIMITIVE, POSDIV_PRESSURE, energy);
  for (int i = 0; i < CELLS * CELLS; ++i) {
    energy[i] *= -0.999 / 0.4;
    total += energy[i] / (CELLS * CELLS);
  }
  add_energy(&run, energy);
  total += client_measure(run.state, POSDIV_LIMITER_ENERGY);
  ck_assert_double_eq_tol(client_measure(run.state, POSDIV_TOTAL_ENERGY) / total, 1, 1e-13);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.02));
  ck_assert_double_lt(client_measure(run.state, POSDIV_DIV_B), 1e-12);
  client_destroy(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("increments", &tests);
  tcase_add_loop_test(tests, zero_increments_change_nothing, SHAPES, 2 * SHAPES);
  tcase_add_loop_test(tests, averages_faces_and_totals_change_as_asked_and_higher_modes_stay, 0,
                      2 * SHAPES);
  tcase_add_loop_test(tests, increments_do_not_depend_on_the_split, 0, 6);
  tcase_add_test(tests, a_bad_increment_is_refused_with_its_cell_and_nothing_changes);
  tcase_add_test(tests, split_cooling_converges_to_the_source_at_second_order);
  tcase_add_test(tests, a_supernova_in_one_cell_adds_its_energy_and_the_run_goes_on);
  tcase_add_test(tests, nearly_all_the_heat_can_be_taken_from_a_rough_flow);
  return suite;
}
