#include "exchange/potential.h"

typedef struct {
  const pd_potential *potential;
  const pd_subcells *job;
  const pd_array_shape *shape;
  double *array;
} destination;

static void export_cell(const void *context, const int *slot) {
  const destination *const to = context;
  const pd_subcells *const job = to->job;
  const pd_gravity_field *const field = to->potential->field;
  const int last = pd_dimension(&job->state->layout) - 1;
  const size_t pack =
      pd_gravity_pack_index(&field->grid[PD_PRIMAL], slot[last], last > 0 ? slot[last - 1] - 1 : 0,
                            last > 1 ? slot[0] - 1 : 0);
  const pd_box parts = {{0, 0, 0}, {job->parts[0], job->parts[1], job->parts[2]}};
  PD_FOR_BOX (parts, part) {
    const pd_pack *mode = to->potential->modes + pack * (size_t)field->lattice.modes;
    int entry[3] = {0};
    double mean = 0;
    PD_FOR_MODES (last + 1, field->lattice.degree, mx, my, mz)
      mean += job->mean[0][part[0]][mx] * job->mean[1][part[1]][my] * job->mean[2][part[2]][mz] *
              (*mode++)[slot[last] % PD_PACK];
    for (int d = 0; d <= last; ++d)
      entry[d] = (slot[d] - 1) * job->parts[d] + part[d];
    to->array[pd_array_index(to->shape, entry)] = mean;
  }
}

void pd_potential_export(const pd_potential *potential, const pd_subcells *job, const pd_box *cells,
                         const pd_array_shape *shape, double *array) {
  pd_visit_box(job->state->mesh, cells, export_cell, &(destination){potential, job, shape, array});
}
