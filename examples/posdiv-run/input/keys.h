/* The sections and keys that a problem may have. */
#ifndef RUN_KEYS_H
#define RUN_KEYS_H

#include <stdbool.h>

/* Names by posdiv_variable, by direction and by posdiv_side. Each list ends with NULL. */
extern const char *const primitive_keys[];
extern const char *const potential_keys[];
extern const char *const gravity_keys[];
extern const char *const side_keys[];
extern const char *const inflow_sections[];

/* Each fails with the nearest name that is known. */
bool keys_check_section(const char *section);
/* Whether scalars may be among its keys, which can then be checked only at the end. */
bool keys_take_scalars(const char *section);

bool keys_check(const char *section, const char *key);

/* The first section that has this key, or NULL. */
const char *keys_section_of(const char *key);

/* Whether the key's value is the user's own text, to be kept as typed. */
bool keys_is_text(const char *section, const char *key);

#endif
