#include "verify/spec/shown_value.h"

#include "base/number.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>

enum { LONGEST_NUMBER = 64 };

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static bool is_among(char letter, const char *letters)
{
    return letter && strchr(letters, letter);
}

static bool is_integer(tactus_bytes value)
{
    const char *text = value.data;
    size_t start = value.size && *text == '-', end = start;
    while (end < value.size && is_digit(text[end]))
        end++;
    return end > start && end == value.size;
}

bool tac_shown_number(tactus_bytes value, long double *number)
{
    char text[LONGEST_NUMBER] = "";
    if (!value.size || value.size >= sizeof text)
        return false;
    memcpy(text, value.data, value.size);
    const char *digits = text + (*text == '-');
    /* Raw bytes are shown as 0x..., and "007" is a label: neither may be rounded to a number. */
    if (*text == '+' || strpbrk(text, "xX ") || (digits[0] == '0' && is_digit(digits[1])))
        return false;
    if (is_integer(value)) {
        errno = 0;
        *number = (long double)strtoull(digits, NULL, 10) * (digits == text ? 1 : -1);
        if (!errno)
            return true;
    }
    double real = 0;
    bool parsed = tac_parse_double(text, &real);
    *number = real;
    return parsed;
}

static bool spells(tactus_bytes value, const char *word)
{
    return value.size == strlen(word) && strncasecmp(value.data, word, value.size) == 0;
}

bool tac_shown_equal(tactus_bytes a, tactus_bytes b)
{
    long double x, y;
    if (tac_bytes_equal(a, b) || (spells(a, "true") && spells(b, "true")) ||
        (spells(a, "false") && spells(b, "false")))
        return true;
    /* Integers of any length differ if their digits do, except for 0 and -0. */
    return tac_shown_number(a, &x) && tac_shown_number(b, &y) && x == y &&
           (x == 0 || !is_integer(a) || !is_integer(b));
}

static tactus_bytes between(const char *start, const char *end)
{
    return (tactus_bytes){start, (size_t)(end - start)};
}

static const char *skip_any(const char *next, const char *end, const char *letters)
{
    while (next < end && is_among(*next, letters))
        next++;
    return next;
}

static const char *skip_name(const char *next, const char *end)
{
    while (next < end && (is_digit(*next) || *next == '_' || (unsigned char)*next >= 0x80 ||
                          ((*next | ' ') >= 'a' && (*next | ' ') <= 'z')))
        next++;
    return next;
}

/* Moves past quoted text, a name, or else one letter. Traces double every backslash. */
static const char *skip_token(const char *start, const char *end)
{
    const char *next = skip_name(start, end);
    if (next > start || !is_among(*start, "'\""))
        return next > start ? next : start + 1;
    for (next++; next < end && *next != *start; next++)
        if (end - next > 3 && next[0] == '\\' && next[1] == '\\')
            next += next[2] == '\\' ? 3 : 2;
    return next < end ? next + 1 : start + 1;
}

static tactus_bytes unquoted(const char *start, const char *end)
{
    while (end > start && end[-1] == ' ')
        end--;
    bool is_quoted = end - start > 1 && is_among(*start, "'\"") && skip_token(start, end) == end;
    return between(start + is_quoted, end - is_quoted);
}

/* Where the value starts after "name=" or "name:"; null if no name comes next. */
static const char *skip_key(const char *next, const char *end)
{
    if (next == end)
        return NULL;
    next = skip_any(skip_token(next, end), end, " ");
    return next < end && is_among(*next, "=:") ? skip_any(next + 1, end, " ") : NULL;
}

/* An item ends at a comma or a semicolon, or at a space before the next name. */
static const char *skip_item(const char *next, const char *end)
{
    for (size_t depth = 0; next < end; next = skip_token(next, end)) {
        if (!depth && (is_among(*next, ",;") || (*next == ' ' && skip_key(next + 1, end))))
            break;
        depth += is_among(*next, "([{<");
        depth -= depth && is_among(*next, ")]}>");
    }
    return next;
}

/* A tactus_devs_job is shown as "job ID of CREATED". */
static bool job_field(tactus_bytes *value, tactus_bytes name)
{
    static const char before[] = "job ", middle[] = " of ";
    const char *start = value->data, *end = start + value->size;
    if (value->size < sizeof before || memcmp(start, before, strlen(before)) != 0)
        return false;
    const char *id = start + strlen(before), *after = skip_any(id, end, "0123456789");
    bool is_id = tac_bytes_equal(name, tac_text_bytes("id"));
    if ((size_t)(end - after) < sizeof middle || memcmp(after, middle, strlen(middle)) != 0 ||
        (!is_id && !tac_bytes_equal(name, tac_text_bytes("created"))))
        return false;
    *value = is_id ? between(id, after) : between(after + strlen(middle), end);
    return true;
}

bool tac_shown_field(tactus_bytes *value, tactus_bytes name)
{
    if (job_field(value, name))
        return true;
    const char *next = value->data, *end = next + value->size, *open = next;
    while (open < end && !is_among(*open, "([{=:,'\""))
        open++;
    bool is_bracketed = open + 1 < end && is_among(*open, "([{") && is_among(end[-1], ")]}");
    next = is_bracketed ? open + 1 : next;
    end -= is_bracketed;
    for (size_t position = 0; (next = skip_any(next, end, " ,;")) < end; position++) {
        char number[TAC_NUMBER_TEXT_SIZE];
        (void)snprintf(number, sizeof number, "%zu", position);
        const char *keyed = skip_key(next, end), *start = keyed ? keyed : next;
        tactus_bytes key = keyed ? unquoted(next, skip_token(next, end)) : tac_text_bytes(number);
        next = skip_item(start, end);
        if ((keyed || is_bracketed) && tac_bytes_equal(key, name)) {
            *value = unquoted(start, next);
            return true;
        }
    }
    return false;
}
