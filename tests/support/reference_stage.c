/* One Euler stage of the reference, and the theorem's step. */
#include "support/reference_nodes.h"

#include <math.h>
#include <stdlib.h>

/* The point values of all the cells of one mesh. */
typedef struct {
  const ref_stage *stage;
  const ref_state *state;
  ref_nodes nodes;
  int target_mesh;
  ref_point *points;
  int limited_cells;
} sources;

static bool has_three_nodes(const sources *all) {
  return all->stage->cad == POSDIV_CAD_RADAU && all->state->degree == 2;
}

/* The three Radau nodes of degree 2 see the field's P_3 as -P_1 / 4, which has the same value at
 * the centre and the same mean over each half. */
static ref_cell as_nodes_see(const sources *all, ref_cell cell) {
  const ref_state *const state = all->state;
  if (!has_three_nodes(all))
    return cell;
  for (int d = 0; d < state->dimension; ++d) {
    double *const cubic = &cell.c[REF_B + d][ref_mode_with(state, 0, d, 3)];
    cell.c[REF_B + d][ref_mode_with(state, 0, d, 1)] -= *cubic / 4;
    *cubic = 0;
  }
  return cell;
}

/* Fills points[quadrant * nodes + node], by the quadrant of the target that they serve. */
static bool find_point_values(const sources *all, const ref_cell *source, ref_point *points) {
  const ref_state *const state = all->state;
  const ref_cell cell = as_nodes_see(all, *source);
  const int count = all->nodes.count << state->dimension;
  for (int q = 0; q < count; ++q) {
    const ref_node *const node = &all->nodes.node[q % all->nodes.count];
    double x[3] = {0, 0, 0};
    for (int d = 0; d < state->dimension; ++d)
      x[d] = ref_side(q / all->nodes.count, d) * (node->along[d].x - 1);
    const ref_vector value = ref_value(state, &cell, x);
    points[q] = (ref_point){value, value, node->cad_weight / (1 << state->dimension), 0};
  }
  if (!all->stage->limiting)
    return false;
  const ref_vector mean = ref_average(state, &cell);
  return all->stage->cad == POSDIV_CAD_RADAU
             ? ref_limit_radau(state->dimension, &mean, count, points)
             : ref_limit_as_paper(state->dimension, &mean, count, points);
}

static sources sources_create(const ref_stage *stage, const ref_state *state, int target_mesh) {
  sources all = {stage, state, ref_nodes_create(stage->cad, state), target_mesh, NULL, 0};
  const int per_cell = all.nodes.count << state->dimension;
  all.points = calloc((size_t)state->count * (size_t)per_cell, sizeof(ref_point));
  if (all.points == NULL)
    abort();
  for (int i = 0; i < state->count; ++i)
    all.limited_cells +=
        find_point_values(&all, &state->cell[1 - target_mesh][i], all.points + i * per_cell);
  return all;
}

static void sources_destroy(sources *all) {
  free(all->points);
  free(all->nodes.node);
}

static int quadrant_source(const sources *all, int target, int quadrant) {
  int shift[3] = {0, 0, 0};
  for (int d = 0; d < all->state->dimension; ++d)
    shift[d] = (ref_side(quadrant, d) > 0) - all->target_mesh;
  return ref_neighbour(all->state, target, shift);
}

static const ref_point *quadrant_points(const sources *all, int target, int quadrant) {
  const int source = quadrant_source(all, target, quadrant);
  return all->points + ((source << all->state->dimension) + quadrant) * all->nodes.count;
}

/* A node's weights in one Legendre coefficient of the target. */
typedef struct {
  double of_value;
  double of_flux[3];
} weak_form;

