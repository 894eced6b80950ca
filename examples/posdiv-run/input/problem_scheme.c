/* The [scheme] section: a preset, and the keys that change it. */
#include "input/problem.h"

#include "base/failure.h"

const choice preset_names[] = {{"default", PRESET_DEFAULT},
                               {"paper", PRESET_PAPER},
                               {"guaranteed", PRESET_GUARANTEED},
                               {NULL, 0}};

const choice integrator_names[] = {{"default", POSDIV_INTEGRATOR_DEFAULT},
                                   {"euler", POSDIV_EULER},
                                   {"ssprk2", POSDIV_SSPRK2},
                                   {"ssprk3", POSDIV_SSPRK3},
                                   {"ssprk43", POSDIV_SSPRK43},
                                   {"ssprk104", POSDIV_SSPRK104},
                                   {"rk1", POSDIV_EULER},
                                   {"rk2", POSDIV_SSPRK2},
                                   {"rk3", POSDIV_SSPRK3},
                                   {"rk43", POSDIV_SSPRK43},
                                   {"rk104", POSDIV_SSPRK104},
                                   {"ssprk22", POSDIV_SSPRK2},
                                   {"ssprk33", POSDIV_SSPRK3},
                                   {NULL, 0}};

static const choice cad_names[] = {{"radau", POSDIV_CAD_RADAU},
                                   {"optimal", POSDIV_CAD_OPTIMAL},
                                   {"zhang_shu", POSDIV_CAD_ZHANG_SHU},
                                   {NULL, 0}};

static const choice cos_variant_names[] = {
    {"tuned", POSDIV_COS_TUNED}, {"paper", POSDIV_COS_PAPER}, {NULL, 0}};

static scheme_options preset_options(int chosen) {
  scheme_options scheme = {.preset = chosen,
                           .degree = 2,
                           .integrator = POSDIV_INTEGRATOR_DEFAULT,
                           .cad = LIBRARY_DEFAULT,
                           .cos_variant = LIBRARY_DEFAULT,
                           .cfl = LIBRARY_DEFAULT,
                           .theta = LIBRARY_DEFAULT,
                           .cos_strength = LIBRARY_DEFAULT,
                           .cos = true,
                           .positivity = true,
                           .energy_repayment = true};
  if (chosen == PRESET_PAPER) {
    scheme.integrator = POSDIV_SSPRK3;
    scheme.cfl = 0.2;
    scheme.theta = 1;
    scheme.cad = POSDIV_CAD_OPTIMAL;
    scheme.cos_variant = POSDIV_COS_PAPER;
    scheme.energy_repayment = false;
  }
  return scheme;
}

static const setting *key(const document *doc, const char *name) {
  return document_find(doc, "scheme", name);
}

/* The step shrinks with the CFL number and with theta, and a run with less would never end. */
static bool read_step_factor(const setting *given, const constants *known, double *factor) {
  const double least = 1e-6;
  return !given || (value_positive(given, known, factor) &&
                    (*factor >= least || FAIL_AT(given, "must be at least %g", least)));
}

static bool read_stepping(const document *doc, const constants *known, scheme_options *scheme) {
  double degree = scheme->degree;
  if (!value_whole(key(doc, "degree"), known, 1, 7, &degree))
    return false;
  scheme->degree = (int)degree;
  bool alternating = false;
  if (!value_switch(key(doc, "alternating"), &alternating))
    return false;
  scheme->alternating = key(doc, "alternating") ? alternating : LIBRARY_DEFAULT;
  return value_choice(key(doc, "integrator"), integrator_names, &scheme->integrator) &&
         value_choice(key(doc, "cad"), cad_names, &scheme->cad) &&
         read_step_factor(key(doc, "cfl"), known, &scheme->cfl) &&
         read_step_factor(key(doc, "theta"), known, &scheme->theta) &&
         (scheme->theta <= 1 || FAIL_AT(key(doc, "theta"), "must be at most 1"));
}

static bool read_limiters(const document *doc, const constants *known, scheme_options *scheme) {
  return value_switch(key(doc, "cos"), &scheme->cos) &&
         value_choice(key(doc, "cos_variant"), cos_variant_names, &scheme->cos_variant) &&
         value_positive(key(doc, "cos_strength"), known, &scheme->cos_strength) &&
         value_switch(key(doc, "energy_repayment"), &scheme->energy_repayment) &&
         value_switch(key(doc, "positivity"), &scheme->positivity) &&
         (scheme->positivity || scheme->preset != PRESET_GUARANTEED ||
          FAIL_AT(key(doc, "positivity"), "the preset 'guaranteed' needs the positivity limiter"));
}

bool problem_read_scheme(const document *doc, const constants *known, scheme_options *scheme) {
  int chosen = PRESET_DEFAULT;
  if (!value_choice(key(doc, "preset"), preset_names, &chosen))
    return false;
  *scheme = preset_options(chosen);
  return read_stepping(doc, known, scheme) && read_limiters(doc, known, scheme);
}
