/* All parts of an expression that depend on the same things. One run of muparser gives them all. */
#ifndef RUN_LEVEL_H
#define RUN_LEVEL_H

#include "expression/batch.h"
#include "expression/parts.h"

#include <muParserDLL.h>

typedef struct level {
  unsigned needs;
  char *text;
  int *inputs; /* indices of parts */
  int input_count;
  int *outputs;
  int output_count;
} level;

level level_of(const parts *cut, unsigned needs);
void level_free(level *own);

/* A new parser that reads part i from registers[i]. */
muParserHandle_t level_create_parser(const level *own, double *registers);

/* Evaluates the outputs over a grid of this shape, one after the other, from the parts' views. */
void level_evaluate(const level *own, muParserHandle_t parser, double *registers,
                    const grid_view *views, const size_t shape[3], double *values);

#endif
