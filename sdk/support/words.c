#include "support/words.h"

#include "base/buffer.h"
#include "base/map.h"

static const char blanks[] = " \t\n";

void tac_words_add(tac_words *words, char *word)
{
    TAC_RESERVE(*words, words->count + 2);
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

static char **find_variable(const tac_words *environment, const char *name)
{
    size_t length = strcspn(name, "=");
    for (size_t index = 0; index < environment->count; index++) {
        char **item = &environment->items[index];
        if (strncmp(*item, name, length) == 0 && (*item)[length] == '=')
            return item;
    }
    return NULL;
}

void tac_words_set(tac_words *environment, const char *assignment)
{
    char **earlier = find_variable(environment, assignment);
    if (earlier) {
        free(*earlier);
        *earlier = tac_copy_text(assignment);
    } else {
        tac_words_add(environment, tac_copy_text(assignment));
    }
}

void tac_words_set_all(tac_words *environment, const char *const *assignments)
{
    size_t count = 0;
    while (assignments && assignments[count])
        count++;
    if (!count)
        return;
    /* The map points into the list, which thus must not move. */
    TAC_RESERVE(*environment, environment->count + count + 2);
    tac_map places = {0};
    tac_words names = {0};
    for (size_t index = 0, old = environment->count; index < old + count; index++) {
        const char *item = index < old ? environment->items[index] : assignments[index - old];
        char *name = tac_copy_bytes(item, strcspn(item, "="));
        char **place = tac_map_get_name(&places, tac_text_bytes(name));
        tac_words_add(&names, name);
        if (index < old) {
            tac_map_put_name(&places, name, (void *)&environment->items[index]);
        } else if (place) {
            free(*place);
            *place = tac_copy_text(item);
        } else {
            tac_map_put_name(&places, name, (void *)&environment->items[environment->count]);
            tac_words_add(environment, tac_copy_text(item));
        }
    }
    tac_map_release(&places, NULL);
    tac_words_release(&names);
}

const char *tac_words_get(const tac_words *environment, const char *name)
{
    char **item = find_variable(environment, name);
    return item ? *item + strlen(name) + 1 : NULL;
}

/* Returns where the word ends, or null if a quote is still open at the end of the line. */
static const char *read_word(const char *at, tac_buffer *word)
{
    char quote = 0;
    for (; *at && (quote || !strchr(blanks, *at)); at++) {
        if (quote ? *at == quote : *at == '\'' || *at == '"') {
            quote = (char)(quote ? 0 : *at);
            continue;
        }
        if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])))) {
            if (*++at == '\n')
                continue;
        }
        tac_buffer_append(word, at, 1);
    }
    return quote ? NULL : at;
}

static bool starts_shell_operator(const char *word)
{
    return strchr("|&;<>", word[0]) || strncmp(word, "2>", 2) == 0;
}

bool tac_words_split(tac_words *words, const char *line, tac_error *error)
{
    for (const char *at = line + strspn(line, blanks); *at; at += strspn(at, blanks)) {
        if (strncmp(at, "\\\n", 2) == 0) {
            at += 2;
            continue;
        }
        if (starts_shell_operator(at))
            return TAC_FAIL(error, false,
                            "'%.*s' needs a shell, and none is used; quote it to pass it on, or "
                            "write [sh, -c, \"...\"]",
                            (int)strcspn(at, blanks), at);
        tac_buffer word = {0};
        at = read_word(at, &word);
        tac_buffer_append(&word, "", 1);
        tac_words_add(words, (char *)word.data);
        if (!at)
            return TAC_FAIL(error, false, "a quote in the command is never closed");
    }
    return true;
}

void tac_words_release(tac_words *words)
{
    for (size_t index = 0; index < words->count; index++)
        free(words->items[index]);
    TAC_RELEASE(*words);
}
