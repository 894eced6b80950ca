#include "expression/recall.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { TABLE_BITS = 12 };

/* The key has the argument's bits inverted, so an empty entry stands for a NaN. */
typedef struct entry {
  uint64_t key;
  double value;
} entry;

static double recalled(entry *table, double (*function)(double), double x) {
  uint64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  entry *found = &table[bits * UINT64_C(0x9e3779b97f4a7c15) >> (64 - TABLE_BITS)];
  if (found->key != ~bits || isnan(x))
    *found = (entry){~bits, function(x)};
  return found->value;
}

double recalled_sin(double x) {
  static _Thread_local entry table[1 << TABLE_BITS];
  return recalled(table, sin, x);
}

double recalled_cos(double x) {
  static _Thread_local entry table[1 << TABLE_BITS];
  return recalled(table, cos, x);
}
