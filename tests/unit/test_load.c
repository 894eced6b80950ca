/* Starting from a checkpoint, a snapshot or a file of arrays. */
#include "support/client.h"
#include "support/harness.h"
#include "support/host_arrays.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <hdf5.h>
#include <math.h>

static staged run;
static staged other;
static path_name folder;
static path_name path;

static void set_up(void) {
  run = stage((scene){.dimension = 2, .degree = 2, .cells = {12, 10}, .sides = "pppp"});
  other = stage((scene){.dimension = 2, .degree = 3, .cells = {7, 15}, .sides = "pppp"});
  ASSERT_OK(posdiv_state_set_time(run.state, 3));
  folder = scratch_create();
  path = scratch_path(&folder, "start.h5");
}

static void tear_down(void) {
  scratch_remove(&folder);
  unstage(&other);
  unstage(&run);
}

static void put(const char *name, int rank, const hsize_t *shape, const double *values) {
  const hid_t file = scratch_count(&folder) == 0
                         ? H5Fcreate(path.text, H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT)
                         : H5Fopen(path.text, H5F_ACC_RDWR, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(rank, shape, NULL);
  const hid_t dataset =
      H5Dcreate2(file, name, H5T_IEEE_F64BE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  ck_assert(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
  ck_assert(H5Dclose(dataset) >= 0 && H5Sclose(space) >= 0 && H5Fclose(file) >= 0);
}

START_TEST(a_checkpoint_is_resampled) {
  double change = NAN;
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NULL));
  ASSERT_OK(posdiv_state_load(other.state, path.text, &change));
  const uint64_t loaded = client_checksum(other.state);
  ASSERT_OK(posdiv_state_resample(other.state, run.state));
  ck_assert(change == 0 && loaded == client_checksum(other.state));
  ASSERT_OK(posdiv_state_set_ideal_gas(other.state, 2));
  ASSERT_FAILS(posdiv_state_load(other.state, path.text, NULL), POSDIV_ERROR_ARGUMENT,
               "has gamma = 1.39");
}
END_TEST

START_TEST(a_snapshot_keeps_its_totals) {
  double change = NAN;
  double errors[POSDIV_MHD_VARIABLES][4];
  ASSERT_OK(posdiv_snapshot_write_subcells(run.state, path.text, _i, POSDIV_SNAPSHOT_CURRENT));
  ASSERT_OK(posdiv_state_load(other.state, path.text, &change));
  ck_assert(change > 0 && change < 2e-3 && client_time(other.state) == 3);
  const int totals[] = {POSDIV_TOTAL_MASS, POSDIV_TOTAL_ENERGY, POSDIV_TOTAL_MOMENTUM_Z};
  for (int i = 0; i < 3; ++i)
    ck_assert_double_eq_tol(client_measure(other.state, totals[i]),
                            client_measure(run.state, totals[i]), 1e-14);
  ASSERT_OK(posdiv_state_errors(other.state, scene_exact, &other.setup, errors[0]));
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    ck_assert_double_lt(errors[v][POSDIV_NORM_L1], 2e-2 / _i / _i / _i);
}
END_TEST

START_TEST(released_files_are_starts) {
  static const char *const files[] = {TEST_DATA_DIR "/checkpoint_format_1.h5",
                                      TEST_DATA_DIR "/snapshot_format_1.h5"};
  staged fine = {.setup = {.dimension = 2, .degree = 2, .cells = {6, 4}, .sides = "ppmo"}};
  double lower[3];
  double upper[3];
  double gamma = 0;
  ASSERT_OK(posdiv_checkpoint_describe(files[0], NULL, NULL, lower, upper, NULL, NULL));
  ASSERT_OK(posdiv_checkpoint_describe_gas(files[0], &gamma, &(double){0}));
  ASSERT_OK(posdiv_mesh_create(2, fine.setup.cells, lower, upper, &fine.mesh));
  fine.state = scene_empty_state(&fine.setup, &fine.mesh);
  ASSERT_OK(posdiv_state_set_ideal_gas(fine.state, gamma));
  for (int i = 0; i < 2; ++i) {
    ASSERT_OK(posdiv_state_load(fine.state, files[i], NULL));
    host_arrays host = host_create(fine.mesh, ORDER_PACKED);
    ASSERT_OK(host_export(fine.state, POSDIV_CONSERVED, &host));
    ck_assert_double_eq_tol(host_mean(&host, POSDIV_DENSITY), i == 0 ? 8.470044 : 8.5, 1e-6);
    host_destroy(&host);
    ASSERT_FAILS(posdiv_state_load(run.state, files[i], NULL), POSDIV_ERROR_ARGUMENT,
                 "the domain must be the same");
  }
  unstage(&fine);
}
END_TEST

/* In either form, with faces and without. */
START_TEST(arrays_are_imported) {
  const posdiv_form form = _i % 2 == 0 ? POSDIV_CONSERVED : POSDIV_MEAN_PRIMITIVE;
  const bool centered = _i >= 2;
  host_arrays host = host_create(run.mesh, ORDER_PACKED);
  ASSERT_OK(host_export(run.state, form, &host));
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v) {
    static const int conserved[] = {0, 9, 10, 11, 4, 5, 6, 8};
    put(posdiv_quantity_name(form == POSDIV_CONSERVED ? conserved[v] : v), 2, (hsize_t[]){10, 12},
        host.array[v]);
  }
  if (!centered) {
    put("mag_field_x_faces", 3, (hsize_t[]){1, 10, 13}, host.array[FACES]);
    put("mag_field_y_faces", 2, (hsize_t[]){11, 12}, host.array[FACES + 1]);
  }
  double change = NAN;
  ASSERT_OK(posdiv_state_load(run.state, path.text, &change));
  const uint64_t loaded = client_checksum(run.state);
  ASSERT_OK(centered ? posdiv_state_import_centered(run.state, form,
                                                    (const double *const *)host.array, NULL, NULL)
                     : host_import(run.state, form, &host));
  ck_assert(loaded == client_checksum(run.state) && (change > 0) == centered);
  host_destroy(&host);
}
END_TEST

