#include "input/keys.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"
#include "input/diffusion.h"
#include "input/foreign.h"

#include <ctype.h>
#include <string.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

enum { MAX_NAME_LENGTH = 64 };

const char *const primitive_keys[] = {"rho", "vx", "vy", "vz", "bx", "by", "bz", "p", NULL};
const char *const potential_keys[] = {"ax", "ay", "az", NULL};
const char *const gravity_keys[] = {"gx", "gy", "gz", NULL};
const char *const side_keys[] = {"x_lower", "x_upper", "y_lower", "y_upper",
                                 "z_lower", "z_upper", NULL};
const char *const inflow_sections[] = {"inflow.x_lower",
                                       "inflow.x_upper",
                                       "inflow.y_lower",
                                       "inflow.y_upper",
                                       "inflow.z_lower",
                                       "inflow.z_upper",
                                       NULL};

typedef struct section_keys {
  const char *const *sections;
  const char *const *keys[2];
} section_keys;

static const section_keys known[] = {
    {WORDS("constants"), {NULL, NULL}},
    {WORDS("mesh"),
     {WORDS("cells", "lower", "upper", "coordinates", "x_map", "y_map", "z_map"), NULL}},
    {WORDS("physics"), {WORDS("eos", "gamma", "sound_speed"), NULL}},
    {WORDS("scheme"),
     {WORDS("preset", "degree", "integrator", "cfl", "theta", "alternating", "cad", "cos",
            "positivity", "cos_strength", "cos_variant", "energy_repayment"),
      NULL}},
    {WORDS("time"), {WORDS("start", "end", "max_steps", "wall_limit"), NULL}},
    {WORDS("scalars"), {NULL, NULL}},
    {WORDS("initial"), {primitive_keys, potential_keys}},
    {WORDS("equilibrium"), {WORDS("rho", "bx", "by", "bz", "p", "tolerance"), potential_keys}},
    {WORDS("boundary"), {WORDS("all"), side_keys}},
    {inflow_sections, {primitive_keys, WORDS("where")}},
    {WORDS("source"), {gravity_keys, WORDS("heating", "cache_mb")}},
    {WORDS("gravity"), {WORDS("four_pi_g"), NULL}},
    {WORDS("cooling"),
     {WORDS("table", "columns", "log", "temperature_unit", "rate_unit", "floor"), NULL}},
    {WORDS("diffusion"), {diffusion_keys, NULL}},
    {WORDS("driving"),
     {WORDS("power", "k_min", "k_max", "correlation_time", "solenoidal", "seed"), NULL}},
    {WORDS("rotation"), {WORDS("omega", "shear", "azimuth"), NULL}},
    {WORDS("exact"), {primitive_keys, NULL}},
    {WORDS("output"),
     {WORDS("dir", "every", "checkpoint_every", "history_every", "checkpoint", "picture",
            "overwrite", "keep_checkpoints", "subcells", "current_density", "vorticity",
            "picture_subcells", "frames"),
      NULL}},
};

/* Offers a list, which may be NULL, and tells whether the word has been found. */
static bool offer_all(nearest_word *nearest, const char *const *words) {
  for (; words && *words; words++)
    nearest_offer(nearest, *words);
  return nearest->best && strcmp(nearest->best, nearest->word) == 0;
}

static const section_keys *find_section(const char *section) {
  nearest_word nearest = {.word = section};
  for (size_t i = 0; i < COUNT_OF(known); i++)
    if (offer_all(&nearest, known[i].sections))
      return &known[i];
  const char *ours = synonym_of(foreign_sections, section);
  if (ours)
    failure_record("unknown section [%s]; write %s", section, ours);
  else
    failure_record("unknown section [%.80s]; the nearest is [%s]", section, nearest.best);
  return NULL;
}

static bool has_key(const section_keys *section, nearest_word *nearest) {
  return offer_all(nearest, section->keys[0]) || offer_all(nearest, section->keys[1]);
}

static bool check_constant_name(const char *name) {
  const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");
  if (length == 0 || name[length] || isdigit((unsigned char)name[0]) || length > MAX_NAME_LENGTH)
    return FAIL("'%.80s' cannot name a constant: use up to %d letters, digits and _, and no digit "
                "first",
                name, MAX_NAME_LENGTH);
  nearest_word reserved = {.word = name};
  if (offer_all(&reserved, WORDS("x", "y", "z", "t", "pi")))
    return FAIL(
        "'%s' cannot name a constant: x, y, z, t and pi are taken, in either case; write %s0", name,
        name);
  return true;
}

/* The library checks the rest. */
static bool check_scalar_name(const char *name) {
  nearest_word taken = {.word = name};
  if (offer_all(&taken, primitive_keys) ||
      offer_all(&taken,
                WORDS("x", "y", "z", "t", "where", "temperature", "mx", "my", "mz", "step", "time",
                      "dt", "mass", "magnetic_energy", "min_density", "min_pressure", "div_b",
                      "retries", "kinetic_energy", "gravitational_energy", "angular_momentum")))
    return FAIL("'%s' cannot name a scalar, as it already has a meaning", name);
  return true;
}

bool keys_take_scalars(const char *section) {
  return strcmp(section, "exact") == 0 || strncmp(section, "inflow.", strlen("inflow.")) == 0;
}

const char *keys_section_of(const char *key) {
  for (size_t i = 0; i < COUNT_OF(known); i++)
    if (has_key(&known[i], &(nearest_word){.word = key}))
      return known[i].sections[0];
  return NULL;
}

bool keys_check_section(const char *section) {
  return find_section(section) != NULL;
}

bool keys_check(const char *section, const char *key) {
  const section_keys *own = find_section(section);
  if (!own)
    return false;
  if (!own->keys[0])
    return strcmp(section, "scalars") == 0 ? check_scalar_name(key) : check_constant_name(key);
  nearest_word nearest = {.word = key};
  if (has_key(own, &nearest))
    return true;
  if (keys_section_of(key))
    return FAIL("unknown key '%s' in [%s]; it belongs in [%s], and the nearest here is '%s'", key,
                section, keys_section_of(key), nearest.best);
  const char *ours = synonym_of(foreign_keys, key);
  if (ours)
    return FAIL("unknown key '%s' in [%s]; write %s", key, section, ours);
  return FAIL("unknown key '%.80s' in [%s]; the nearest is '%s'", key, section, nearest.best);
}

bool keys_is_text(const char *section, const char *key) {
  return (strcmp(section, "output") == 0 && strcmp(key, "dir") == 0) ||
         (strcmp(section, "cooling") == 0 && strcmp(key, "table") == 0);
}
