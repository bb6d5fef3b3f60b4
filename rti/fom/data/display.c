#include "fom/data/display.h"

#include "fom/data/value.h"

const char *tac_display_value(tac_display *display, const tactus_fom *fom,
                              const tac_fom_member *member, tactus_bytes bytes)
{
    const char *type = member->facts.traits[TAC_FOM_DATA_TYPE].value, *json = NULL;
    if (!type)
        return NULL;
    tactus_value *value = tac_map_get_name(&display->values, tac_text_bytes(type));
    if (!value) {
        tac_error unused;
        if (tac_value_new(fom, type, &value, &unused) != TACTUS_OK)
            return NULL;
        (void)tactus_value_show_characters(value, true);
        char *name = tac_copy_text(type);
        TAC_PUSH(display->names, name);
        tac_map_put_name(&display->values, name, value);
    }
    if (tactus_value_decode(value, bytes.data, bytes.size) == TACTUS_OK)
        (void)tactus_value_get_json(value, NULL, &json);
    return json;
}

static void free_value(void *value)
{
    tactus_value_free(value);
}

void tac_display_release(tac_display *display)
{
    tac_map_release(&display->values, free_value);
    for (size_t i = 0; i < display->names.count; i++)
        free(display->names.items[i]);
    TAC_RELEASE(display->names);
}
