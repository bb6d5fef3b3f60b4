/* Writes values in the data types of the management object model. */
#include "base/pack.h"
#include "base/time_value.h"
#include "base/unicode.h"
#include "fom/management.h"

static void end_value(tac_mom_draft *draft)
{
    if (draft->member) {
        tac_pack_uint(&draft->values, draft->member);
        tac_pack_bytes(&draft->values, tac_buffer_bytes(&draft->value));
    }
    tac_buffer_clear(&draft->value);
    draft->member = draft->items = 0;
}

bool tac_mom_value(tac_mom_draft *draft, const char *name)
{
    end_value(draft);
    uint32_t id = tac_mom_member(draft->tree, draft->class_id, name);
    draft->member = !draft->wanted || tac_set_has(draft->wanted, id) ? id : 0;
    return draft->member;
}

static void append(tac_mom_draft *draft, uint64_t bits, size_t width)
{
    while (width--)
        tac_buffer_append(&draft->value, &(uint8_t){(uint8_t)(bits >> 8 * width)}, 1);
}

static void set_count(tac_mom_draft *draft, size_t offset, size_t count)
{
    for (size_t i = 0; i < 4; i++)
        ((uint8_t *)draft->value.data)[offset + i] = (uint8_t)(count >> 8 * (3 - i));
}

/* Every element and field of the MOM starts with a number, so this does all the padding. */
void tac_mom_number(tac_mom_draft *draft, uint64_t number)
{
    append(draft, 0, -draft->value.size % 4);
    append(draft, number < INT32_MAX ? number : INT32_MAX, 4);
}

bool tac_mom_list(tac_mom_draft *draft, const char *name)
{
    bool wanted = tac_mom_value(draft, name);
    tac_mom_number(draft, 0);
    return wanted;
}

void tac_mom_item(tac_mom_draft *draft)
{
    set_count(draft, 0, ++draft->items);
}

void tac_mom_handle(tac_mom_draft *draft, uint64_t id)
{
    tac_mom_number(draft, sizeof id);
    append(draft, id, sizeof id);
}

void tac_mom_time(tac_mom_draft *draft, uint64_t time)
{
    if (time == TAC_NO_TIME)
        tac_mom_number(draft, 0);
    else
        tac_mom_handle(draft, time);
}

/* A name may hold any bytes. One that is not UTF-8 becomes the replacement character. */
void tac_mom_text(tac_mom_draft *draft, const char *text)
{
    tac_mom_number(draft, 0);
    size_t start = draft->value.size;
    for (size_t i = 0, size = strlen(text); i < size;) {
        uint32_t point = 0;
        size_t length = tac_utf8_read((const uint8_t *)text + i, size - i, &point);
        point = length ? point : 0xfffd;
        if (point > 0xffff)
            append(draft, 0xd800 | (point - 0x10000) >> 10, 2);
        append(draft, point > 0xffff ? 0xdc00 | (point & 0x3ff) : point, 2);
        i += length ? length : 1;
    }
    set_count(draft, start - 4, (draft->value.size - start) / 2);
}

void tac_mom_put_handles(tac_mom_draft *draft, const char *name, const tac_set *ids)
{
    tac_mom_list(draft, name);
    for (uint32_t id = 0; (id = tac_set_next(ids, id));) {
        tac_mom_item(draft);
        tac_mom_handle(draft, id);
    }
}

void tac_mom_count_item(tac_mom_draft *draft, uint32_t class_id, uint64_t count)
{
    if (count == 0)
        return;
    tac_mom_item(draft);
    tac_mom_handle(draft, class_id);
    tac_mom_number(draft, count);
}

tactus_bytes tac_mom_finish(tac_mom_draft *draft)
{
    end_value(draft);
    return tac_buffer_bytes(&draft->values);
}

void tac_mom_release(tac_mom_draft *draft)
{
    tac_buffer_release(&draft->value);
    tac_buffer_release(&draft->values);
}

tac_mom_draft tac_mom_exception(const tactus_fom *fom, uint32_t sender, uint32_t class_id,
                                const char *reason, bool parameter_error)
{
    const tac_fom_tree *tree = &fom->interactions;
    tac_mom_draft draft = {.tree = tree,
                           .class_id = tac_mom_class(tree, TAC_MOM_REPORT("MOMexception"))};
    TAC_MOM_PUT(&draft, "HLAfederate", handle, sender);
    TAC_MOM_PUT(&draft, "HLAservice", text, class_id ? tree->classes.items[class_id].name : "");
    TAC_MOM_PUT(&draft, "HLAexception", text, reason);
    TAC_MOM_PUT(&draft, "HLAparameterError", number, parameter_error);
    return draft;
}
