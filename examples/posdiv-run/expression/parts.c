#include "expression/parts.h"

#include "base/heap.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In additions. */
enum { CALL_COST = 8 };

/* How tightly operators bind, as in muparser. Parentheses, functions, commas and '?' only wait. */
enum { WAITS, CHOICE, EITHER, BOTH, COMPARISON, SUM, PRODUCT, NEGATION, POWER };

typedef struct operand {
  char *text;
  unsigned needs;
  int cost;
} operand;

typedef struct pending {
  token word;
  int binding;
  int first_operand;
} pending;

/* The two stacks of the shunting-yard algorithm. */
typedef struct cutter {
  const constants *known;
  parts cut;
  operand *operands;
  int operand_count;
  pending *operators;
  int operator_count;
} cutter;

void part_name(int index, char name[PART_NAME_SIZE]) {
  do {
    *name++ = (char)('A' + index % 26);
    index /= 26;
  } while (index > 0);
  *name = '\0';
}

int part_index(token word) {
  if (!isupper((unsigned char)word.text[0]))
    return -1;
  int index = 0;
  for (int i = word.length - 1; i >= 0; i--)
    index = 26 * index + (word.text[i] - 'A');
  return index;
}

static bool same_part(part a, part b) {
  if (a.text && b.text)
    return strcmp(a.text, b.text) == 0;
  return !a.text && !b.text && a.value == b.value && !signbit(a.value) == !signbit(b.value);
}

/* Takes over the part's text. */
static int add_part(parts *cut, part fresh) {
  for (int i = VARIABLES; i < cut->count; i++) {
    if (same_part(cut->list[i], fresh)) {
      free(fresh.text);
      return i;
    }
  }
  cut->list = reallocate(cut->list, (size_t)cut->count + 1, sizeof *cut->list);
  cut->list[cut->count] = fresh;
  return cut->count++;
}

static operand operand_of(const cutter *at, int index) {
  char name[PART_NAME_SIZE];
  part_name(index, name);
  return (operand){copy_of(name), at->cut.list[index].needs, 0};
}

static operand as_part(cutter *at, operand piece) {
  return operand_of(at, add_part(&at->cut, (part){piece.text, piece.needs, 0}));
}

static void push(cutter *at, operand fresh) {
  at->operands[at->operand_count++] = fresh;
}

static void push_number(cutter *at, double value) {
  push(at, operand_of(at, add_part(&at->cut, (part){.value = value})));
}

/* A piece that spans several axes costs memory and fetching, which a few additions do not repay. */
static bool is_worth_a_part(operand piece) {
  const bool needs_several = piece.needs & (piece.needs - 1);
  return piece.cost >= (needs_several ? CALL_COST : 1);
}

/* Replaces the operands from `first` on by one that has them between `before` and `after`. They are
 * separated by `between`, the last two by `last`. */
static void join(cutter *at, int first, const char *before, const char *between, const char *last,
                 const char *after, int cost) {
  operand joined = {copy_of(before), 0, cost};
  for (int i = first; i < at->operand_count; i++)
    joined.needs |= at->operands[i].needs;
  for (int i = first; i < at->operand_count; i++) {
    operand piece = at->operands[i];
    if (piece.needs != joined.needs && is_worth_a_part(piece))
      piece = as_part(at, piece);
    const int left = at->operand_count - 1 - i;
    const char *separator = left == 1 ? last : between;
    char *longer = formatted("%s%s%s", joined.text, piece.text, left ? separator : after);
    free(joined.text);
    free(piece.text);
    joined.text = longer;
    joined.cost += piece.cost;
  }
  at->operand_count = first;
  push(at, joined);
}

static void join_call(cutter *at, int first, const char *opening) {
  join(at, first, opening, ",", ",", ")", CALL_COST);
}

/* A square is a product, which pow does not always round the same way. */
static void join_power(cutter *at, int first) {
  const operand exponent = at->operands[first + 1];
  const bool is_square =
      exponent.cost == 0 && at->cut.list[part_index(token_first(exponent.text))].value == 2;
  if (is_square)
    free(at->operands[--at->operand_count].text);
  join_call(at, first, is_square ? "square(" : "pow(");
}

static void join_random(cutter *at, int first) {
  const operand stream = at->operands[--at->operand_count];
  for (int d = 0; d < 3; d++) {
    const cell_row row = at->known->rows[d];
    if (row.cells == 0) {
      push_number(at, 0);
      continue;
    }
    push(at, operand_of(at, d));
    if (row.stretched) {
      push_number(at, d);
      join_call(at, first + d, "place(");
    }
    push_number(at, row.stretched ? 0 : row.lower);
    push_number(at, row.stretched ? 1 : row.spacing);
    push_number(at, row.cells);
    push_number(at, row.periodic);
    join_call(at, first + d, "cell(");
  }
  push(at, stream);
  join_call(at, first, "noise(");
}

