/* Lists of text in the form that exec takes: command words and environments. */
#ifndef TAC_SUPPORT_WORDS_H
#define TAC_SUPPORT_WORDS_H

#include "base/error.h"
#include "base/memory.h"

/* Empty when zeroed. It owns its items, and a null follows the last of them. */
typedef TAC_VECTOR(char *) tac_words;

/* Takes ownership of `word`. */
void tac_words_add(tac_words *words, char *word);

/* Adds a copy of "NAME=VALUE", in place of any earlier value of that name. */
void tac_words_set(tac_words *environment, const char *assignment);

/* The same for each of a list that null ends, or of none, at a cost that follows both sizes. */
void tac_words_set_all(tac_words *environment, const char *const *assignments);

/* The variable's value, or null. */
const char *tac_words_get(const tac_words *environment, const char *name);

/* Adds the words of a command line. Quotes and backslashes group as in a shell; nothing is
 * expanded. Refuses an open quote, and a pipe, a redirection or the like. */
bool tac_words_split(tac_words *words, const char *line, tac_error *error);

void tac_words_release(tac_words *words);

#endif
