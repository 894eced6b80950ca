/* Tables of numbers, as people save them. */
#ifndef RUN_TABLE_H
#define RUN_TABLE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct number_table {
  size_t rows;
  size_t columns;
  double *values; /* row by row */
  char *header;   /* the last line of words before the rows, in lower case, or NULL */
} number_table;

/* Reads decoded text into a zeroed table, which must be freed even after a failure. Messages name
 * `path`. */
bool table_parse(number_table *table, const char *path, const char *text);

/* The column, from 1, that the header calls by one of these words; or 0. NULL ends them. */
size_t table_column_named(const number_table *table, const char *const *names);

void table_free(number_table *table);

#endif