START_TEST(bad_files_are_named_and_change_nothing) {
  static const struct {
    const char *names[4];
    hsize_t last_shape[3];
    double last_value;
    const char *text;
  } faults[] = {
      {{"pressure"}, {1, 2, 3}, 1, "no dataset 'density'"},
      {{"density"}, {1, 2, 3}, 1, "no dataset 'pressure' or 'energy'"},
      {{"density", "pressure", "vx"}, {1, 2, 3}, 1, "'vx' that would not be read"},
      {{"density", "energy", "velocity_x"}, {1, 2, 3}, 1, "'velocity_x' that would not be read"},
      {{"density", "pressure"},
       {1, 3, 2},
       1,
       "[1][3][2], but with that of the density it needs [1][2][3]"},
      {{"density", "pressure", "mag_field_x_faces"}, {1, 2, 3}, 1, "it needs [1][2][4]"},
      {{"density", "pressure", "mag_field_y", "mag_field_x_faces"}, {1, 2, 4}, 1, "faces for some"},
      {{"pressure", "density"}, {2, 2, 2}, 1, "3 axes, but the mesh has dimension 2"},
      {{"density", "pressure"},
       {1, 2, 3},
       -1,
       "start.h5', the imported pressure is -1 in cell (0, 0)"},
      {{"density", "pressure", "mag_field_x_faces"}, {1, 2, 4}, 2, "not solenoidal"}};
  const uint64_t before = client_checksum(run.state);
  ASSERT_FAILS(posdiv_state_load(run.state, path.text, NULL), POSDIV_ERROR_IO, "start.h5");
  for (int i = 0; i < 4 && faults[_i].names[i] != NULL; ++i) {
    const bool last = i == 3 || faults[_i].names[i + 1] == NULL;
    put(faults[_i].names[i], 3, last ? faults[_i].last_shape : (hsize_t[]){1, 2, 3},
        (double[]){last ? faults[_i].last_value : 1, 1, 1, 1, 1, 1, 1, 1});
  }
  ck_assert_int_ne(posdiv_state_load(run.state, path.text, NULL), POSDIV_OK);
  ck_assert_msg(strstr(posdiv_error_message(), faults[_i].text) != NULL, "%s",
                posdiv_error_message());
  write_bytes(path.text, "1 2 3\n", 6);
  ASSERT_FAILS(posdiv_state_load(run.state, path.text, NULL), POSDIV_ERROR_FORMAT, "start.h5");
  ck_assert_uint_eq(client_checksum(run.state), before);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("load", &tests);
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_test(tests, a_checkpoint_is_resampled);
  tcase_add_loop_test(tests, a_snapshot_keeps_its_totals, 1, 3);
  tcase_add_test(tests, released_files_are_starts);
  tcase_add_loop_test(tests, arrays_are_imported, 0, 4);
  tcase_add_loop_test(tests, bad_files_are_named_and_change_nothing, 0, 10);
  return suite;
}
