#include "fom/support.h"

#include <iconv.h>
#include <stdio.h>

void load(tactus_fom *fom, const char *label, const char *text)
{
    tactus_status status = tactus_fom_load_text(fom, text, strlen(text), label);
    cr_assert_eq(status, TACTUS_OK, "%s", tactus_fom_error_message(fom));
}

tactus_fom *model_of(const char *text)
{
    tactus_fom *fom = tactus_fom_new();
    load(fom, "first", text);
    return fom;
}

void assert_refused(tactus_fom *fom, const char *label, const char *text, tactus_status status,
                    const char *message)
{
    tactus_fom *before = tac_fom_new();
    cr_assert_eq(tac_fom_merge(before, fom, &before->error), TACTUS_OK);
    cr_assert_eq(tactus_fom_load_text(fom, text, strlen(text), label), status, "%.300s", text);
    cr_assert(strstr(tactus_fom_error_message(fom), message), "\"%s\" lacks \"%s\"",
              tactus_fom_error_message(fom), message);
    cr_assert(same_model(fom, before));
    tac_fom_free(before);
}

void assert_unreadable(const char *text, const char *message)
{
    tactus_fom *fom = tactus_fom_new();
    assert_refused(fom, "bad", text, TACTUS_ERROR_READING_FDD, message);
    tactus_fom_free(fom);
}

void append_text(tac_buffer *buffer, const char *text)
{
    tac_buffer_append(buffer, text, strlen(text));
}

const char *buffer_text(tac_buffer *buffer)
{
    *tac_buffer_reserve(buffer, 1) = '\0';
    return (const char *)buffer->data;
}

static void describe_traits(tac_buffer *text, const tac_fom_facts *facts)
{
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++)
        if (facts->traits[trait].value) {
            append_text(text, " ");
            append_text(text, facts->traits[trait].value);
        }
    append_text(text, "\n");
}

static void describe_tree(tac_buffer *text, const tac_fom_tree *tree)
{
    for (size_t id = 2; id < tree->classes.count; id++) {
        append_text(text, strchr(tree->classes.items[id].name, '.') + 1);
        describe_traits(text, &tree->classes.items[id].facts);
    }
    for (size_t id = tree->of_objects ? 2 : 1; id < tree->members.count; id++) {
        const tac_fom_member *member = &tree->members.items[id];
        append_text(text, tree->classes.items[member->owner].last_name);
        append_text(text, ":");
        append_text(text, member->name);
        describe_traits(text, &member->facts);
    }
}

void assert_model(const tactus_fom *fom, const char *expected)
{
    tac_buffer text = {0};
    describe_tree(&text, &fom->objects);
    describe_tree(&text, &fom->interactions);
    const char *found = buffer_text(&text);
    cr_assert(strcmp(found, expected) == 0, "expected\n%sand found\n%s", expected, found);
    tac_buffer_release(&text);
}

bool same_model(const tactus_fom *a, const tactus_fom *b)
{
    tac_buffer first = {0}, second = {0};
    tac_fom_pack(a, &first);
    tac_fom_pack(b, &second);
    bool same = tac_bytes_equal(tac_buffer_bytes(&first), tac_buffer_bytes(&second));
    tac_buffer_release(&first);
    tac_buffer_release(&second);
    return same;
}

uint8_t *mutate(tactus_bytes original, unsigned *seed, size_t *size)
{
    enum { MOST_CHANGES = 3 };
    uint8_t *bytes = tac_allocate(original.size + MOST_CHANGES, 1);
    memcpy(bytes, original.data, original.size);
    *size = original.size;
    for (int left = 1 + rand_r(seed) % MOST_CHANGES; left > 0 && *size > 0; left--) {
        size_t at = (size_t)rand_r(seed) % *size;
        switch (rand_r(seed) % 8) {
        case 0: *size = at; break;
        case 1: memmove(bytes + at, bytes + at + 1, --*size - at); break;
        case 2: memmove(bytes + at + 1, bytes + at, (*size)++ - at); break;
        case 3: bytes[at] = bytes[(size_t)rand_r(seed) % *size]; break;
        case 4: bytes[at]++; break;
        case 5: bytes[at]--; break;
        default: bytes[at] = (uint8_t)rand_r(seed); break;
        }
    }
    return tac_reallocate(bytes, *size, 1);
}

tac_buffer transcode(const char *text, const char *encoding)
{
    tac_buffer result = {0};
    size_t left = strlen(text), capacity = 4 * left + 4, room = capacity;
    char *input = (char *)text, *output = (char *)tac_buffer_reserve(&result, capacity);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    cr_assert_neq((intptr_t)converter, -1, "%s", encoding);
    cr_assert_eq(iconv(converter, &input, &left, &output, &room), 0);
    iconv_close(converter);
    result.size = capacity - room;
    return result;
}

tac_buffer bytes_of(const char *hexadecimal)
{
    tac_buffer bytes = {0};
    unsigned char byte = 0;
    for (int used = 0; sscanf(hexadecimal, " %2hhx%n", &byte, &used) == 1; hexadecimal += used)
        tac_buffer_append(&bytes, &byte, 1);
    *tac_buffer_reserve(&bytes, 1) = 0;
    return bytes;
}
