/* An expression cut into parts by what they depend on, so that each is evaluated no more often than
 * it changes. In sin(x)*exp(-2*t), sin(x) is needed once for each x, and exp(-2*t) once for each
 * time. Numbers become parts too: muparser would rearrange sums and products that have numbers in
 * them, which changes their rounding. */
#ifndef RUN_PARTS_H
#define RUN_PARTS_H

#include "expression/names.h"

/* Flags, of which the first three are 1 << direction. What needs the gas needs the place too. */
enum { NEEDS_PLACE = 7, NEEDS_TIME = 8, NEEDS_GAS = 16, NEEDS_ALL = 31 };

typedef struct part {
  char *text; /* in terms of earlier parts; NULL for a variable or a number */
  unsigned needs;
  double value; /* of a number */
} part;

/* The variables come first. */
typedef struct parts {
  part *list;
  int count;
  int whole; /* the part that is the expression */
} parts;

enum { PART_NAME_SIZE = 8 };

/* `text` must have passed grammar_check. */
parts parts_cut(const char *text, const constants *known);
void parts_free(parts *cut);

/* In a part's text, the others have names of capital letters. The index of another word is -1. */
void part_name(int index, char name[PART_NAME_SIZE]);
int part_index(token word);

#endif
