#include "base/failure.h"

#include "base/parallel.h"
#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum cause_source { NO_CAUSE, FROM_LIBRARY, FROM_DRIVER } cause_source;

static cause_source source;
static char message[8192];

void failure_record(const char *pattern, ...) {
  char cause[sizeof message];
  va_list arguments;
  va_start(arguments, pattern);
  (void)vsnprintf(cause, sizeof cause, pattern, arguments);
  va_end(arguments);
#pragma omp critical(failure)
  if (source == NO_CAUSE) {
    memcpy(message, cause, strlen(cause) + 1);
    source = FROM_DRIVER;
  }
}

bool succeeded(posdiv_status status, const char *subject) {
  if (status != POSDIV_OK && source == NO_CAUSE) {
    failure_record("%s%s%s", subject ? subject : "", subject ? ": " : "", posdiv_error_message());
    source = FROM_LIBRARY;
  }
  return status == POSDIV_OK;
}

void failure_prefix(const char *pattern, ...) {
  char joined[sizeof message];
  va_list arguments;
  va_start(arguments, pattern);
  (void)vsnprintf(joined, sizeof joined, pattern, arguments);
  va_end(arguments);
  strncat(joined, message, sizeof joined - strlen(joined) - 1);
  memcpy(message, joined, strlen(joined) + 1);
}

void failure_suffix(const char *pattern, ...) {
  const size_t length = strlen(message);
  va_list arguments;
  va_start(arguments, pattern);
  (void)vsnprintf(message + length, sizeof message - length, pattern, arguments);
  va_end(arguments);
}

const char *failure_message(void) {
  return message;
}

void failure_clear(void) {
  source = NO_CAUSE;
  message[0] = '\0';
}

void failure_report(void) {
  if (parallel_rank_of_largest((int)source) != parallel_rank())
    return;
  text_blank_controls(message);
  (void)fflush(stdout);
  (void)fprintf(stderr, "posdiv-run: %s\n", message);
}
