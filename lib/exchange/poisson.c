#include "exchange/poisson.h"

#include "core/error.h"
#include "exchange/arrays.h"

pd_end pd_potential_end(const posdiv_mesh *mesh, int axis, int side) {
  const posdiv_boundary boundary = mesh->side[axis][side].boundary;
  return boundary == POSDIV_PERIODIC ? PD_END_PERIODIC
         : boundary == POSDIV_WALL   ? PD_END_EVEN
                                     : PD_END_ODD;
}

/* This rank's share of the whole lines along an axis. */
static pd_box lines_along(const posdiv_mesh *mesh, int axis) {
  const int next = (axis + 1) % 3;
  const int other = (axis + 2) % 3;
  const int split = mesh->cells[next] > mesh->cells[other] ? next : other;
  pd_box box = {{0, 0, 0}, {mesh->cells[0], mesh->cells[1], mesh->cells[2]}};
  box.begin[split] = (int)((int64_t)mesh->cells[split] * mesh->comm.rank / mesh->comm.size);
  box.end[split] = (int)((int64_t)mesh->cells[split] * (mesh->comm.rank + 1) / mesh->comm.size);
  return box;
}

static posdiv_status transform(const posdiv_mesh *mesh, int axis, bool inverse,
                               const pd_region *lines) {
  pd_waves *const waves = pd_waves_create(mesh->cells[axis], pd_potential_end(mesh, axis, 0),
                                          pd_potential_end(mesh, axis, 1), inverse);
  if (waves == NULL)
    return POSDIV_ERROR_MEMORY;
  pd_box starts = lines->box;
  starts.end[axis] = 1;
  PD_FOR_BOX (starts, start)
    pd_waves_transform(waves, pd_region_at(lines, start),
                       pd_array_shape_packed(&lines->box).stride[axis]);
  pd_free(waves);
  return POSDIV_OK;
}

/* A constant potential has no gradient, and is left out. */
static void divide(const posdiv_mesh *mesh, const pd_region *amplitudes) {
  double *amplitude = amplitudes->values;
  PD_FOR_BOX (amplitudes->box, wave) {
    double sum = 0;
    for (int d = 0; d < 3 && d < mesh->dimension; ++d)
      sum += mesh->aspect[0][d] * mesh->aspect[0][d] *
             pd_waves_eigenvalue(mesh->cells[d], pd_potential_end(mesh, d, 0),
                                 pd_potential_end(mesh, d, 1), wave[d]);
    *amplitude = sum > 0 ? -*amplitude / sum : 0;
    ++amplitude;
  }
}

static posdiv_status solve_in(const posdiv_mesh *mesh, const pd_region *block, pd_region *lines) {
  const pd_comm *const comm = &mesh->comm;
  const int last = mesh->dimension - 1;
  for (int d = 0; d <= last; ++d) {
    const pd_box box = lines_along(mesh, d);
    PD_TRY(pd_comm_agree(comm, pd_region_create(&box, 1, &lines[d])));
    PD_TRY(pd_regroup(comm, d == 0 ? block : &lines[d - 1], &lines[d]));
    PD_TRY(pd_comm_agree(comm, transform(mesh, d, false, &lines[d])));
  }
  divide(mesh, &lines[last]);
  for (int d = last; d >= 0; --d) {
    PD_TRY(pd_comm_agree(comm, transform(mesh, d, true, &lines[d])));
    PD_TRY(pd_regroup(comm, &lines[d], d == 0 ? block : &lines[d - 1]));
  }
  return POSDIV_OK;
}

posdiv_status pd_solve_poisson(const posdiv_mesh *mesh, const pd_region *block) {
  pd_region lines[3] = {0};
  const posdiv_status status = solve_in(mesh, block, lines);
  for (int d = 0; d < 3; ++d)
    pd_free(lines[d].values);
  return status;
}
