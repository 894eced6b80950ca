/* Runs, imports and files on 1 to 4 ranks give what one process gives, and fail together. */
#include "mpi/world.h"
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <limits.h>
#include <math.h>
#include <posdiv/mpi.h>
#include <stdlib.h>

enum { RANKS = 4 };

/* Splits the world into its first `size` ranks and the rest, and gives each group a mesh. */
static posdiv_mesh *split_mesh(const scene *setup, int size, const int *ranks) {
  MPI_Comm group = MPI_COMM_NULL;
  posdiv_mesh *mesh = NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() < size, -world_rank(), &group);
  ASSERT_OK(posdiv_mesh_create_mpi(group, ranks, setup->dimension, setup->cells, client_lower,
                                   client_upper, &mesh));
  MPI_Comm_free(&group);
  return mesh;
}

static staged stage_split(scene setup, int size, const int *ranks) {
  staged self = {.setup = setup, .mesh = split_mesh(&setup, size, ranks)};
  self.state = scene_state(&setup, &self.mesh);
  return self;
}

/* Each has a split of 4 ranks as a host would give it; several make blocks of one cell. */
static const struct {
  scene setup;
  int ranks[3];
} CASES[] = {{{1, 2, {11}, "pp", 1, POSDIV_CAD_RADAU, .sources = true}, {4}},
             {{1, 3, {4}, "iw", 1e-4, POSDIV_CAD_OPTIMAL, .sources = false}, {4}},
             {{1, 6, {5}, "mo", 1, POSDIV_CAD_ZHANG_SHU, .sources = true}, {4}},
             {{2, 2, {7, 5}, "pppp", 1e-6, POSDIV_CAD_RADAU, .sources = false}, {2, 2}},
             {{2, 1, {4, 9}, "ppio", 1e-4, POSDIV_CAD_OPTIMAL, .sources = true}, {4, 1}},
             {{2, 2, {5, 4}, "oiio", 1e-2, POSDIV_CAD_RADAU, .sources = true}, {1, 4}},
             {{2, 3, {7, 3}, "wmmw", 1e-4, POSDIV_CAD_ZHANG_SHU, .sources = false}, {2, 2}},
             {{2, 4, {2, 5}, "ioow", 1e-2, POSDIV_CAD_RADAU, .sources = false}, {2, 0}},
             {{3, 1, {3, 2, 5}, "pppppp", 1e-4, POSDIV_CAD_OPTIMAL, .sources = true}, {1, 2, 2}},
             {{3, 2, {5, 3, 2}, "iowmoo", 1e-2, POSDIV_CAD_RADAU, .sources = true}, {2, 1, 2}},
             {{3, 2, {2, 3, 4}, "ooppiw", 1e-6, POSDIV_CAD_OPTIMAL, .sources = false}, {2, 2, 1}},
             {{3, 3, {1, 2, 4}, "ppmopp", 1e-4, POSDIV_CAD_RADAU, .sources = false}, {0, 0, 4}}};

enum { CASE_COUNT = sizeof CASES / sizeof *CASES, SPLITS = 3 };

/* On 4 ranks as the host splits them, on 3 and 1, and on 2 and 2. */
static staged stage_case(int index, int split) {
  return stage_split(CASES[index].setup, RANKS - split, split == 0 ? CASES[index].ranks : NULL);
}

static void assert_close(const posdiv_state *a, const posdiv_state *b) {
  ck_assert_uint_eq(client_checksum(a), client_checksum(b));
  for (int diagnostic = POSDIV_STEPS; diagnostic <= POSDIV_LIMITED_FRACTION; ++diagnostic)
    ck_assert_msg(fabs(client_measure(a, diagnostic) - client_measure(b, diagnostic)) < 1e-13,
                  "diagnostic %d differs", diagnostic);
}

START_TEST(runs_do_not_depend_on_the_split) {
  staged serial = stage(CASES[_i].setup);
  scene_advance(&serial.setup, serial.mesh, serial.state, 2);
  double expected[4 * POSDIV_MHD_VARIABLES];
  ASSERT_OK(posdiv_state_errors(serial.state, scene_exact, &serial.setup, expected));
  for (int split = 0; split < SPLITS; ++split) {
    staged run = stage_case(_i, split);
    scene_advance(&run.setup, run.mesh, run.state, 2);
    assert_close(run.state, serial.state);
    double errors[4 * POSDIV_MHD_VARIABLES];
    ASSERT_OK(posdiv_state_errors(run.state, scene_exact, &run.setup, errors));
    for (int i = 0; i < 4 * POSDIV_MHD_VARIABLES; ++i)
      ck_assert_double_eq_tol(errors[i], expected[i], 1e-13);
    unstage(&run);
  }
  unstage(&serial);
}
END_TEST

static void reimport(const staged *run, posdiv_form form) {
  host_arrays host = host_create(run->mesh, ORDER_GHOSTED);
  ASSERT_OK(host_export(run->state, form, &host));
  if (form == POSDIV_CONSERVED)
    host_set_pressure(&host, run->setup.beta);
  ASSERT_OK(host_import(run->state, form, &host));
  host_destroy(&host);
}