/* For a mode of the cell or, if `normal` is not -1, of the face normal to it. */
static weak_form weights_of(const sources *all, int quadrant, const ref_node *node, int mode,
                            int normal) {
  const ref_state *const state = all->state;
  weak_form form = {1, {0, 0, 0}};
  for (int d = 0; d < state->dimension; ++d) {
    if (d == normal)
      continue;
    const int n = state->mode[mode][d];
    const int side = ref_side(quadrant, d);
    const double norm = (2 * n + 1) * (n % 2 ? side : 1);
    const double value = norm / 2 * node->along[d].value[n];
    for (int o = 0; o < d; ++o)
      form.of_flux[o] *= value;
    form.of_flux[d] = form.of_value * norm * side * node->along[d].flux[n] / state->spacing[d];
    form.of_value *= value;
  }
  return form;
}

static double transport(const sources *all, const weak_form *form, const ref_vector *flux, int v) {
  return all->stage->length * (form->of_flux[0] * flux[0].u[v] + form->of_flux[1] * flux[1].u[v] +
                               form->of_flux[2] * flux[2].u[v]);
}

/* The averages take their dissipation from the decomposition of the limited values. */
static void add_to_cell(const sources *all, int quadrant, const ref_node *node,
                        const ref_point *point, const ref_vector *flux, ref_cell *cell) {
  const ref_state *const state = all->state;
  const double theta = all->stage->theta;
  const ref_vector *const dissipated =
      all->stage->cad == POSDIV_CAD_RADAU ? &point->limited : &point->plain;
  for (int m = 0; m < state->modes; ++m) {
    if (ref_mode_degree(state, m) > state->degree)
      continue;
    const weak_form form = weights_of(all, quadrant, node, m, -1);
    for (int v = 0; v < REF_VARIABLES; ++v) {
      const bool constrained = ref_is_constrained(state, v);
      const double moved = transport(all, &form, flux, v);
      if (m > 0 || constrained)
        cell->c[v][m] += theta * form.of_value * dissipated->u[v] + moved;
      if (m == 0)
        *(constrained ? &cell->auxiliary[v - REF_B] : &cell->c[v][0]) +=
            theta * point->cad_weight * point->limited.u[v] + moved;
    }
  }
}

static void add_to_face(const sources *all, int quadrant, const ref_node *node,
                        const ref_point *point, const ref_vector *flux, int d, double *moments) {
  const ref_state *const state = all->state;
  for (int m = 0; m < state->modes; ++m) {
    if (state->mode[m][d] > 0 || ref_mode_degree(state, m) > state->degree)
      continue;
    const weak_form form = weights_of(all, quadrant, node, m, d);
    moments[m] += all->stage->theta * form.of_value * point->plain.u[REF_B + d] +
                  transport(all, &form, flux, REF_B + d);
  }
}

static void add_point(const sources *all, int quadrant, const ref_node *node,
                      const ref_point *point, ref_cell *cell, ref_faces *faces) {
  ref_vector flux[3];
  for (int d = 0; d < 3; ++d)
    flux[d] = ref_flux(all->state->gamma, &point->limited, d);
  add_to_cell(all, quadrant, node, point, flux, cell);
  for (int d = 0; d < all->state->dimension; ++d)
    if (node->along[d].x == 1)
      add_to_face(all, quadrant, node, point, flux, d, faces->moment[d][ref_side(quadrant, d) > 0]);
}

/* The induction flux -u_c B_d, at the source's mean velocity, of the P_3 + P_1 / 4 that three nodes
 * miss. Over half a target, that integrates to 1/4 against P_2' and to 0 against the lower modes.
 */
static void add_missed_cubics(const sources *all, int target, int quadrant, ref_cell *cell,
                              ref_faces *faces) {
  const ref_state *const state = all->state;
  const ref_cell *const source =
      &state->cell[1 - all->target_mesh][quadrant_source(all, target, quadrant)];
  for (int d = 0; d < state->dimension; ++d)
    for (int c = 0; c < 3; ++c) {
      const int quadratic = ref_mode_with(state, 0, d, 2);
      const double flux = -source->c[REF_M + c][0] / source->c[REF_RHO][0] *
                          source->c[REF_B + d][ref_mode_with(state, 0, d, 3)];
      const double change =
          all->stage->length / state->spacing[d] * 5 / 4 * flux / (1 << (state->dimension - 1));
      if (c >= state->dimension)
        cell->c[REF_B + c][quadratic] += change;
      else if (c != d)
        faces->moment[c][ref_side(quadrant, c) > 0][quadratic] += 2 * change;
    }
}

