/* A term that acts apart from the stages. scheme/split_terms.c lists them. */
#ifndef PD_TERMS_SPLIT_TERM_H
#define PD_TERMS_SPLIT_TERM_H

#include "state/launch.h"

/* Lets a term alone act from `time` for `length`. */
typedef struct {
  const pd_node_rule *radau;
  const posdiv_state *input;
  posdiv_state *output; /* may be the input, and has already inherited from it */
  double time;
  double length;
  bool closing; /* the stages have been */
} pd_split_call;

typedef struct {
  double longest;    /* step */
  double accurate;   /* step; it does not shorten a Runge-Kutta one */
  double quickening; /* how fast, at most, a halved term raises the crossing rate */
} pd_split_outlook;

/* The functions get the term's own data, and those that take a state are collective. */
typedef struct {
  /* It acts for half a step on either side of the stages. Else it acts once, after them and in
   * place. */
  bool halved;
  /* Whether a step changes so little that it need not be halved after all. May be NULL. */
  bool (*is_slight)(const void *term, const posdiv_state *state, double length);
  /* Refuses a state that it cannot act on. May be NULL. */
  posdiv_status (*check)(const void *term, const posdiv_state *state);
  /* The relative rate at which it works against a host's source. May be NULL. */
  posdiv_status (*pace)(const void *term, const posdiv_state *state, double *pace);
  /* Adds what it asks of the next step. May be NULL. */
  posdiv_status (*foresee)(void *term, const posdiv_state *state, pd_split_outlook *outlook);
  posdiv_status (*act)(void *term, const pd_split_call *call);
  void (*destroy)(void *term);
} pd_split_term;

static inline void pd_run_on_grids(pd_work work, pd_report *report) {
  for (int grid = 0; grid < 2; ++grid) {
    work.job.grid = (pd_grid)grid;
    pd_run(&work, report);
  }
}

#endif
