/* The fields of a problem, and the callbacks that give them to the library. */
#ifndef RUN_FIELDS_H
#define RUN_FIELDS_H

#include "expression/expression.h"
#include "input/document.h"

#include <posdiv/scalars.h>

enum { SIDES = 6, MOST_VARIABLES = POSDIV_MHD_VARIABLES + POSDIV_MAX_SCALARS };

/* All are NULL when the key is absent. */
typedef struct field {
  const setting *given;
  expression *formula;
  cache *kept; /* NULL unless the library asks for the field in every step */
} field;

typedef struct inflow_fields {
  field primitives[MOST_VARIABLES];
  field where;
} inflow_fields;

typedef struct problem_fields {
  field initial[MOST_VARIABLES];
  field potential[3];
  field equilibrium[MOST_VARIABLES];
  field equilibrium_potential[3];
  field exact[MOST_VARIABLES];
  field gravity[3];
  field heating;
  inflow_fields inflows[SIDES];
  int scalars; /* they follow the MHD variables */
  const char *scalar_names[POSDIV_MAX_SCALARS];
  cache kept;
  bool isothermal; /* so there is no pressure to give */
} problem_fields;

/* Fills zeroed fields, which borrow from the document and must be freed even after a failure. */
bool fields_read(const document *doc, const constants *known, bool needs_initial,
                 problem_fields *fields);
void fields_free(problem_fields *fields);

/* From now on, what does not change in the sources and inflows is kept, as far as there is room. */
void fields_start_cache(problem_fields *fields, size_t most_bytes);

bool fields_any_given(const field *components, size_t count);
bool fields_any_nonzero(const field *components, size_t count);

/* The context of these is a problem_fields. A value that is not finite, or a density or pressure
 * that is not positive, fails with its key and place. */
int fields_initial(void *context, double time, size_t count, const double *points, double *values);
int fields_potential(void *context, double time, size_t count, const double *points,
                     double *values);
int fields_equilibrium(void *context, double time, size_t count, const double *points,
                       double *values);
int fields_equilibrium_potential(void *context, double time, size_t count, const double *points,
                                 double *values);
int fields_exact(void *context, double time, size_t count, const double *points, double *values);
int fields_gravity(void *context, double time, size_t count, const double *points, double *values);
int fields_heating(void *context, double time, size_t count, const double *points,
                   const double *primitives, double *rates);

/* The context is an inflow_fields. */
int fields_inflow(void *context, double time, size_t count, const double *points,
                  double *primitives, int *active);

#endif
