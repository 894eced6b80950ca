/* A small simulation, put together through the public API as a host would do it. */
#ifndef TEST_CLIENT_H
#define TEST_CLIENT_H

#include <posdiv/posdiv.h>

typedef struct {
  posdiv_mesh *mesh;
  posdiv_state *state;
  posdiv_operator *cdg;
  posdiv_limiter *cos;
  posdiv_limiter *positivity;
  posdiv_stepper *stepper;
} client;

/* The mesh: few cells, of unequal sizes, on the unit box. */
extern const int client_cells[3];
extern const double client_lower[3];
extern const double client_upper[3];

/* A smooth periodic flow that varies along every direction, and a potential for its field. */
int client_flow(void *context, double time, size_t count, const double *points, double *values);
int client_potential(void *context, double time, size_t count, const double *points,
                     double *values);

/* An ideal gas with gamma = 1.4, as a callback. */
int client_gas(void *context, size_t count, const double *density, const double *energy,
               double *pressure, double *dp_ddensity, double *dp_denergy);

/* That flow, with an SSP-RK3 stepper that has both limiters: on the client's mesh, or on a new
 * periodic one. Any failure fails the test. */
void client_assemble(client *self, int degree);
client client_create(int dimension, int degree);
void client_destroy(client *self);

uint64_t client_checksum(const posdiv_state *state);
double client_measure(const posdiv_state *state, posdiv_diagnostic diagnostic);
double client_time(const posdiv_state *state);

#endif
