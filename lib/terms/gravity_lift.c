#include "terms/gravity_lift.h"

#include "mesh/timers.h"

/* To leading order a mode of the potential is a multiple of a lower one of the acceleration. */
typedef struct {
  ptrdiff_t source;
  double factor;
  double norm;
} potential_mode;

typedef struct {
  const pd_gravity_field *field;
  const posdiv_state *before;
  const posdiv_state *after;
  potential_mode mode[PD_MAX_MODES];
} lifting;

/* A cell gives or takes at most half of the heat that it has beyond its mass times the potential's
 * variation in it. So gas that is too cold to bear its own weight is left alone. */
PD_PACK_CLONES static void pay_in_pack(const void *context, const pd_gravity_pack *pack,
                                       void *room) {
  (void)room;
  const lifting *const job = context;
  const pd_layout *const layout = &job->after->layout;
  const ptrdiff_t modes = job->field->lattice.modes;
  const ptrdiff_t lanes = layout->lanes;
  const double *const before = job->before->data[pack->grid];
  double *const after = job->after->data[pack->grid];
  const pd_pack *const acceleration =
      job->field->acceleration[pack->grid] + (ptrdiff_t)pack->index * layout->dimension * modes;
  pd_pack gain = {0};
  pd_pack variation = {0};
  for (ptrdiff_t m = 1; m < modes; ++m) {
    const pd_pack potential = job->mode[m].factor * acceleration[job->mode[m].source];
    gain += job->mode[m].norm * potential *
            (pd_gravity_load(pack, before + m * lanes) - pd_gravity_load(pack, after + m * lanes));
    variation += (pd_pack)((pd_pack_mask)potential & INT64_MAX);
  }
  const pd_pack spare =
      0.5 * (pd_gravity_heat(pack, job->after) - pd_gravity_load(pack, after) * variation);
  const pd_pack_mask whole = (pd_pack)((pd_pack_mask)gain & INT64_MAX) <= spare;
  const pd_pack_mask most = ((pd_pack_mask)spare | ((pd_pack_mask)gain & INT64_MIN)) & (spare > 0);
  gain = (pd_pack)((whole & (pd_pack_mask)gain) | (~whole & most));
  pd_gravity_add(pack, &gain, after + pack->average_at[PD_ENERGY] * lanes);
}

void pd_gravity_pay_for_lift(const pd_gravity_field *field, pd_grid grid,
                             const posdiv_state *before, const posdiv_state *after) {
  if (pd_is_isothermal(&before->gas))
    return;
  const double start = pd_clock();
  const int dimension = pd_dimension(&before->layout);
  const int k = before->layout.degree;
  lifting job = {.field = field, .before = before, .after = after};
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int axis = mx > 0 ? 0 : my > 0 ? 1 : 2;
    const int degree = pd_along(axis, mx, my, mz);
    if (degree > 0)
      job.mode[pd_mode_index(dimension, k, mx, my, mz)] =
          (potential_mode){axis * field->lattice.modes +
                               pd_mode_index_with(dimension, k, axis, degree - 1, mx, my, mz),
                           -before->mesh->spacing[axis] / (2 * (2 * degree - 1)),
                           1.0 / ((2 * mx + 1) * (2 * my + 1) * (2 * mz + 1))};
  }
  pd_gravity_visit_packs(&field->team, &field->grid[grid], &before->layout, pay_in_pack, &job);
  pd_charge(before->mesh, POSDIV_TIMER_SOURCES, start);
}
