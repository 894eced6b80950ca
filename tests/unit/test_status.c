/* The version, and the descriptions of the status codes. */
#include "support/harness.h"

#include <stdio.h>

START_TEST(version_is_that_of_the_header) {
  char expected[32] = "";
  (void)snprintf(expected, sizeof expected, "%d.%d.%d", POSDIV_VERSION_MAJOR, POSDIV_VERSION_MINOR,
                 POSDIV_VERSION_PATCH);
  ck_assert_str_eq(posdiv_version(), expected);
}
END_TEST

START_TEST(each_status_has_its_own_description) {
  const int unknown = POSDIV_STOPPED + 1;
  for (int first = POSDIV_OK; first < unknown; ++first)
    for (int second = first + 1; second <= unknown; ++second)
      ck_assert_str_ne(posdiv_status_string(first), posdiv_status_string(second));
  ck_assert_str_eq(posdiv_status_string(-1), posdiv_status_string(unknown));
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("status", &tests);
  tcase_add_test(tests, version_is_that_of_the_header);
  tcase_add_test(tests, each_status_has_its_own_description);
  return suite;
}
