/* Typed values of settings. An absent setting, NULL, succeeds and leaves the value alone. */
#ifndef RUN_VALUES_H
#define RUN_VALUES_H

#include "expression/expression.h"
#include "input/document.h"

typedef struct choice {
  const char *name; /* NULL ends a list */
  int value;        /* later names of the same value are its aliases */
} choice;

/* Puts the setting's place and text before the recorded cause. Returns false. */
bool value_blame(const setting *given);
#define FAIL_AT(given, ...) (failure_record(__VA_ARGS__), value_blame(given), false)

bool value_number(const setting *given, const constants *known, double *value);
bool value_positive(const setting *given, const constants *known, double *value);
bool value_whole(const setting *given, const constants *known, double least, double most,
                 double *value);

/* Seconds, from a number of them or from [days-]hours:minutes:seconds. */
bool value_duration(const setting *given, const constants *known, double *seconds);

/* One to three numbers. */
bool value_list(const setting *given, const constants *known, double values[3], int *count);

bool value_choice(const setting *given, const choice *choices, int *value);
bool value_switch(const setting *given, bool *value);

/* `given`, or NULL if it says "off". */
const setting *value_unless_off(const setting *given);

const char *choice_name(const choice *choices, int value);

#endif
