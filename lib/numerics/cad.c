#include "numerics/cad.h"

#include "core/error.h"
#include "core/memory.h"
#include "numerics/cad_orbits.h"
#include "numerics/quadrature.h"

#include <math.h>
#include <stdbool.h>

static const double round_off = 1e-14;

struct pd_cad_family {
  posdiv_cad kind;
  int dimension;
  int degree;
  pd_cad_orbits lobatto; /* the inner Gauss-Lobatto nodes, which are the optimal ones in 1D */
  pd_cad_orbits gauss;   /* degree + 1 points */
};

/* Adds to the weight of an orbit at the same place, if there is one. */
static void add_orbit(pd_cad_orbits *orbits, pd_cad_orbit orbit) {
  for (int s = 0; s < orbits->count; ++s) {
    const double *const square = orbits->orbit[s].square;
    if (square[0] == orbit.square[0] && square[1] == orbit.square[1] &&
        square[2] == orbit.square[2]) {
      orbits->orbit[s].weight += orbit.weight;
      return;
    }
  }
  if (orbit.weight != 0)
    orbits->orbit[orbits->count++] = orbit;
}

posdiv_status pd_cad_family_create(posdiv_cad kind, int dimension, int degree,
                                   pd_cad_family **family) {
  PD_REQUIRE(kind == POSDIV_CAD_OPTIMAL || kind == POSDIV_CAD_ZHANG_SHU,
             "decomposition %d is neither the optimal nor the Zhang-Shu one", (int)kind);
  if (dimension < 1 || dimension > 3 || degree < 1 || degree > (dimension == 3 ? 4 : 7))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "no decomposition of degree %d in %d dimensions",
                   degree, dimension);
  pd_cad_family made = {.kind = kind, .dimension = dimension, .degree = degree};
  PD_TRY(pd_cad_optimal(1, degree, (const double[]){1, 0, 0}, &made.lobatto));
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_gauss(degree + 1, nodes, weights);
  for (int i = 0; i <= degree; ++i)
    add_orbit(&made.gauss, (pd_cad_orbit){{nodes[i] * nodes[i], 0, 0}, weights[i]});
  *family = pd_allocate(1, sizeof made, "the cell average decomposition");
  if (*family == NULL)
    return POSDIV_ERROR_MEMORY;
  **family = made;
  return POSDIV_OK;
}

void pd_cad_family_destroy(pd_cad_family *family) {
  pd_free(family);
}

/* For each direction, its share of the rule that is Gauss-Lobatto along it and Gauss across. */
static void zhang_shu(const pd_cad_family *family, const double *share, pd_cad_orbits *orbits) {
  orbits->omega = family->lobatto.omega;
  orbits->count = 0;
  int products = family->lobatto.count;
  for (int d = 1; d < family->dimension; ++d)
    products *= family->gauss.count;
  for (int along = 0; along < family->dimension; ++along)
    for (int product = 0; product < products; ++product) {
      pd_cad_orbit orbit = {{0, 0, 0}, 1};
      for (int d = 0, rest = product; d < family->dimension; ++d) {
        const pd_cad_orbits *const rule = d == along ? &family->lobatto : &family->gauss;
        orbit.square[d] = rule->orbit[rest % rule->count].square[0];
        orbit.weight *= rule->orbit[rest % rule->count].weight;
        rest /= rule->count;
      }
      orbit.weight *= share[along];
      add_orbit(orbits, orbit);
    }
}

/* Makes squares that differ by round-off equal, so that nodes which coincide are merged. */
static void snap_squares(pd_cad_orbits *orbits) {
  for (int i = 0; i < 3 * orbits->count; ++i) {
    double *const square = &orbits->orbit[i / 3].square[i % 3];
    if (fabs(*square) < round_off)
      *square = 0;
    for (int j = 0; j < i; ++j)
      if (fabs(*square - orbits->orbit[j / 3].square[j % 3]) < round_off)
        *square = orbits->orbit[j / 3].square[j % 3];
  }
}

/* Lists the orders of the axes in which the shares descend: several, if shares are equal. */
static int descending_orders(int dimension, const double *share, const int **found) {
  static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  int count = 0;
  for (int i = 0; i < (dimension == 3 ? 6 : dimension); ++i)
    if (share[orders[i][0]] >= share[orders[i][1]] && share[orders[i][1]] >= share[orders[i][2]])
      found[count++] = orders[i];
  return count;
}

