/* The functions that an expression may call. */
#ifndef RUN_FUNCTIONS_H
#define RUN_FUNCTIONS_H

#include "expression/tokens.h"

#include <muParserDLL.h>

/* Their names, ending with NULL. */
extern const char *const function_names[];

bool functions_include(token name);

/* A new parser that has them all but random(). */
muParserHandle_t functions_create_parser(void);

/* Adds those that parts.c writes: square(a), place(x, direction), cell(x, lower, spacing, cells,
 * periodic), and noise(cell along x, along y, along z, i). */
void functions_add_internal(muParserHandle_t parser);

/* Lends place() the faces of a stretched direction, as muparser's functions have no context. */
void functions_set_faces(int direction, const double *faces, int cells);

/* In cells from the first face, and linear within each. */
double functions_place_among(const double *faces, int cells, double x);

#endif
