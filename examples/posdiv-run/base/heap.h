/* Allocation for the driver's own small needs. Running out ends the run with a message. */
#ifndef RUN_HEAP_H
#define RUN_HEAP_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Zeroed memory. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* A new string, as printf would write it. */
char *formatted(const char *pattern, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *copy_of(const char *text) __attribute__((returns_nonnull));

#endif
