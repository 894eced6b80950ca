#include "base/text.h"

#include "base/failure.h"
#include "base/heap.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char *detect_encoding(const char *bytes, size_t size) {
  if (size >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
    return "UTF-32";
  if (size >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2)))
    return "UTF-16";
  /* A problem file starts with an ASCII character, which in UTF-16 has one zero byte. */
  if (size >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return bytes[0] ? "UTF-16LE" : "UTF-16BE";
  return "UTF-8";
}

/* Converts to UTF-8, replacing what is not valid, and updates *size. NULL if the system lacks the
 * encoding. The way through UTF-32 makes iconv refuse code points past Unicode's range. */
static char *convert(const char *from, const char *to, const char *mark, size_t mark_size,
                     const char *bytes, size_t *size) {
  iconv_t converter = iconv_open(to, from);
  if ((intptr_t)converter == -1)
    return NULL;
  size_t left = *size;
  size_t room = 4 * left;
  char *converted = allocate(room + 1, 1);
  char *input = memcpy(allocate(left, 1), bytes, left);
  char *next = input;
  char *end = converted;
  while (iconv(converter, &next, &left, &end, &room) == (size_t)-1 && left && room >= mark_size) {
    end = mempcpy(end, mark, mark_size);
    room -= mark_size;
    next++;
    left--;
  }
  iconv_close(converter);
  free(input);
  *size = (size_t)(end - converted);
  return converted;
}

static char *to_utf8(const char *encoding, const char *bytes, size_t *size) {
  char *wide = convert(encoding, "UTF-32LE", "\xFD\xFF\0\0", 4, bytes, size);
  char *text = wide ? convert("UTF-32LE", "UTF-8", "?", 1, wide, size) : NULL;
  free(wide);
  return text;
}

static bool is_ascii(const char *bytes, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (bytes[i] == 0 || (unsigned char)bytes[i] > 0x7f)
      return false;
  return true;
}

char *text_as_utf8(const char *text) {
  size_t size = strlen(text);
  char *valid = is_ascii(text, size) ? NULL : to_utf8("UTF-8", text, &size);
  return valid ? valid : copy_of(text);
}

static void replace_all(char *text, const char *from, const char *to) {
  const size_t from_length = strlen(from);
  char *end = text;
  for (const char *next = text; *next;) {
    if (strncmp(next, from, from_length) == 0) {
      end = mempcpy(end, to, strlen(to));
      next += from_length;
    } else {
      *end++ = *next++;
    }
  }
  *end = '\0';
}

char *text_decode(const char *path, const char *bytes, size_t size) {
  const char *encoding = detect_encoding(bytes, size);
  char *text = is_ascii(bytes, size) ? memcpy(allocate(size + 1, 1), bytes, size)
                                     : to_utf8(encoding, bytes, &size);
  if (!text) {
    failure_record("%s: this system cannot read %s; save the file as ASCII", path, encoding);
    return NULL;
  }
  if (strlen(text) < size) {
    failure_record("%s: not a text file: it has a zero byte", path);
    free(text);
    return NULL;
  }
  if (size > 0 && text[size - 1] == '\x1A') /* the end mark of DOS */
    text[size - 1] = '\0';
  replace_all(text, "\xEF\xBB\xBF", "");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  return text;
}

char *text_trim(char *text) {
  while (isspace((unsigned char)*text))
    text++;
  size_t length = strlen(text);
  while (length > 0 && isspace((unsigned char)text[length - 1]))
    text[--length] = '\0';
  return text;
}

void text_lower(char *text) {
  for (; *text; text++)
    *text = (char)tolower((unsigned char)*text);
}

void text_simplify(char *text) {
  static const char *const plain[][2] = {{"\t", " "},     {"\u00A0", " "}, {"\u2009", " "},
                                         {"\u202F", " "}, {"\u3000", " "}, {"\u200B", ""},
                                         {"\u2212", "-"}, {"\u2013", "-"}};
  for (size_t i = 0; i < COUNT_OF(plain); i++)
    replace_all(text, plain[i][0], plain[i][1]);
}

void text_blank_controls(char *text) {
  for (; *text; text++)
    if ((unsigned char)*text < ' ' || *text == 0x7f)
      *text = ' ';
}

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, over the first characters of each. */
static size_t edit_distance(const char *a, const char *b) {
  enum { COMPARED = 40 };
  size_t cost[COMPARED + 1][COMPARED + 1] = {{0}};
  const size_t rows = strnlen(a, COMPARED);
  const size_t columns = strnlen(b, COMPARED);
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (i > 0 && j > 0)
        cost[i][j] = smaller(cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]),
                             smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

void nearest_offer(nearest_word *nearest, const char *candidate) {
  const size_t edits = edit_distance(nearest->word, candidate);
  if (!nearest->best || edits < nearest->edits) {
    nearest->best = candidate;
    nearest->edits = edits;
  }
}

const char *synonym_of(const synonyms *list, const char *word) {
  for (; list->theirs; list++)
    for (const char *next = list->theirs; *next; next += strspn(next, " ")) {
      const size_t length = strcspn(next, " ");
      if (strncmp(next, word, length) == 0 && !word[length])
        return list->ours;
      next += length;
    }
  return NULL;
}
