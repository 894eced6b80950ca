#include "input/table.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static const char separators[] = " ,;|\"'";

/* The length of the next field, to whose start it moves; 0 at the line's end. */
static size_t next_field(const char **text) {
  *text += strspn(*text, separators);
  return strcspn(*text, separators);
}

/* Fortran writes 1.0d-22. */
static bool read_number(const char *field, size_t length, double *value) {
  char *copy = formatted("%.*s", (int)length, field);
  char *end = strchr(copy, 'd');
  if (end)
    *end = 'e';
  *value = strtod(copy, &end);
  const bool whole = length > 0 && !*end;
  free(copy);
  return whole;
}

static bool add_row(number_table *table, const char *line) {
  size_t columns = 0;
  double *const row = table->values + table->rows * table->columns;
  for (size_t length = 0; (length = next_field(&line)) > 0; line += length)
    if (!read_number(line, length, &row[columns++]))
      return FAIL("'%.*s' is not a number", length < 40 ? (int)length : 40, line);
  if (table->rows > 0 && columns != table->columns)
    return FAIL("this row has %zu numbers, but those before it have %zu", columns, table->columns);
  table->columns = columns;
  table->rows++;
  return true;
}

/* Before the rows there may be lines of words, and one that holds only their number. */
static bool read_line(number_table *table, char *line, double *announced) {
  text_simplify(line);
  text_lower(line);
  line[strcspn(line, "#%!")] = '\0';
  line = text_trim(line);
  const char *rest = line;
  const size_t length = next_field(&rest);
  double first = 0;
  if (length == 0 || line[0] == ';' || strncmp(line, "//", 2) == 0)
    return true;
  if (table->rows == 0 && !read_number(rest, length, &first)) {
    free(table->header);
    table->header = copy_of(line);
    return true;
  }
  rest += length;
  if (table->rows > 0 || next_field(&rest) > 0)
    return add_row(table, line);
  const bool once = *announced < 0;
  *announced = first;
  return (once && first >= 0) || FAIL("a row needs at least 2 numbers");
}

bool table_parse(number_table *table, const char *path, const char *text) {
  char *copy = copy_of(text);
  double announced = -1;
  bool ok = true;
  table->values = allocate(strlen(text) / 2 + 1, sizeof *table->values);
  char *rest = copy;
  for (int line = 1; ok && rest; line++) {
    ok = read_line(table, strsep(&rest, "\n"), &announced);
    if (!ok)
      failure_prefix("%s:%d: ", path, line);
  }
  free(copy);
  return ok && (table->rows > 0 || FAIL("%s has no rows of numbers", path)) &&
         (announced < 0 || announced == (double)table->rows ||
          FAIL("%s starts with the lone number %g, but has %zu rows", path, announced,
               table->rows));
}

size_t table_column_named(const number_table *table, const char *const *names) {
  size_t column = 0;
  size_t found = 0;
  const char *rest = table->header ? table->header : "";
  for (size_t length = 0; (length = next_field(&rest)) > 0; rest += length) {
    column += !strchr("[(", *rest); /* a unit */
    for (const char *const *name = names; *name; name++)
      if (strlen(*name) == length && strncmp(*name, rest, length) == 0)
        found = column;
  }
  return column == table->columns ? found : 0;
}

void table_free(number_table *table) {
  free(table->values);
  free(table->header);
  *table = (number_table){0};
}
