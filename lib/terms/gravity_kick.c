/* The momentum gains rho v, for the change of velocity v, and the energy v times the momentum
 * midway. That leaves the heat at every point, to the scheme's order. */
#include "terms/gravity_kick.h"

#define UNROLLED _Pragma("GCC unroll 3")

typedef struct {
  pd_pack density[PD_MAX_MODES];
  pd_pack velocity[PD_MAX_MODES][3]; /* these three are changes */
  pd_pack momentum[PD_MAX_MODES][3];
  pd_pack energy[PD_MAX_MODES];
  pd_pack midway[PD_MAX_MODES][3];
  pd_pack tide[3]; /* what the variation of v adds to the mean's change of velocity */
  pd_pack warming; /* of the averages, whose heat includes the motion within the cell */
} kicked_cells;

PD_INLINE pd_pack dot(int components, const pd_pack *a, const pd_pack *b) {
  pd_pack sum = a[0] * b[0];
  UNROLLED
  for (int c = 1; c < components; ++c)
    sum += a[c] * b[c];
  return sum;
}

PD_INLINE void find_momentum(int dimension, const pd_gravity_kick *kick,
                             const pd_gravity_pack *pack, kicked_cells *cells) {
  const pd_mode_products *const products = kick->products;
  const ptrdiff_t modes = products->modes;
  const ptrdiff_t lanes = kick->state->layout.lanes;
  const double *const data = kick->state->data[pack->grid];
  const pd_pack *const acceleration =
      kick->acceleration + (ptrdiff_t)pack->index * dimension * modes;
  if (modes < 1) /* for the analyser */
    __builtin_unreachable();
  for (ptrdiff_t mode = 0; mode < modes; ++mode) {
    cells->density[mode] = pd_gravity_load(pack, data + mode * lanes);
    UNROLLED
    for (int c = 0; c < dimension; ++c)
      cells->velocity[mode][c] = kick->length * acceleration[c * modes + mode];
  }
  UNROLLED
  for (int c = 0; c < dimension; ++c)
    cells->velocity[0][c] -= kick->length * kick->drift[c];
  const pd_product_term *term = products->term;
  for (ptrdiff_t mode = 0; mode < modes; ++mode) {
    pd_pack sum[3] = {{0}};
    for (; term < products->term + products->first[mode + 1]; ++term) {
      const pd_pack density = term->weight * cells->density[term->mode];
      UNROLLED
      for (int c = 0; c < dimension; ++c)
        sum[c] += density * cells->velocity[term->varying][c];
    }
    UNROLLED
    for (int c = 0; c < dimension; ++c) {
      if (mode == 0)
        cells->tide[c] = sum[c] / cells->density[0];
      const pd_pack change = sum[c] + cells->density[mode] * cells->velocity[0][c];
      cells->momentum[mode][c] = change;
      cells->midway[mode][c] =
          pd_gravity_load(pack, data + ((PD_MOMENTUM + c) * modes + mode) * lanes) + 0.5 * change;
    }
  }
}

PD_INLINE void find_energy(int dimension, const pd_mode_products *products, kicked_cells *cells) {
  const pd_product_term *term = products->term;
  for (int mode = 0; mode < products->modes; ++mode) {
    pd_pack work = {0};
    for (; term < products->term + products->first[mode + 1]; ++term)
      work +=
          term->weight * dot(dimension, cells->midway[term->mode], cells->velocity[term->varying]);
    if (mode == 0)
      cells->warming = work - dot(dimension, cells->midway[0], cells->tide);
    cells->energy[mode] = work + dot(dimension, cells->midway[mode], cells->velocity[0]);
  }
}

/* Keeps a share of the change, and takes the rest from a uniform boost, which gives the mean the
 * same momentum and leaves its heat. */
static void soften(int dimension, int modes, int lane, double share, kicked_cells *cells) {
  for (int mode = 0; mode < modes; ++mode) {
    double work = 0;
    for (int c = 0; c < dimension; ++c) {
      const double boost = cells->velocity[0][c][lane] + cells->tide[c][lane];
      const double boosted = cells->density[mode][lane] * boost;
      const double excess = cells->momentum[mode][c][lane] - boosted;
      work += (cells->midway[mode][c][lane] - 0.5 * excess) * boost;
      cells->momentum[mode][c][lane] = boosted + share * excess;
    }
    cells->energy[mode][lane] = work + share * (cells->energy[mode][lane] - work);
  }
}

/* An isothermal gas's energy is made anew from the other variables. */
PD_INLINE void kick_cells(int dimension, const pd_gravity_kick *kick, const pd_gravity_pack *pack) {
  const pd_layout *const layout = &kick->state->layout;
  const int modes = kick->products->modes;
  const ptrdiff_t lanes = layout->lanes;
  double *const data = kick->state->data[pack->grid];
  kicked_cells cells;
  find_momentum(dimension, kick, pack, &cells);
  if (!pd_is_isothermal(&kick->state->gas)) {
    find_energy(dimension, kick->products, &cells);
    const pd_pack spare = 0.5 * pd_gravity_heat(pack, kick->state);
    PD_FOR_PACK (i)
      if (-cells.warming[i] > spare[i] && pack->used[i] != 0)
        soften(dimension, modes, i, spare[i] > 0 ? spare[i] / -cells.warming[i] : 0, &cells);
    double *const energy = data + pd_fluid_at(dimension, layout->degree, PD_ENERGY) * lanes;
    for (int mode = 0; mode < modes; ++mode)
      pd_gravity_add(pack, &cells.energy[mode], energy + mode * lanes);
  }
  for (int mode = 0; mode < modes; ++mode) {
    UNROLLED
    for (int c = 0; c < dimension; ++c)
      pd_gravity_add(pack, &cells.momentum[mode][c],
                     data + ((PD_MOMENTUM + c) * modes + mode) * lanes);
  }
}

/* The copy tells the compiler that writing to the state changes nothing of the pack. */
PD_PACK_CLONES static void kick_pack(const void *context, const pd_gravity_pack *pack, void *room) {
  (void)room;
  const pd_gravity_kick *const kick = context;
  const pd_gravity_pack own = *pack;
  if (kick->state->layout.dimension == 1)
    kick_cells(1, kick, &own);
  else if (kick->state->layout.dimension == 2)
    kick_cells(2, kick, &own);
  else
    kick_cells(3, kick, &own);
}

void pd_gravity_kick_grid(const pd_gravity_team *team, const pd_gravity_grid *grid,
                          const pd_gravity_kick *kick) {
  pd_gravity_visit_packs(team, grid, &kick->state->layout, kick_pack, kick);
}
