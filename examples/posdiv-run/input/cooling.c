#include "input/cooling.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/text.h"
#include "base/warnings.h"
#include "input/paths.h"
#include "input/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char shipped_curve[] = "koyama_inutsuka";

static const choice logarithm_names[] = {{"off", 0}, {"temperature", 1}, {"rate", 2}, {"both", 3},
                                         {"on", 3},  {"true", 3},        {"yes", 3},  {"false", 0},
                                         {"no", 0},  {NULL, 0}};

static const setting *key(const document *doc, const char *name) {
  return document_find(doc, "cooling", name);
}

static bool is_shipped(const cooling_options *cooling) {
  return strcmp(cooling->table->value, shipped_curve) == 0;
}

static bool read_columns(const setting *given, const constants *known, size_t columns[2]) {
  double values[3] = {0};
  int count = 0;
  if (!given || !value_list(given, known, values, &count))
    return !given;
  for (int i = 0; i < 2; i++) {
    if (count != 2 || values[0] == values[1] || values[i] != floor(values[i]) || values[i] < 1 ||
        values[i] > 1e6)
      return FAIL_AT(given, "give the columns of the temperature and the rate, counted from 1");
    columns[i] = (size_t)values[i];
  }
  return true;
}

static bool check_shipped(const document *doc, const cooling_options *cooling) {
  if (cooling->logarithms || cooling->columns[0])
    return FAIL_AT(key(doc, cooling->logarithms ? "log" : "columns"),
                   "this describes a file, and %s is a formula", shipped_curve);
  return (key(doc, "temperature_unit") && key(doc, "rate_unit")) ||
         FAIL_AT(cooling->table, "this curve is in K and erg cm^3/s, so [cooling] needs "
                                 "temperature_unit and rate_unit");
}

bool cooling_read(const document *doc, const constants *known, cooling_options *cooling) {
  if (!key(doc, NULL))
    return true;
  const setting *table = document_require(doc, "cooling", "table");
  cooling->table = value_unless_off(table);
  cooling->temperature_unit = cooling->rate_unit = 1;
  return table && value_choice(key(doc, "log"), logarithm_names, &cooling->logarithms) &&
         read_columns(key(doc, "columns"), known, cooling->columns) &&
         value_positive(key(doc, "temperature_unit"), known, &cooling->temperature_unit) &&
         value_positive(key(doc, "rate_unit"), known, &cooling->rate_unit) &&
         value_positive(key(doc, "floor"), known, &cooling->floor) &&
         (!cooling->table || !is_shipped(cooling) || check_shipped(doc, cooling));
}

static void make_rows(cooling_options *cooling, size_t count) {
  cooling->count = count;
  cooling->temperatures = allocate(count, sizeof(double));
  cooling->rates = allocate(count, sizeof(double));
}

/* Koyama and Inutsuka's fit for atomic interstellar gas, from 10 K to 1e5 K. */
static void tabulate_shipped(cooling_options *cooling) {
  enum { PER_DECADE = 200, DECADES = 4 };
  make_rows(cooling, PER_DECADE * DECADES + 1);
  for (size_t i = 0; i < cooling->count; i++) {
    const double kelvin = 10 * pow(10, (double)i / PER_DECADE);
    cooling->temperatures[i] = kelvin;
    cooling->rates[i] =
        2e-26 * (1e7 * exp(-1.184e5 / (kelvin + 1000)) + 1.4e-2 * sqrt(kelvin) * exp(-92 / kelvin));
  }
}

/* A path in a problem file starts from that file's folder. */
static char *path_of(const document *doc, const setting *table) {
  char *path = path_with_home(table->value);
  if (path[0] == '/' || table->line == 0)
    return path;
  char *folder = path_folder(doc->path);
  char *beside = path_join(folder, path);
  free(folder);
  free(path);
  return beside;
}

static char *read_text(const char *path) {
  size_t size = 0;
  char *bytes =
      parallel_share(parallel_is_root() ? file_read(path, MAX_FILE_BYTES, &size) : NULL, &size);
  char *text = bytes ? text_decode(path, bytes, size) : NULL;
  free(bytes);
  return text;
}

static bool choose_columns(const number_table *table, size_t columns[2]) {
  static const char *const names[] = {"t", "temp", "temperature", "logt", "log_t", NULL};
  if (columns[0])
    return (columns[0] <= table->columns && columns[1] <= table->columns) ||
           FAIL("cooling.columns asks for more than the table's %zu columns", table->columns);
  const bool swapped = table_column_named(table, names) == 2;
  columns[0] = swapped ? 2 : 1;
  columns[1] = swapped ? 1 : 2;
  return table->columns == 2 ||
         FAIL("the table has %zu columns; name those of the temperature and the rate, as in "
              "cooling.columns = 1 2",
              table->columns);
}

static bool take_rows(const number_table *table, cooling_options *cooling) {
  make_rows(cooling, table->rows);
  double *const targets[2] = {cooling->temperatures, cooling->rates};
  double largest = -INFINITY;
  for (size_t i = 0; i < table->rows; i++) {
    for (unsigned c = 0; c < 2; c++) {
      const double value = table->values[i * table->columns + cooling->columns[c] - 1];
      targets[c][i] = (unsigned)cooling->logarithms >> c & 1U ? pow(10, value) : value;
    }
    largest = fmax(largest, cooling->rates[i]);
  }
  if (largest > 0 && largest < 1e-15 && cooling->rate_unit == 1)
    warnings_add("%s: no rate is above %.2g; if they are in physical units, set "
                 "cooling.rate_unit and cooling.temperature_unit",
                 cooling->table->origin, largest);
  return !(largest < 0) ||
         FAIL("the rates are negative; if they are logarithms, set cooling.log = both or rate");
}

bool cooling_load(const document *doc, const char *stored, cooling_options *cooling) {
  if (!cooling->table)
    return true;
  if (is_shipped(cooling)) {
    tabulate_shipped(cooling);
    return true;
  }
  char *path = path_of(doc, cooling->table);
  number_table table = {0};
  cooling->text = stored && cooling->table->restored ? copy_of(stored) : read_text(path);
  const bool ok = cooling->text && table_parse(&table, path, cooling->text) &&
                  choose_columns(&table, cooling->columns) && take_rows(&table, cooling);
  table_free(&table);
  free(path);
  return ok || value_blame(cooling->table);
}

void cooling_free(cooling_options *cooling) {
  free(cooling->text);
  free(cooling->temperatures);
  free(cooling->rates);
  *cooling = (cooling_options){0};
}
