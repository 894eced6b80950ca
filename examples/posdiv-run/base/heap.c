#include "base/heap.h"

#include "base/failure.h"
#include "base/parallel.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void *checked(void *memory) {
  if (!memory) {
    (void)fputs("posdiv-run: out of memory\n", stderr);
    parallel_abort(EXIT_RUN_FAILED);
  }
  return memory;
}

void *allocate(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size) {
  return checked(reallocarray(memory, count ? count : 1, size));
}

char *formatted(const char *pattern, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, pattern);
  const int length = vasprintf(&text, pattern, arguments);
  va_end(arguments);
  return checked(length < 0 ? NULL : text);
}

char *copy_of(const char *text) {
  return formatted("%s", text);
}
