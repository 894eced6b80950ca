#include "expression/level.h"

#include "base/heap.h"
#include "expression/functions.h"

#include <stdlib.h>

static void find_inputs(level *own, const parts *cut) {
  bool *used = allocate((size_t)cut->count, sizeof *used);
  for (token word = token_first(own->text); word.kind; word = token_next(word))
    if (part_index(word) >= 0)
      used[part_index(word)] = true;
  own->inputs = allocate((size_t)cut->count, sizeof *own->inputs);
  for (int i = 0; i < cut->count; i++)
    if (used[i])
      own->inputs[own->input_count++] = i;
  free(used);
}

level level_of(const parts *cut, unsigned needs) {
  level own = {needs, copy_of(""), .outputs = allocate((size_t)cut->count, sizeof(int))};
  for (int i = 0; i < cut->count; i++) {
    if (!cut->list[i].text || cut->list[i].needs != needs)
      continue;
    char *longer = formatted("%s%s(%s)", own.text, own.output_count ? "," : "", cut->list[i].text);
    free(own.text);
    own.text = longer;
    own.outputs[own.output_count++] = i;
  }
  find_inputs(&own, cut);
  return own;
}

void level_free(level *own) {
  free(own->text);
  free(own->inputs);
  free(own->outputs);
}

muParserHandle_t level_create_parser(const level *own, double *registers) {
  muParserHandle_t parser = functions_create_parser();
  functions_add_internal(parser);
  for (int i = 0; i < own->input_count; i++) {
    char name[PART_NAME_SIZE];
    part_name(own->inputs[i], name);
    mupDefineVar(parser, name, &registers[own->inputs[i]]);
  }
  mupSetExpr(parser, own->text);
  (void)mupEval(parser);
  return parser;
}

typedef struct row_input {
  const double *from;
  double *to;
} row_input;

/* Loads the inputs that stay the same along a row, and lists the others. */
static int start_row(const level *own, double *registers, const grid_view *views, size_t i,
                     size_t j, row_input *changing) {
  int count = 0;
  for (int n = 0; n < own->input_count; n++) {
    const grid_view *view = &views[own->inputs[n]];
    const row_input input = {view->values + i * view->strides[0] + j * view->strides[1],
                             &registers[own->inputs[n]]};
    *input.to = *input.from;
    if (view->strides[2])
      changing[count++] = input;
  }
  return count;
}

void level_evaluate(const level *own, muParserHandle_t parser, double *registers,
                    const grid_view *views, const size_t shape[3], double *values) {
  row_input changing[own->input_count + 1];
  const size_t size = shape[0] * shape[1] * shape[2];
  for (size_t row = 0; row < shape[0] * shape[1]; row++) {
    const int count = start_row(own, registers, views, row / shape[1], row % shape[1], changing);
    for (size_t k = 0; k < shape[2]; k++, values++) {
      for (int n = 0; n < count; n++)
        *changing[n].to = changing[n].from[k];
      if (own->output_count == 1) {
        *values = mupEval(parser);
        continue;
      }
      int result_count = 0;
      const double *results = mupEvalMulti(parser, &result_count);
      for (int n = 0; n < result_count; n++)
        values[(size_t)n * size] = results[n];
    }
  }
}
