#include "support/reference_bridge.h"

#include "state/cell.h"
#include "support/harness.h"

#include <math.h>
#include <stdlib.h>

static posdiv_status create_mesh(const ref_state *shape, const char *isa, posdiv_mesh **mesh) {
  double upper[3];
  for (int d = 0; d < 3; ++d)
    upper[d] = shape->cells[d] * shape->spacing[d];
  const char *const chosen = getenv("POSDIV_ISA");
  char *const usual = strdup(chosen == NULL ? "" : chosen);
  if (usual == NULL)
    abort();
  ck_assert_int_eq(setenv("POSDIV_ISA", isa == NULL ? usual : isa, 1), 0);
  const posdiv_status status =
      posdiv_mesh_create(shape->dimension, shape->cells, (const double[]){0, 0, 0}, upper, mesh);
  ck_assert_int_eq(setenv("POSDIV_ISA", usual, 1), 0);
  free(usual);
  return status;
}

bool bridge_create(const ref_state *shape, posdiv_cad cad, const char *isa, bridge *library) {
  *library = (bridge){0};
  const posdiv_status status = create_mesh(shape, isa, &library->mesh);
  if (status == POSDIV_ERROR_UNSUPPORTED && isa != NULL)
    return false;
  ASSERT_OK(status);
  ASSERT_OK(posdiv_mesh_set_threads(library->mesh, 1));
  ASSERT_OK(posdiv_state_create(library->mesh, shape->degree, &library->state));
  ASSERT_OK(posdiv_state_set_ideal_gas(library->state, shape->gamma));
  ASSERT_OK(posdiv_operator_create(library->mesh, shape->degree, &library->cdg));
  ASSERT_OK(posdiv_operator_set_cad(library->cdg, cad));
  ASSERT_OK(posdiv_limiter_create_positivity(library->cdg, &library->positivity));
  ASSERT_OK(posdiv_limiter_create_cos(library->cdg, &library->cos));
  return true;
}

void bridge_destroy(bridge *library) {
  posdiv_limiter_destroy(&library->cos);
  posdiv_limiter_destroy(&library->positivity);
  posdiv_operator_destroy(&library->cdg);
  posdiv_state_destroy(&library->state);
  posdiv_mesh_destroy(&library->mesh);
}

static const ref_cell *cell_at(const ref_state *state, int grid, const int *slot) {
  return &state->cell[grid][ref_neighbour(state, 0,
                                          (const int[]){slot[0] - 1, slot[1] - 1, slot[2] - 1})];
}

static void store_cell(const ref_state *source, const posdiv_state *state, int grid,
                       const int *slot) {
  const ref_cell *const cell = cell_at(source, grid, slot);
  const ref_faces faces = ref_faces_of(source, cell);
  for (int c = 0; c < state->layout.size; ++c) {
    const pd_coefficient *const what = &state->layout.coefficient[c];
    const int m =
        ref_find_mode(source, (const int[]){what->degree[0], what->degree[1], what->degree[2]});
    *pd_state_at(state, (pd_grid)grid, slot, c) =
        what->role == PD_FACE_MOMENT         ? faces.moment[what->variable - REF_B][0][m]
        : what->role == PD_AUXILIARY_AVERAGE ? cell->auxiliary[what->variable - REF_B]
                                             : cell->c[what->variable][m];
  }
}

void bridge_store(const ref_state *source, const bridge *library) {
  posdiv_state *const state = library->state;
  for (int grid = 0; grid < 2; ++grid) {
    const pd_box box = pd_face_box(&state->layout, (pd_grid)grid);
    PD_FOR_BOX (box, slot)
      store_cell(source, state, grid, slot);
  }
  state->record = (pd_record){.min_density = INFINITY, .min_pressure = INFINITY, .boldness = 1};
  state->filled = true;
  ASSERT_OK(pd_state_take_stock(state));
}

typedef struct {
  double error[REF_VARIABLES];
  double size[REF_VARIABLES];
} comparison;

static void compare(int v, double expected, double found, comparison *so_far) {
  const double error = fabs(found - expected);
  so_far->error[v] = fmax(so_far->error[v], isnan(error) ? INFINITY : error);
  so_far->size[v] = fmax(so_far->size[v], fabs(expected));
}

static void compare_cell(const ref_state *expected, const posdiv_state *state, int grid,
                         const int *slot, comparison *so_far) {
  const ref_cell *const cell = cell_at(expected, grid, slot);
  const ref_vector average = ref_average(expected, cell);
  pd_cell found;
  double found_average[REF_VARIABLES];
  pd_cell_load(state, (pd_grid)grid, slot, &found);
  pd_cell_average(state, (pd_grid)grid, slot, found_average);
  for (int v = 0; v < REF_VARIABLES; ++v) {
    compare(v, average.u[v], found_average[v], so_far);
    for (int m = 0; m < expected->modes; ++m) {
      const int *const n = expected->mode[m];
      const int place = pd_mode_index(expected->dimension, expected->degree + 1, n[0], n[1], n[2]);
      compare(v, cell->c[v][m], found.modes[v][place], so_far);
    }
  }
}

double bridge_difference(const ref_state *expected, const bridge *library) {
  comparison all = {{0}, {0}};
  for (int grid = 0; grid < 2; ++grid) {
    const pd_box box = pd_cell_box(&library->state->layout, (pd_grid)grid);
    PD_FOR_BOX (box, slot)
      compare_cell(expected, library->state, grid, slot, &all);
  }
  double largest = 0;
  for (int v = 0; v < REF_VARIABLES; ++v)
    largest = fmax(largest, all.error[v] == INFINITY ? INFINITY : all.error[v] / all.size[v]);
  return largest;
}

bool bridge_is_admissible(const bridge *library) {
  bool admissible = true;
  for (int grid = 0; grid < 2; ++grid) {
    const pd_box box = pd_cell_box(&library->state->layout, (pd_grid)grid);
    PD_FOR_BOX (box, slot) {
      ref_vector average;
      pd_cell_average(library->state, (pd_grid)grid, slot, average.u);
      admissible = admissible && ref_is_admissible(&average);
    }
  }
  return admissible;
}
