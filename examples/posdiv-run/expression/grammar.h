/* Whether an expression is well formed, and if not, what to write. */
#ifndef RUN_GRAMMAR_H
#define RUN_GRAMMAR_H

#include "expression/names.h"

/* `text` is in muparser's spelling. */
bool grammar_check(const char *text, const constants *known, expression_kind kind);

#endif