START_TEST(imports_do_not_depend_on_the_split) {
  staged serial = stage(CASES[_i / 2].setup);
  reimport(&serial, _i % 2);
  for (int split = 0; split < SPLITS; ++split) {
    staged run = stage_case(_i / 2, split);
    reimport(&run, _i % 2);
    assert_close(run.state, serial.state);
    unstage(&run);
  }
  unstage(&serial);
}
END_TEST

/* Writes on all ranks, and goes on from the file on 3 and 1. */
static void restart_elsewhere(staged *run) {
  const path_name folder = shared_folder();
  const path_name path = scratch_path(&folder, "a: b.h5");
  scene_advance(&run->setup, run->mesh, run->state, 1);
  ASSERT_OK(posdiv_checkpoint_write(run->state, path.text, world_rank() % 2 ? "odd" : NULL));
  ck_assert_int_eq(scratch_count(&folder), 1);
  staged other = {.setup = run->setup, .mesh = split_mesh(&run->setup, 3, NULL)};
  other.state = scene_empty_state(&other.setup, &other.mesh);
  ASSERT_OK(posdiv_checkpoint_read(other.state, path.text));
  scene_advance(&run->setup, run->mesh, run->state, 1);
  scene_advance(&other.setup, other.mesh, other.state, 1);
  assert_close(run->state, other.state);
  unstage(&other);
  unstage(run);
  remove_shared(&folder);
}

START_TEST(restarts_go_on_with_other_ranks) {
  const scene wide = {.dimension = 2, .degree = 2, .cells = {30, 22}, .sides = "pppp"};
  staged run = _i < CASE_COUNT ? stage_case(_i, 0) : stage_split(wide, RANKS, NULL);
  restart_elsewhere(&run);
}
END_TEST

START_TEST(snapshots_are_those_of_one_process) {
  const path_name folder = shared_folder();
  const path_name paths[2] = {scratch_path(&folder, "split.h5"), scratch_path(&folder, "one.h5")};
  staged run = stage_case(4 * _i + 1, 0);
  ASSERT_OK(posdiv_snapshot_write(run.state, paths[0].text));
  if (world_rank() == 0) {
    staged serial = stage(run.setup);
    ASSERT_OK(posdiv_snapshot_write(serial.state, paths[1].text));
    assert_same_bytes(paths[0].text, paths[1].text);
    unstage(&serial);
  }
  unstage(&run);
  remove_shared(&folder);
}
END_TEST

/* Each of these returns the code that its context holds. */
static int failing_field(void *context, double time, size_t count, const double *points,
                         double *values) {
  return client_flow(NULL, time, count, points, values) + *(const int *)context;
}

static int failing_source(void *context, double time, size_t count, const double *points,
                          const double *primitives, double *rates) {
  (void)time, (void)count, (void)points, (void)primitives, (void)rates;
  return *(const int *)context;
}

static int failing_inflow(void *context, double time, size_t count, const double *points,
                          double *primitives, int *active) {
  (void)active;
  return failing_field(context, time, count, points, primitives);
}

static int failing_hook(void *context, const posdiv_state *state) {
  (void)state;
  return *(const int *)context;
}

#define FAILS_EVERYWHERE(call) ASSERT_FAILS(call, POSDIV_ERROR_CALLBACK, "returned -7")

START_TEST(a_callback_that_fails_on_one_rank_fails_all) {
  enum { SOURCE, INFLOW, GAS, STAGE_HOOK, KINDS };
  const scene setup = {.dimension = 2, .degree = 2, .cells = {6, 8}, .sides = "iopp"};
  int failure = _i == world_rank() ? -7 : 0;
  int codes[KINDS] = {0};
  client run = {.mesh = split_mesh(&setup, RANKS, (int[]){1, RANKS})};
  run.state = scene_state(&setup, &run.mesh);
  ASSERT_OK(posdiv_operator_create(run.mesh, setup.degree, &run.cdg));
  ASSERT_OK(posdiv_stepper_create(run.cdg, POSDIV_SSPRK3, &run.stepper));
  ASSERT_OK(posdiv_operator_set_source(run.cdg, failing_source, &codes[SOURCE]));
  ASSERT_OK(posdiv_mesh_set_inflow(run.mesh, POSDIV_X_LOWER, failing_inflow, &codes[INFLOW]));
  ASSERT_OK(posdiv_state_set_eos(run.state, scene_gas, &codes[GAS]));
  ASSERT_OK(posdiv_stepper_set_stage_hook(run.stepper, failing_hook, &codes[STAGE_HOOK]));
  const uint64_t before = client_checksum(run.state);
  double errors[4 * POSDIV_MHD_VARIABLES];
  FAILS_EVERYWHERE(posdiv_state_project(run.state, failing_field, NULL, &failure));
  FAILS_EVERYWHERE(posdiv_state_errors(run.state, failing_field, &failure, errors));
  const path_name folder = shared_folder();
  for (int kind = 0; kind < KINDS; ++kind) {
    codes[kind] = failure;
    FAILS_EVERYWHERE(posdiv_stepper_advance(run.stepper, run.state, 0.01));
    if (kind == GAS)
      FAILS_EVERYWHERE(posdiv_snapshot_write(run.state, scratch_path(&folder, "a.h5").text));
    codes[kind] = 0;
  }
  ck_assert_int_eq(scratch_count(&folder), 0);
  ck_assert_uint_eq(client_checksum(run.state), before);
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.01));
  client_destroy(&run);
  remove_shared(&folder);
}
END_TEST