/* The mean over those orders, so that no axis is preferred to one of equal share. */
static posdiv_status optimal(const pd_cad_family *family, const double *share,
                             pd_cad_orbits *orbits) {
  const int *orders[6] = {(const int[]){0, 1, 2}};
  const int count = descending_orders(family->dimension, share, orders);
  const double sorted[3] = {share[orders[0][0]], share[orders[0][1]], share[orders[0][2]]};
  pd_cad_orbits found;
  PD_TRY(pd_cad_optimal(family->dimension, family->degree, sorted, &found));
  snap_squares(&found);
  orbits->omega = found.omega;
  orbits->count = 0;
  for (int s = 0; s < found.count; ++s)
    for (int i = 0; i < count; ++i) {
      pd_cad_orbit orbit = {{0, 0, 0}, found.orbit[s].weight / count};
      for (int d = 0; d < 3; ++d)
        orbit.square[orders[i][d]] = found.orbit[s].square[d];
      add_orbit(orbits, orbit);
    }
  return POSDIV_OK;
}

static bool is_convex(const pd_cad_orbits *orbits) {
  bool convex = orbits->omega > 0;
  for (int s = 0; s < orbits->count; ++s) {
    convex = convex && orbits->orbit[s].weight > 0;
    for (int d = 0; d < 3; ++d)
      convex = convex && orbits->orbit[s].square[d] >= 0 && orbits->orbit[s].square[d] <= 1;
  }
  return convex;
}

static bool is_exact(const pd_cad_family *family, const double *share,
                     const pd_cad_orbits *orbits) {
  const int most = family->degree / 2;
  int power[3];
  for (power[0] = 0; power[0] <= most; ++power[0])
    for (power[1] = 0; power[1] <= (family->dimension > 1 ? most - power[0] : 0); ++power[1])
      for (power[2] = 0; power[2] <= (family->dimension > 2 ? most - power[0] - power[1] : 0);
           ++power[2]) {
        double error = pd_cad_inner_moment(orbits->omega, share, power);
        for (int s = 0; s < orbits->count; ++s)
          error -= pd_cad_orbit_moment(&orbits->orbit[s], power);
        if (!(fabs(error) < 5 * round_off))
          return false;
      }
  return true;
}

static void add_mirror_images(const pd_cad_orbit *orbit, pd_cad *cad) {
  const int first = cad->count;
  int images = 1;
  for (int d = 0; d < 3; ++d)
    cad->node[first][d] = sqrt(orbit->square[d]);
  for (int d = 0; d < 3; ++d) {
    if (orbit->square[d] == 0)
      continue;
    for (int s = first; s < first + images; ++s)
      for (int e = 0; e < 3; ++e)
        cad->node[s + images][e] = e == d ? -cad->node[s][e] : cad->node[s][e];
    images *= 2;
  }
  for (int image = 0; image < images; ++image)
    cad->weight[cad->count++] = orbit->weight / images;
}

posdiv_status pd_cad_build(const pd_cad_family *family, const double *share, pd_cad *cad) {
  double z[3] = {0, 0, 0};
  for (int d = 0; d < family->dimension; ++d)
    z[d] = share[d];
  PD_REQUIRE(z[0] >= 0 && z[1] >= 0 && z[2] >= 0 && fabs(z[0] + z[1] + z[2] - 1) < round_off,
             "the shares of the wave speeds, (%g, %g, %g), are negative or do not sum to 1", z[0],
             z[1], z[2]);
  pd_cad_orbits orbits;
  if (family->kind == POSDIV_CAD_ZHANG_SHU)
    zhang_shu(family, z, &orbits);
  else
    PD_TRY(optimal(family, z, &orbits));
  if (!is_convex(&orbits) || !is_exact(family, z, &orbits))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "the decomposition of degree %d for the shares (%.17g, %.17g, %.17g) is not "
                   "exact and convex",
                   family->degree, z[0], z[1], z[2]);
  cad->omega = orbits.omega;
  for (int d = 0; d < 3; ++d)
    cad->face_weight[d] = orbits.omega * z[d];
  cad->count = 0;
  for (int s = 0; s < orbits.count; ++s)
    add_mirror_images(&orbits.orbit[s], cad);
  return POSDIV_OK;
}
