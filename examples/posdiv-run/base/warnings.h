/* Input that is allowed, but probably not what was meant. */
#ifndef RUN_WARNINGS_H
#define RUN_WARNINGS_H

#include <stddef.h>

void warnings_add(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* Prints those of the root that have not been printed. */
void warnings_print(void);

/* NULL past the last. */
const char *warnings_get(size_t index);

#endif
