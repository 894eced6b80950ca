/* The one failure that a run reports. Functions return false once they have recorded it. */
#ifndef RUN_FAILURE_H
#define RUN_FAILURE_H

#include <posdiv/core.h>
#include <stdbool.h>

enum { EXIT_RUN_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_OUT_OF_TIME = 3 };

/* Records a cause, unless there is one already. Safe in threads. */
void failure_record(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
#define FAIL(...) (failure_record(__VA_ARGS__), false)

/* Records the library's message, after `subject` if that is not NULL, when `status` is a failure.
 * A cause that one of our callbacks recorded, on any rank, takes precedence. */
bool succeeded(posdiv_status status, const char *subject);

/* Put text before and after the recorded cause. */
void failure_prefix(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
void failure_suffix(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

const char *failure_message(void);
void failure_clear(void);

/* Prints the most telling cause of all ranks, once. Collective. */
void failure_report(void);

#endif
