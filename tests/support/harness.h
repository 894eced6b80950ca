/* What every Check program shares. A test file defines test_suite, and the harness runs it. */
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include <check.h>
#include <posdiv/posdiv.h>
#include <string.h>

Suite *test_suite(void);

/* Makes a suite of one test case, to which the caller adds its tests. */
Suite *suite_with_case(const char *name, TCase **tests);

/* Reports that something cannot be tested on this machine or build, and why. */
void report_skip(const char *reason);

/* Runs test_suite, and gives the number of tests that ran and that failed. */
void run_suite(enum fork_status forking, int *ran, int *failed);

/* Prints the counts for run.sh, and returns the exit status. */
int report_counts(int ran, int failed);

#define ASSERT_OK(call)                                                                            \
  do {                                                                                             \
    const posdiv_status asserted = (call);                                                         \
    ck_assert_msg(asserted == POSDIV_OK, "%s: %s", #call, posdiv_error_message());                 \
  } while (0)

/* The call must fail with `status`, and with a message that holds `text`. */
#define ASSERT_FAILS(call, status, text)                                                           \
  do {                                                                                             \
    const posdiv_status asserted = (call);                                                         \
    ck_assert_msg(asserted == (status) && strstr(posdiv_error_message(), (text)) != NULL,          \
                  "%s gave '%s' (last message: %s), not %s with '%s'", #call,                      \
                  posdiv_status_string(asserted), posdiv_error_message(), #status, (text));        \
  } while (0)

#endif
