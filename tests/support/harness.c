#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>

Suite *suite_with_case(const char *name, TCase **tests) {
  Suite *const suite = suite_create(name);
  *tests = tcase_create(name);
  suite_add_tcase(suite, *tests);
  return suite;
}

void report_skip(const char *reason) {
  printf("SKIPPED: %s\n", reason);
  (void)fflush(stdout);
}

int report_counts(int ran, int failed) {
  printf("%d passed, %d failed\n", ran - failed, failed);
  return failed == 0 && ran > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
