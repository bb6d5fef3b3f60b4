#include "fom/directed.h"

#include "fom/declare.h"

bool tac_fom_names_directed(const tac_fom_class *object_class, const char *name)
{
    for (size_t i = 0; i < object_class->directed.count; i++)
        if (strcmp(object_class->directed.items[i].value, name) == 0)
            return true;
    return false;
}

bool tac_fom_add_directed(tac_fom_tree *objects, uint32_t class_id, tac_fom_statement name)
{
    if (!name.value || !*name.value || !name.place.file ||
        strlen(name.value) > TAC_FOM_LONGEST_LABEL)
        return false;
    for (const char *next = name.value; *next; next++)
        if ((uint8_t)*next < ' ' || *next == 0x7f)
            return false;
    tac_fom_class *item = &objects->classes.items[class_id];
    if (tac_fom_names_directed(item, name.value))
        return true;
    if (item->directed.count == TAC_FOM_MOST_DIRECTED)
        return false;
    TAC_PUSH(item->directed, (tac_fom_statement){tac_fom_keep_text(objects, name.value),
                                                 tac_fom_keep_place(objects, name.place)});
    return true;
}

void tac_fom_list_directed(const tactus_fom *fom, uint32_t class_id, tac_set *found)
{
    for (; class_id; class_id = fom->objects.classes.items[class_id].parent) {
        const tac_fom_class *item = &fom->objects.classes.items[class_id];
        for (size_t i = 0; i < item->directed.count; i++) {
            tac_error ignored;
            uint32_t id = 0;
            if (tac_fom_find_class(&fom->interactions, item->directed.items[i].value, &id,
                                   &ignored) == TACTUS_OK)
                tac_set_add(found, id);
        }
    }
}
