#include "support/host_arrays.h"

#include "support/harness.h"

#include <math.h>
#include <stdlib.h>

static int extent(const host_arrays *host, int array, int axis) {
  return host->cells[axis] + (array == FACES + axis);
}

static int first_stride(int array) {
  return array < FACES ? 0 : 3 * (array - FACES + 1);
}

static void lay_out(host_arrays *host, int array, double *room) {
  ptrdiff_t *const strides = host->strides + first_stride(array);
  const int ghosts = host->order == ORDER_GHOSTED;
  ptrdiff_t step = host->order == ORDER_INTERLEAVED ? 3 : 1;
  for (int i = 0; i < host->dimension; ++i) {
    const int axis = host->order == ORDER_C ? host->dimension - 1 - i : i;
    const bool reversed = host->order == ORDER_REVERSED;
    strides[axis] = reversed ? -step : step;
    room += step * (reversed ? extent(host, array, axis) - 1 : ghosts);
    step *= extent(host, array, axis) + 2 * ghosts;
  }
  host->array[array] = room;
}

host_arrays host_create(const posdiv_mesh *mesh, array_order order) {
  host_arrays host = {.cells = {1, 1, 1}, .order = order};
  ASSERT_OK(posdiv_mesh_get_extent(mesh, &host.dimension, NULL, NULL, NULL));
  ASSERT_OK(posdiv_mesh_get_block(mesh, NULL, host.cells));
  size_t room = order == ORDER_INTERLEAVED ? 3 : 1;
  for (int d = 0; d < host.dimension; ++d)
    room *= (size_t)host.cells[d] + 3;
  host.doubles = room * (FACES + 3);
  host.memory = malloc(host.doubles * sizeof(double));
  ck_assert_ptr_nonnull(host.memory);
  for (size_t i = 0; i < host.doubles; ++i)
    host.memory[i] = NAN;
  for (int array = 0; array < FACES + host.dimension; ++array)
    lay_out(&host, array, host.memory + array * room);
  return host;
}

void host_destroy(host_arrays *host) {
  free(host->memory);
  host->memory = NULL;
}

int host_count(const host_arrays *host, int array) {
  return extent(host, array, 0) * extent(host, array, 1) * extent(host, array, 2);
}

double *host_entry(const host_arrays *host, int array, int number) {
  double *entry = host->array[array];
  for (int d = 0; d < host->dimension; ++d) {
    entry += number % extent(host, array, d) * host->strides[first_stride(array) + d];
    number /= extent(host, array, d);
  }
  return entry;
}

double host_mean(const host_arrays *host, int array) {
  double sum = 0;
  for (int n = 0; n < host_count(host, array); ++n)
    sum += *host_entry(host, array, n);
  return sum / host_count(host, array);
}

bool host_is_derived(const host_arrays *host, int array) {
  return array >= POSDIV_FIELD_X && array < POSDIV_FIELD_X + host->dimension;
}

static const ptrdiff_t *strides_of(const host_arrays *host, int array) {
  return host->order == ORDER_PACKED ? NULL : host->strides + first_stride(array);
}

posdiv_status host_export(const posdiv_state *state, posdiv_form form, const host_arrays *host) {
  return posdiv_state_export(state, form, host->array, strides_of(host, 0), host->array + FACES,
                             strides_of(host, FACES));
}

posdiv_status host_import(posdiv_state *state, posdiv_form form, const host_arrays *host) {
  const double *const *const arrays = (const double *const *)host->array;
  return posdiv_state_import(state, form, arrays, strides_of(host, 0), arrays + FACES,
                             strides_of(host, FACES));
}

double host_face_energy(const host_arrays *host, int cell) {
  double sum = 0;
  for (int d = 0, below = 1; d < host->dimension; below *= host->cells[d++]) {
    const int face = cell + cell / (below * host->cells[d]) * below;
    sum += pow(*host_entry(host, FACES + d, face) + *host_entry(host, FACES + d, face + below), 2);
  }
  return sum / 8;
}

void host_set_pressure(const host_arrays *host, double pressure) {
  for (int n = 0; n < host_count(host, 0); ++n) {
    double energy = pressure / 0.4 + host_face_energy(host, n);
    for (int v = POSDIV_MOMENTUM_X; v < POSDIV_ENERGY; ++v)
      if (!host_is_derived(host, v))
        energy += 0.5 * pow(*host_entry(host, v, n), 2) /
                  (v < POSDIV_FIELD_X ? *host_entry(host, POSDIV_DENSITY, n) : 1);
    *host_entry(host, POSDIV_ENERGY, n) = energy;
  }
}
