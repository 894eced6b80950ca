/* Cooling from a table, at the limited nodes. Its data are a pd_cooling_curve. */
#ifndef PD_TERMS_COOLING_H
#define PD_TERMS_COOLING_H

#include "terms/cooling_curve.h"
#include "terms/split_term.h"

extern const pd_split_term pd_cooling_term;

#endif
