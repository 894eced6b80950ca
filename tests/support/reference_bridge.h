/* The library's handles for a state of the reference, and the traffic between the two. */
#ifndef TEST_REFERENCE_BRIDGE_H
#define TEST_REFERENCE_BRIDGE_H

#include "support/reference.h"

typedef struct {
  posdiv_mesh *mesh;
  posdiv_state *state;
  posdiv_operator *cdg;
  posdiv_limiter *positivity;
  posdiv_limiter *cos;
} bridge;

/* Makes the handles, on the named instruction set or, if NULL, the usual one. Returns false if the
 * build or the processor does not have it. */
bool bridge_create(const ref_state *shape, posdiv_cad cad, const char *isa, bridge *library);
void bridge_destroy(bridge *library);

/* Gives the library's state the coefficients of both meshes. */
void bridge_store(const ref_state *source, const bridge *library);

/* The largest difference in any coefficient or auxiliary average of either mesh, relative to the
 * largest of that variable. A NaN counts as infinite. */
double bridge_difference(const ref_state *expected, const bridge *library);

/* Whether every average of both meshes is admissible, by the reference's arithmetic. */
bool bridge_is_admissible(const bridge *library);

#endif
