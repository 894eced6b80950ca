/* A host with arrays and a time loop of its own, laid out as in a constrained-transport code. The
 * flow carries a loop of magnetic field once across a periodic box. Build it with
 *     cc host.c $(pkg-config --cflags --libs posdiv) */
#include <math.h>
#include <posdiv/posdiv.h>
#include <stdio.h>
#include <stdlib.h>

enum { NX = 48, NY = 32, GHOSTS = 2, ROW = NX + 2 * GHOSTS, ROWS = NY + 2 * GHOSTS };
static const double dx = 1.0 / NX;
static const double dy = 1.0 / NY;

/* Each cell keeps its primitives together. bx and by lie on the lower faces of the cells. */
typedef struct {
  double cell[ROWS][ROW][POSDIV_MHD_VARIABLES];
  double bx[ROWS][ROW];
  double by[ROWS][ROW];
} grid;

static void check(posdiv_status status) {
  if (status != POSDIV_OK) {
    (void)fprintf(stderr, "host: %s\n", posdiv_error_message());
    exit(EXIT_FAILURE);
  }
}

static double potential_at_corner(int i, int j) {
  const double pi = acos(-1);
  return 0.05 * pow(sin(pi * (i - GHOSTS) * dx) * sin(pi * (j - GHOSTS) * dy), 4);
}

/* Differences of a potential give face values that are solenoidal to round-off. */
static void fill(grid *host) {
  for (int j = 0; j < ROWS; ++j)
    for (int i = 0; i < ROW; ++i) {
      double *const cell = host->cell[j][i];
      cell[POSDIV_DENSITY] = cell[POSDIV_PRESSURE] = 1;
      cell[POSDIV_VELOCITY_X] = cell[POSDIV_VELOCITY_Y] = 1;
      host->bx[j][i] = (potential_at_corner(i, j + 1) - potential_at_corner(i, j)) / dy;
      host->by[j][i] = (potential_at_corner(i, j) - potential_at_corner(i + 1, j)) / dx;
    }
}

static void report(const grid *host) {
  double mass = 0;
  double divergence = 0;
  for (int j = GHOSTS; j < GHOSTS + NY; ++j)
    for (int i = GHOSTS; i < GHOSTS + NX; ++i) {
      const double flux =
          (host->bx[j][i + 1] - host->bx[j][i]) * dy + (host->by[j + 1][i] - host->by[j][i]) * dx;
      divergence = fmax(divergence, fabs(flux) / (dx * dy));
      mass += host->cell[j][i][POSDIV_DENSITY] * dx * dy;
    }
  printf("mass = %.9f\ndivergence = %g\n", mass, divergence);
}

/* The stepper keeps the operator and the limiters alive, so only its own handle is needed. */
static posdiv_stepper *create_stepper(posdiv_mesh *mesh, int degree) {
  posdiv_operator *cdg = NULL;
  posdiv_limiter *limiters[2] = {NULL, NULL};
  posdiv_stepper *stepper = NULL;
  check(posdiv_operator_create(mesh, degree, &cdg));
  check(posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, &stepper));
  check(posdiv_limiter_create_cos(cdg, &limiters[0]));
  check(posdiv_limiter_create_positivity(cdg, &limiters[1]));
  for (int i = 0; i < 2; ++i) {
    check(posdiv_stepper_add_limiter(stepper, limiters[i]));
    posdiv_limiter_destroy(&limiters[i]);
  }
  posdiv_operator_destroy(&cdg);
  return stepper;
}

int main(void) {
  static grid host;
  fill(&host);

  /* Describe the arrays: where the interior starts, and how far apart neighbours are. */
  double *cells[POSDIV_MHD_VARIABLES];
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    cells[v] = &host.cell[GHOSTS][GHOSTS][v];
  double *const faces[2] = {&host.bx[GHOSTS][GHOSTS], &host.by[GHOSTS][GHOSTS]};
  const ptrdiff_t cell_strides[2] = {POSDIV_MHD_VARIABLES, POSDIV_MHD_VARIABLES * ROW};
  const ptrdiff_t face_strides[2 * 3] = {1, ROW, 0, 1, ROW, 0};

  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  check(posdiv_mesh_create(2, (int[]){NX, NY}, (double[]){0, 0}, (double[]){1, 1}, &mesh));
  check(posdiv_state_create(mesh, 2, &state));
  check(posdiv_state_import(state, POSDIV_PRIMITIVE, (const double *const *)cells, cell_strides,
                            (const double *const *)faces, face_strides));
  posdiv_stepper *stepper = create_stepper(mesh, 2);

  /* Import once and export at will: importing again would discard the higher modes. */
  const double end = 1;
  double time = 0;
  int steps = 0;
  while (end - time > 1e-12) {
    double length = 0;
    check(posdiv_stepper_stable_step(stepper, state, &length));
    check(posdiv_stepper_step(stepper, state, fmin(length, end - time)));
    check(posdiv_state_get_time(state, &time));
    check(posdiv_state_export(state, POSDIV_PRIMITIVE, cells, cell_strides, faces, face_strides));
    ++steps;
  }
  printf("steps = %d\ntime = %g\n", steps, time);
  report(&host);

  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return EXIT_SUCCESS;
}
