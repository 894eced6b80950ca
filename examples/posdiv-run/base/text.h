/* Text as people save it, made into plain UTF-8. */
#ifndef RUN_TEXT_H
#define RUN_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* What stands for a byte that was not UTF-8. */
#define TEXT_REPLACEMENT "\xEF\xBF\xBD"

/* A file's bytes as new UTF-8 text with "\n" line ends and no byte-order mark, or NULL after a
 * failure that names `path`. */
char *text_decode(const char *path, const char *bytes, size_t size);

/* A copy in which every byte that is not UTF-8 is replaced. */
char *text_as_utf8(const char *text);

/* These work in place. Simplifying gives typographic spaces and dashes their ASCII form. */
char *text_trim(char *text);
void text_lower(char *text);
void text_simplify(char *text);

/* Messages quote the user's text, whose control characters must not reach the terminal. */
void text_blank_controls(char *text);

/* Picks, of the words offered, the one with the fewest edits from `word`. */
typedef struct nearest_word {
  const char *word;
  const char *best; /* NULL until one is offered */
  size_t edits;
} nearest_word;

void nearest_offer(nearest_word *nearest, const char *candidate);

/* Words, separated by spaces, that people write for one of ours. NULL ends a list. */
typedef struct synonyms {
  const char *theirs;
  const char *ours;
} synonyms;

/* NULL if the list does not have the word. */
const char *synonym_of(const synonyms *list, const char *word);

#endif
