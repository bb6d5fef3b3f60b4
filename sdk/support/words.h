/* Lists of text in the form that exec takes: command words and environments. */
#ifndef CLI_WORDS_H
#define CLI_WORDS_H

#include "base/error.h"
#include "base/memory.h"

/* Empty when zeroed. It owns its items, and a null follows the last of them. */
typedef TAC_VECTOR(char *) cli_words;

/* Takes ownership of `word`. */
void cli_words_add(cli_words *words, char *word);

/* Adds a copy of "NAME=VALUE", in place of any earlier value of that name. */
void cli_words_set(cli_words *environment, const char *assignment);

/* The same for each of a list that null ends, or of none, at a cost that follows both sizes. */
void cli_words_set_all(cli_words *environment, const char *const *assignments);

/* The variable's value, or null. */
const char *cli_words_get(const cli_words *environment, const char *name);

/* Adds the words of a command line. Quotes and backslashes group as in a shell; nothing is
 * expanded. Refuses an open quote, and a pipe, a redirection or the like. */
bool cli_words_split(cli_words *words, const char *line, tac_error *error);

void cli_words_release(cli_words *words);

#endif