static void join_binary(cutter *at, int first, const char *sign) {
  /* muparser would make a product of a + a + a. */
  const operand *pair = &at->operands[first];
  if (pair[0].cost == 0 && strcmp(pair[0].text, pair[1].text) == 0 && strchr("+-", *sign))
    join(at, first + 1, "(+", "", "", ")", 0);
  join(at, first, "", "", sign, "", 1);
}

static void apply(cutter *at, pending done) {
  const int first = done.first_operand;
  char *text = formatted("%.*s%s", done.word.length, done.word.text,
                         done.word.kind == TOKEN_NAME ? "(" : "");
  if (done.binding == POWER || token_is(done.word, "pow"))
    join_power(at, first);
  else if (token_is(done.word, "random"))
    join_random(at, first);
  else if (done.word.kind == TOKEN_NAME)
    join_call(at, first, text);
  else if (done.binding == NEGATION)
    join(at, first, text, "", "", "", 1);
  else if (done.binding == CHOICE)
    join(at, first, "", "?", ":", "", 1);
  else if (done.binding != WAITS)
    join_binary(at, first, text);
  else if (at->operands[first].cost > 0)
    join(at, first, "(", "", "", ")", 0);
  free(text);
}

static void apply_down_to(cutter *at, int binding) {
  while (at->operator_count > 0 && at->operators[at->operator_count - 1].binding >= binding)
    apply(at, at->operators[--at->operator_count]);
}

static void hold(cutter *at, token word, int binding, int operands_taken) {
  at->operators[at->operator_count++] =
      (pending){word, binding, at->operand_count - operands_taken};
}

static int binding_of(token sign) {
  static const char *const first_characters[] = {
      [EITHER] = "|", [BOTH] = "&", [COMPARISON] = "<>=!", [SUM] = "+-", [PRODUCT] = "*/"};
  for (int binding = EITHER; binding <= PRODUCT; binding++)
    if (strchr(first_characters[binding], sign.text[0]))
      return binding;
  return POWER;
}

static void take_operator(cutter *at, token sign) {
  if (token_is(sign, "?")) {
    apply_down_to(at, CHOICE + 1);
    hold(at, sign, WAITS, 1);
  } else if (strchr(",:)", sign.text[0])) {
    apply_down_to(at, CHOICE);
    if (token_is(sign, ":"))
      at->operators[at->operator_count - 1].binding = CHOICE;
    if (token_is(sign, ")"))
      apply(at, at->operators[--at->operator_count]);
  } else {
    const int binding = binding_of(sign);
    apply_down_to(at, binding + (binding == POWER));
    hold(at, sign, binding, 1);
  }
}

static void push_name(cutter *at, token name) {
  const double *constant = names_constant(at->known, name);
  if (constant) {
    push_number(at, *constant);
  } else if (names_variable(at->known, name) == VARIABLE_TEMPERATURE) {
    push(at, operand_of(at, VARIABLE_GAS + POSDIV_PRESSURE));
    push(at, operand_of(at, VARIABLE_GAS + POSDIV_DENSITY));
    join(at, at->operand_count - 2, "(", "", "/", ")", 1);
  } else {
    push(at, operand_of(at, names_variable(at->known, name)));
  }
}

static void take_tokens(cutter *at, const char *text) {
  bool after_operand = false;
  for (token word = token_first(text); word.kind; word = token_next(word)) {
    if (after_operand) {
      take_operator(at, word);
    } else if (token_is_call(word)) {
      hold(at, word, WAITS, 0);
      word = token_next(word);
    } else if (word.kind == TOKEN_NAME) {
      push_name(at, word);
    } else if (word.kind == TOKEN_NUMBER) {
      push_number(at, strtod(word.text, NULL));
    } else {
      hold(at, word, token_is(word, "(") ? WAITS : NEGATION, 0);
    }
    after_operand = token_ends_operand(word);
  }
  apply_down_to(at, CHOICE);
}

parts parts_cut(const char *text, const constants *known) {
  enum { RANDOM_OPERANDS = 8 };
  cutter at = {.known = known,
               .cut = {allocate(VARIABLES, sizeof(part)), VARIABLES, 0},
               .operands = allocate(strlen(text) + RANDOM_OPERANDS, sizeof(operand)),
               .operators = allocate(strlen(text), sizeof(pending))};
  for (int v = 0; v < VARIABLES; v++)
    at.cut.list[v].needs = v < VARIABLE_GAS ? 1U << v : NEEDS_GAS | NEEDS_PLACE;
  take_tokens(&at, text);
  at.cut.whole = add_part(&at.cut, (part){at.operands[0].text, at.operands[0].needs, 0});
  free(at.operands);
  free(at.operators);
  return at.cut;
}

void parts_free(parts *cut) {
  for (int i = 0; i < cut->count; i++)
    free(cut->list[i].text);
  free(cut->list);
}
