/* Words that people bring from other codes or from plain English, and what to write for them. */
#ifndef RUN_FOREIGN_H
#define RUN_FOREIGN_H

#include "base/text.h"

extern const synonyms foreign_sections[];
extern const synonyms foreign_keys[];
extern const synonyms foreign_boundaries[];

#endif
