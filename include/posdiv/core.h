/* Status codes, the five handles, and the variables that callbacks and arrays hold. */
#ifndef POSDIV_CORE_H
#define POSDIV_CORE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define POSDIV_VERSION_MAJOR 1
#define POSDIV_VERSION_MINOR 1
#define POSDIV_VERSION_PATCH 0

typedef struct posdiv_mesh posdiv_mesh;
typedef struct posdiv_state posdiv_state;
typedef struct posdiv_operator posdiv_operator;
typedef struct posdiv_limiter posdiv_limiter;
typedef struct posdiv_stepper posdiv_stepper;

typedef enum posdiv_status {
  POSDIV_OK = 0,
  POSDIV_ERROR_ARGUMENT = 1,     /* an argument is invalid */
  POSDIV_ERROR_MEMORY = 2,       /* an allocation failed, or would exceed the machine's memory */
  POSDIV_ERROR_UNSUPPORTED = 3,  /* past a limit of the method, this build or this processor */
  POSDIV_ERROR_INADMISSIBLE = 4, /* a density or pressure is not positive and finite */
  POSDIV_ERROR_DIVERGENCE = 5,   /* a magnetic field is not solenoidal */
  POSDIV_ERROR_CALLBACK = 6,     /* a callback failed */
  POSDIV_ERROR_TIME_STEP = 7,    /* the time step collapsed */
  POSDIV_ERROR_IO = 8,           /* a file could not be opened, read or written */
  POSDIV_ERROR_FORMAT = 9,       /* a file is damaged, or is not of the expected kind */
  POSDIV_STOPPED = 10            /* a hook asked to stop; not a fault */
} posdiv_status;

/* Index of a variable in a batch or in a list of arrays. */
typedef enum posdiv_variable {
  POSDIV_DENSITY = 0,
  POSDIV_MOMENTUM_X = 1,
  POSDIV_MOMENTUM_Y = 2,
  POSDIV_MOMENTUM_Z = 3,
  POSDIV_FIELD_X = 4,
  POSDIV_FIELD_Y = 5,
  POSDIV_FIELD_Z = 6,
  POSDIV_ENERGY = 7, /* total, per volume */
  /* The primitive form has these in place of momentum and energy. */
  POSDIV_VELOCITY_X = 1,
  POSDIV_VELOCITY_Y = 2,
  POSDIV_VELOCITY_Z = 3,
  POSDIV_PRESSURE = 7
} posdiv_variable;

/* The number of MHD variables. Those that a mesh opts into, such as scalars, come after them. */
#define POSDIV_MHD_VARIABLES 8

/* At a point the two primitive forms are the same; posdiv/exchange.h tells them apart for a cell.
 */
typedef enum posdiv_form {
  POSDIV_CONSERVED = 0,
  POSDIV_PRIMITIVE = 1,
  POSDIV_MEAN_PRIMITIVE = 2
} posdiv_form;

/* A field given at a batch of `count` points. Coordinate d of point i is points[d * count + i], for
 * d = 0, 1, 2; coordinates past the mesh's dimension are 0. Component c goes to
 * values[c * count + i], which arrives zeroed. Returns 0, or anything else to fail the call. */
typedef int (*posdiv_field_fn)(void *context, double time, size_t count, const double *points,
                               double *values);

/* The version of the library in use, as "major.minor.patch". The string is static. */
const char *posdiv_version(void);

/* A short static description of a status. */
const char *posdiv_status_string(posdiv_status status);

/* The cause of the calling thread's last failure, naming the argument, value or cell. The string
 * belongs to the library and holds until that thread's next failure. */
const char *posdiv_error_message(void);

#ifdef __cplusplus
}
#endif

#endif
