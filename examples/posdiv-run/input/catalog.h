/* The shipped problems. */
#ifndef RUN_CATALOG_H
#define RUN_CATALOG_H

#include <stdbool.h>

/* The path of the file that `problem` stands for, as a new string, or NULL after a failure. */
char *catalog_resolve(const char *problem);

/* Prints each name with the first line of its file. */
bool catalog_list(void);

#endif
