/* Writing a checkpoint; doc/file-formats.md describes it. */
#include <posdiv/io.h>

#include "core/error.h"
#include "core/hash.h"
#include "io/faces.h"
#include "io/outside_tables.h"
#include "io/slabs.h"
#include "io/tables.h"
#include "mesh/timers.h"

#include <string.h>

typedef struct {
  const posdiv_state *state;
  const char *note;
  int count;
  pd_table table[PD_MAX_ARRAYS];
  uint64_t checksum[PD_MAX_ARRAYS];
  pd_outside_tables outside;
} checkpoint;

static void describe_modes(pd_h5 *file, const pd_layout *layout, const pd_table *table) {
  int degrees[PD_MAX_MODES][3];
  for (int m = 0; m < table->modes; ++m)
    for (int d = 0; d < 3; ++d)
      degrees[m][d] = layout->coefficient[table->first + m].degree[d];
  pd_h5_attribute(file, table->array.name, "degrees", PD_H5_INT, PD_H5_TABLE(table->modes, 3),
                  degrees);
}

static void describe(pd_h5 *file, void *context) {
  checkpoint *const job = context;
  const pd_header header = pd_header_of(job->state);
  pd_header_write(file, &header);
  pd_faces_write(file, job->state->mesh);
  pd_outside_tables_describe(file, job->state, &job->outside);
  pd_h5_make_text(file, "note", job->note);
  file->digest = pd_hash_bytes(0, job->note, strlen(job->note));
  pd_h5_vouch(file, "note");
  for (int i = 0; i < job->count; ++i) {
    describe_modes(file, &job->state->layout, &job->table[i]);
    pd_h5_attribute(file, job->table[i].array.name, "checksum", PD_H5_UINT64, PD_H5_SCALAR,
                    &job->checksum[i]);
  }
}

typedef struct {
  pd_sink *sink;
  int array;
  double *values;
} destination;

static void write_slab(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                       void *context) {
  const destination *const to = context;
  pd_table_gather(state, table, slab, to->values);
  pd_slab_write(to->sink, to->array, state->mesh, slab, to->values);
}

static posdiv_status fill(pd_sink *sink, pd_pass pass, double *values, void *context) {
  const checkpoint *const job = context;
  const pd_layout *const layout = &job->state->layout;
  for (int i = 0; i < job->count; ++i) {
    const pd_table *const table = &job->table[i];
    const int before = (int)table->grid * layout->size + table->first;
    const pd_box box = pd_pass_box_in_turn(pass, before, before + table->modes, 2 * layout->size,
                                           layout->dimension, table->owned);
    pd_table_visit(job->state, table, &box, write_slab, &(destination){sink, i, values});
  }
  if (pass.index == 0)
    pd_outside_tables_write(sink, job->count, job->state, &job->outside, values);
  return POSDIV_OK;
}

posdiv_status posdiv_checkpoint_write(const posdiv_state *state, const char *path,
                                      const char *note) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(path);
  PD_TRY(pd_mesh_refuse_patches(state->mesh, __func__));
  const double start = pd_clock();
  checkpoint job = {.state = state, .note = note == NULL ? "" : note};
  job.count = pd_list_tables(state, job.table);
  pd_outside_tables_list(state, &job.outside);
  const char *const groups[] = {"primal", "dual", job.outside.count > 0 ? "outside" : NULL, NULL};
  pd_file_plan plan = {.array_count = job.count,
                       .groups = groups,
                       .sealed = true,
                       .describe = describe,
                       .fill = fill,
                       .context = &job};
  for (int i = 0; i < job.count; ++i) {
    plan.array[i] = job.table[i].array;
    job.checksum[i] = pd_table_checksum(state, &job.table[i]);
  }
  for (int i = 0; i < job.outside.count; ++i)
    plan.array[plan.array_count++] = job.outside.array[i];
  const posdiv_status status = pd_write_file(&state->mesh->comm, path, &plan);
  pd_charge(state->mesh, POSDIV_TIMER_FILES, start);
  return status;
}