START_TEST(bad_data_on_one_rank_fails_all) {
  const scene setup = {.dimension = 2, .degree = 2, .cells = {8, 3}, .sides = "oooo"};
  staged run = stage_split(setup, RANKS, (int[]){RANKS, 1});
  int first[2];
  ASSERT_OK(posdiv_mesh_get_block(run.mesh, first, NULL));
  host_arrays host = host_create(run.mesh, ORDER_PACKED);
  ASSERT_OK(host_export(run.state, POSDIV_PRIMITIVE, &host));
  *host_entry(&host, FACES + 1, 1) += first[0] == 4 ? 2e-8 : 1e-8;
  ASSERT_FAILS(host_import(run.state, POSDIV_PRIMITIVE, &host), POSDIV_ERROR_DIVERGENCE,
               "the worst is cell (5, 0)");
  *host_entry(&host, FACES, 2) += first[0] == 2 ? 1e-8 : 0;
  ASSERT_FAILS(host_import(run.state, POSDIV_PRIMITIVE, &host), POSDIV_ERROR_DIVERGENCE,
               "in the next rank's array");
  *host_entry(&host, POSDIV_DENSITY, 0) = first[0] == 6 ? -1 : 1;
  ASSERT_FAILS(host_import(run.state, POSDIV_PRIMITIVE, &host), POSDIV_ERROR_INADMISSIBLE,
               "density is -1 in cell (6, 0)");
  host_destroy(&host);
  unstage(&run);
}
END_TEST

START_TEST(faults_of_files_reach_all_ranks) {
  const path_name folder = shared_folder();
  const path_name path = scratch_path(&folder, "state.h5");
  const path_name nowhere = scratch_path(&folder, "no/state.h5");
  staged run = stage_case(3, 0);
  ASSERT_FAILS(posdiv_checkpoint_write(run.state, nowhere.text, NULL), POSDIV_ERROR_IO, "No such");
  ASSERT_FAILS(posdiv_snapshot_write_series(run.mesh, nowhere.text, 0, NULL, NULL), POSDIV_ERROR_IO,
               "No such");
  ASSERT_FAILS(
      posdiv_checkpoint_write(run.state, (world_rank() == 1 ? &nowhere : &path)->text, NULL),
      POSDIV_ERROR_IO, "all ranks must share");
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, (world_rank() == 2 ? &nowhere : &path)->text),
               POSDIV_ERROR_IO, "No such");
  limit_file_size(4096);
  const posdiv_status full = posdiv_checkpoint_write(run.state, path.text, NULL);
  limit_file_size(0);
  ASSERT_FAILS(full, POSDIV_ERROR_IO, "File too large");
  ck_assert_int_eq(scratch_count(&folder), 1);
  ASSERT_OK(posdiv_checkpoint_read(run.state, path.text));
  if (world_rank() == 0) {
    size_t size = 0;
    char *const bytes = read_bytes(path.text, &size);
    bytes[size - 100] ^= 1;
    write_bytes(path.text, bytes, size);
    free(bytes);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_FORMAT, "damaged");
  unstage(&run);
  remove_shared(&folder);
}
END_TEST

START_TEST(long_paths_work) {
  const path_name folder = shared_folder();
  staged run = stage_case(0, 0);
  char name[NAME_MAX + 2] = "";
  memset(name, 'n', NAME_MAX);
  ASSERT_OK(posdiv_checkpoint_write(run.state, scratch_path(&folder, name).text, NULL));
  ASSERT_OK(posdiv_checkpoint_read(run.state, scratch_path(&folder, name).text));
  name[NAME_MAX] = 'n';
  ASSERT_FAILS(posdiv_checkpoint_write(run.state, scratch_path(&folder, name).text, NULL),
               POSDIV_ERROR_IO, "too long");
  ck_assert_int_eq(scratch_count(&folder), 1);
  unstage(&run);
  remove_shared(&folder);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("split", &tests);
  tcase_add_loop_test(tests, runs_do_not_depend_on_the_split, 0, CASE_COUNT);
  tcase_add_loop_test(tests, imports_do_not_depend_on_the_split, 0, 2 * CASE_COUNT);
  tcase_add_loop_test(tests, restarts_go_on_with_other_ranks, 0, CASE_COUNT + 1);
  tcase_add_loop_test(tests, snapshots_are_those_of_one_process, 0, 3);
  tcase_add_loop_test(tests, a_callback_that_fails_on_one_rank_fails_all, 0, RANKS);
  tcase_add_test(tests, bad_data_on_one_rank_fails_all);
  tcase_add_test(tests, faults_of_files_reach_all_ranks);
  tcase_add_test(tests, long_paths_work);
  return suite;
}