/* Takes the limiter's energy back, up to half of the heat beyond 1 % of the magnetic energy. */
static void repay(const ref_state *state, double debt, ref_cell *cell) {
  const ref_vector mean = ref_average(state, cell);
  const double spare =
      ref_internal_energy(&mean) - 0.01 * ref_dot(mean.u + REF_B, mean.u + REF_B) / 2;
  cell->c[REF_E][0] -= fmin(debt, fmax(spare / 2, 0));
}

static ref_cell updated_cell(const sources *all, int target) {
  const ref_state *const state = all->state;
  ref_cell cell = state->cell[all->target_mesh][target];
  for (int v = 0; v < REF_VARIABLES; ++v)
    for (int m = 0; m < state->modes; ++m)
      cell.c[v][m] *= 1 - all->stage->theta;
  for (int d = 0; d < state->dimension; ++d)
    cell.auxiliary[d] *= 1 - all->stage->theta;
  ref_faces faces = ref_faces_of(state, &cell);
  double debt = 0;
  for (int quadrant = 0; quadrant < 1 << state->dimension; ++quadrant) {
    const ref_point *const points = quadrant_points(all, target, quadrant);
    for (int s = 0; s < all->nodes.count; ++s) {
      add_point(all, quadrant, &all->nodes.node[s], &points[s], &cell, &faces);
      debt += all->stage->theta * points[s].cad_weight * points[s].added_energy;
    }
    if (has_three_nodes(all))
      add_missed_cubics(all, target, quadrant, &cell, &faces);
  }
  ref_reconstruct(state, &faces, &cell);
  if (all->stage->repaying)
    repay(state, debt, &cell);
  return cell;
}

int ref_euler_stage(const ref_stage *stage, const ref_state *input, ref_state *output) {
  int limited_cells = 0;
  for (int mesh = 0; mesh < 2; ++mesh) {
    sources all = sources_create(stage, input, mesh);
    for (int i = 0; i < input->count; ++i)
      output->cell[mesh][i] = updated_cell(&all, i);
    limited_cells += all.limited_cells;
    sources_destroy(&all);
  }
  return limited_cells;
}

/* The largest alpha between opposite points of a target's two faces normal to d. */
static double largest_speed(const sources *all, int target, int d) {
  double speed = 0;
  for (int quadrant = 0; quadrant < 1 << all->state->dimension; ++quadrant) {
    const ref_point *const near = quadrant_points(all, target, quadrant);
    const ref_point *const far = quadrant_points(all, target, quadrant ^ 1 << d);
    for (int s = 0; s < all->nodes.count; ++s)
      if (all->nodes.node[s].along[d].x == 1 && all->nodes.node[s].cad_weight > 0)
        speed =
            fmax(speed, ref_theorem_speed(all->state->gamma, &near[s].limited, &far[s].limited, d));
  }
  return speed;
}

/* The paper's decompositions give each direction nodes of its own. The Radau node at the source's
 * centre serves them all, so there the rates add up. */
double ref_theorem_step(const ref_stage *stage, const ref_state *state) {
  double rate[3] = {0, 0, 0};
  for (int mesh = 0; mesh < 2; ++mesh) {
    sources all = sources_create(stage, state, mesh);
    for (int i = 0; i < state->count; ++i)
      for (int d = 0; d < state->dimension; ++d)
        rate[d] =
            fmax(rate[d], largest_speed(&all, i, d) / state->spacing[d] / all.nodes.face_weight[d]);
    sources_destroy(&all);
  }
  return stage->theta / 2 /
         (stage->cad == POSDIV_CAD_RADAU ? rate[0] + rate[1] + rate[2]
                                         : fmax(rate[0], fmax(rate[1], rate[2])));
}
