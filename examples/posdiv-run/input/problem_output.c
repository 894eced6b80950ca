/* The [output] section. */
#include "input/problem.h"

#include "base/failure.h"

static const setting *key(const document *doc, const char *name) {
  return document_find(doc, "output", name);
}

static bool read_interval(const setting *given, const constants *known, double *interval) {
  return value_positive(value_unless_off(given), known, interval);
}

static bool read_count(const setting *given, const constants *known, int most, int *count) {
  double value = *count;
  const bool ok = value_whole(given, known, 1, most, &value);
  *count = ok ? (int)value : 0;
  return ok;
}

static bool read_snapshots(const document *doc, const constants *known, double end,
                           output_options *output) {
  return read_interval(key(doc, "every"), known, &output->every) &&
         (output->every == 0 || end / output->every < MAX_SNAPSHOTS ||
          FAIL_AT(key(doc, "every"), "this asks for more snapshots than the limit of %d",
                  MAX_SNAPSHOTS)) &&
         read_count(key(doc, "subcells"), known, POSDIV_MAX_SUBCELLS, &output->subcells) &&
         value_switch(key(doc, "current_density"), &output->current_density) &&
         value_switch(key(doc, "vorticity"), &output->vorticity);
}

static bool read_pictures(const document *doc, const constants *known, output_options *output) {
  return value_switch(key(doc, "picture"), &output->picture) &&
         read_count(key(doc, "picture_subcells"), known, POSDIV_MAX_SUBCELLS,
                    &output->picture_subcells) &&
         value_switch(key(doc, "frames"), &output->frames) &&
         (!output->frames || output->every > 0 ||
          FAIL_AT(key(doc, "frames"),
                  "there is a frame for each snapshot, so set output.every too"));
}

static bool read_checkpoints(const document *doc, const constants *known, output_options *output) {
  return read_interval(key(doc, "checkpoint_every"), known, &output->checkpoint_every) &&
         read_count(key(doc, "keep_checkpoints"), known, MAX_CHECKPOINTS,
                    &output->keep_checkpoints) &&
         value_switch(key(doc, "checkpoint"), &output->checkpoint);
}

bool problem_read_output(const document *doc, const constants *known, double end,
                         output_options *output) {
  const setting *dir = key(doc, "dir");
  *output = (output_options){
      .dir = dir ? dir->value : NULL, .subcells = 1, .checkpoint = true, .picture = true};
  return read_snapshots(doc, known, end, output) && read_pictures(doc, known, output) &&
         read_checkpoints(doc, known, output) &&
         read_interval(key(doc, "history_every"), known, &output->history_every) &&
         value_switch(key(doc, "overwrite"), &output->overwrite);
}
