/* A problem, checked and ready to run. */
#ifndef RUN_PROBLEM_H
#define RUN_PROBLEM_H

#include "input/cooling.h"
#include "input/diffusion.h"
#include "input/driving.h"
#include "input/fields.h"
#include "input/rotation.h"
#include "input/values.h"

#include <posdiv/posdiv.h>

enum { MAX_SNAPSHOTS = 100000, MAX_CHECKPOINTS = 1000 };

typedef enum preset { PRESET_DEFAULT, PRESET_PAPER, PRESET_GUARANTEED } preset;

/* A scheme option with this value is left to the library. */
enum { LIBRARY_DEFAULT = -1 };

typedef struct mesh_options {
  int dimension;
  int cells[3];
  double lower[3];
  double upper[3];
  int boundaries[SIDES];
  int coordinates;
  double *faces[3]; /* NULL for equal cells */
} mesh_options;

typedef struct scheme_options {
  int preset;
  int degree;
  int integrator;
  int alternating;
  int cad;
  int cos_variant;
  double cfl;
  double theta;
  double cos_strength;
  bool cos;
  bool positivity;
  bool energy_repayment;
} scheme_options;

/* An interval of 0 means that none was given. */
typedef struct output_options {
  const char *dir; /* NULL if none was given */
  double every;
  double checkpoint_every;
  double history_every;
  int keep_checkpoints; /* 0 if not given */
  int subcells;
  int picture_subcells; /* 0 if not given */
  bool current_density;
  bool vorticity;
  bool frames;
  bool checkpoint;
  bool picture;
  bool overwrite;
} output_options;

typedef struct problem {
  const document *doc;
  mesh_options mesh;
  double gamma;
  double sound_speed; /* of an isothermal gas, or 0 */
  scheme_options scheme;
  double start; /* negative if none was given */
  double end;
  double max_steps;  /* infinite if none was given */
  double wall_limit; /* in seconds; likewise */
  problem_fields fields;
  double cache_mb;  /* negative if none was given */
  double four_pi_g; /* 0 without self-gravity */
  /* 0 if none was given */
  double equilibrium_tolerance;
  cooling_options cooling;
  double diffusivities[DIFFUSIVITIES];
  driving_options driving;
  rotation_options rotation;
  output_options output;
} problem;

extern const choice preset_names[];
extern const choice integrator_names[];
extern const choice boundary_names[];
extern const choice coordinate_names[];
extern const char *const map_keys[];

/* The problem borrows from the document, and must be freed even after a failure. */
bool problem_read(const document *doc, bool needs_initial, problem *task);
void problem_free(problem *task);

bool problem_uses_constant(const document *doc, const setting *constant);
double mesh_spacing(const mesh_options *mesh, int direction);
bool mesh_is_mapped(const mesh_options *mesh);

/* Between a coordinate and a place, in cells from the lower end; linear within a stretched cell. */
double mesh_coordinate(const mesh_options *mesh, int direction, double place);
double mesh_place(const mesh_options *mesh, int direction, double x);

/* Its parts. */
bool problem_read_mesh(const document *doc, const constants *known, mesh_options *mesh);
bool problem_read_geometry(const document *doc, const constants *known, mesh_options *mesh);
bool problem_read_scheme(const document *doc, const constants *known, scheme_options *scheme);
bool problem_read_output(const document *doc, const constants *known, double end,
                         output_options *output);

#endif
