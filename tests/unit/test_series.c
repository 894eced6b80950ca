/* Series that grow a snapshot at a time, and the snapshots with subcells that they list. */
#include "support/harness.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

static staged run;
static path_name folder;
static path_name series;

static void set_up(void) {
  run = stage((scene){.dimension = 2, .degree = 2, .cells = {5, 3}, .sides = "pppp"});
  folder = scratch_create();
  series = scratch_path(&folder, "series.xdmf");
}

static void tear_down(void) {
  scratch_remove(&folder);
  unstage(&run);
}

static void assert_lists(size_t count, const char *const *names, const double *times) {
  const path_name whole = scratch_path(&folder, "whole.xdmf");
  ASSERT_OK(posdiv_snapshot_write_series(run.mesh, whole.text, count, names, times));
  assert_same_bytes(series.text, whole.text);
}

START_TEST(an_extended_series_is_the_whole_one) {
  const char *const names[] = {"plain.h5", "fine & rich.h5", "missing.h5"};
  const double times[] = {0, 0.1, 7};
  ASSERT_OK(posdiv_snapshot_write(run.state, scratch_path(&folder, names[0]).text));
  ASSERT_OK(posdiv_snapshot_write_subcells(run.state, scratch_path(&folder, names[1]).text, 3,
                                           POSDIV_SNAPSHOT_VORTICITY));
  for (size_t i = 0; i < 3; ++i) {
    ASSERT_OK(posdiv_snapshot_extend_series(run.mesh, series.text, names[i], times[i]));
    assert_lists(i + 1, names, times);
  }
  char *const text = read_bytes(series.text, &(size_t){0});
  const char *const fine = strstr(text, "Dimensions=\"2 10 16\"");
  ck_assert(fine != NULL && strstr(text, "vorticity_z") > fine && strstr(text, "current") == NULL);
  ck_assert_ptr_nonnull(strstr(fine, "Dimensions=\"2 4 6\""));
  free(text);
}
END_TEST

/* A mark in the first line would not survive a rewrite. */
START_TEST(earlier_entries_are_not_written_again) {
  ASSERT_OK(posdiv_snapshot_extend_series(run.mesh, series.text, "a.h5", 0));
  FILE *const file = fopen(series.text, "r+");
  ck_assert(fputc('#', file) == '#' && fclose(file) == 0);
  ASSERT_OK(posdiv_snapshot_extend_series(run.mesh, series.text, "b.h5", 1));
  char *const text = read_bytes(series.text, &(size_t){0});
  ck_assert(text[0] == '#' && strstr(text, "b.h5") != NULL);
  free(text);
}
END_TEST

START_TEST(a_full_disk_leaves_a_series_that_can_grow) {
  const char *const names[] = {"a.h5", "b.h5"};
  size_t size = 0;
  ASSERT_OK(posdiv_snapshot_extend_series(run.mesh, series.text, names[0], 0));
  char *const before = read_bytes(series.text, &size);
  limit_file_size(size + 100);
  const posdiv_status status = posdiv_snapshot_extend_series(run.mesh, series.text, names[1], 1);
  limit_file_size(0);
  ASSERT_FAILS(status, POSDIV_ERROR_IO, "series.xdmf");
  char *const after = read_bytes(series.text, &(size_t){0});
  ck_assert_mem_eq(after, before, size);
  ck_assert_uint_eq(strspn(after + size, " "), strlen(after + size));
  ASSERT_OK(posdiv_snapshot_extend_series(run.mesh, series.text, names[1], 1));
  assert_lists(2, names, (double[]){0, 1});
  free(before);
  free(after);
}
END_TEST

START_TEST(bad_arguments_are_named) {
  const posdiv_status bad = POSDIV_ERROR_ARGUMENT;
  ASSERT_FAILS(posdiv_snapshot_write_subcells(run.state, series.text, 0, 0), bad, "subcells is 0");
  ASSERT_FAILS(posdiv_snapshot_write_subcells(run.state, series.text, 2, 4), bad, "extras is 4");
  ASSERT_FAILS(posdiv_snapshot_extend_series(NULL, series.text, "a", 0), bad, "mesh");
  ASSERT_FAILS(posdiv_snapshot_extend_series(run.mesh, NULL, "a", 0), bad, "path");
  ck_assert_int_eq(scratch_count(&folder), 0);
  write_bytes(series.text, "notes", 5);
  ASSERT_FAILS(posdiv_snapshot_extend_series(run.mesh, series.text, NULL, 0), bad, "snapshot");
  ASSERT_FAILS(posdiv_snapshot_extend_series(run.mesh, series.text, "a", 0), POSDIV_ERROR_FORMAT,
               "does not end as a series");
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("series", &tests);
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_test(tests, an_extended_series_is_the_whole_one);
  tcase_add_test(tests, earlier_entries_are_not_written_again);
  tcase_add_test(tests, a_full_disk_leaves_a_series_that_can_grow);
  tcase_add_test(tests, bad_arguments_are_named);
  return suite;
}
