/* The arrays of a host, over one rank's block, in one of several memory orders. */
#ifndef TEST_HOST_ARRAYS_H
#define TEST_HOST_ARRAYS_H

#include <posdiv/posdiv.h>
#include <stdbool.h>

typedef enum {
  ORDER_PACKED,      /* x fastest, as in Fortran; passed with NULL strides */
  ORDER_GHOSTED,     /* the same, with a ghost layer */
  ORDER_C,           /* [x][y][z] */
  ORDER_INTERLEAVED, /* with other data between the entries */
  ORDER_REVERSED,    /* negative strides */
  ORDERS
} array_order;

/* The 8 arrays of cells come first, then those of the faces. */
enum { FACES = POSDIV_MHD_VARIABLES };

typedef struct {
  int dimension;
  int cells[3];
  array_order order;
  double *memory; /* starts as NaN */
  size_t doubles;
  double *array[FACES + 3];
  ptrdiff_t strides[3 + 3 * 3];
} host_arrays;

host_arrays host_create(const posdiv_mesh *mesh, array_order order);
void host_destroy(host_arrays *host);

/* Entries are numbered with x fastest, whatever the order in memory. */
int host_count(const host_arrays *host, int array);
double *host_entry(const host_arrays *host, int array, int number);

double host_mean(const host_arrays *host, int array);

/* Whether the array is that of a field component along the mesh, which import does not read. */
bool host_is_derived(const host_arrays *host, int array);

/* The magnetic energy of the means of a cell's pairs of faces. */
double host_face_energy(const host_arrays *host, int cell);

/* Sets the conserved energy for a uniform pressure and gamma = 1.4, with that magnetic energy. */
void host_set_pressure(const host_arrays *host, double pressure);

posdiv_status host_export(const posdiv_state *state, posdiv_form form, const host_arrays *host);
posdiv_status host_import(posdiv_state *state, posdiv_form form, const host_arrays *host);

#endif
