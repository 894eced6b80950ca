/* What muparser would misread or refuse, dealt with before it sees an expression. */
#ifndef RUN_SYNTAX_H
#define RUN_SYNTAX_H

#include "expression/names.h"

/* Fails on a decimal comma, an assignment or a chain of comparisons. */
bool syntax_check(const char *text);

/* A copy with 1d-3, **, 'and', 'or' and 'exp (x)' in muparser's spelling. */
char *syntax_translate(const char *text);

/* Whether `name` occurs as a whole word. */
bool syntax_mentions(const char *text, const char *name);

/* The length of a list's first item. Spaces in parentheses or around an operator do not end it. */
size_t syntax_item_length(const char *list, const constants *known);

#endif
