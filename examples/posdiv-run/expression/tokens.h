/* The words of an expression. */
#ifndef RUN_TOKENS_H
#define RUN_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum token_kind { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SIGN } token_kind;

typedef struct token {
  token_kind kind;
  const char *text; /* within the expression, so not terminated */
  int length;
} token;

/* The token at the start of `text`, after any spaces, and the one after a token. */
token token_first(const char *text);
token token_next(token before);

bool token_is(token word, const char *text);

/* Whether an operator must follow it. */
bool token_ends_operand(token word);

/* Whether it is a name with a parenthesis after it. */
bool token_is_call(token word);

#endif
