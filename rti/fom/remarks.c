#include "fom/remarks.h"

#include "fom/declare.h"
#include "fom/settings.h"

#include <stdarg.h>
#include <stdio.h>

static void add(tac_fom_remarks *remarks, tac_fom_place place, const char *text, size_t count)
{
    tac_fom_remark *remark = tac_map_get_name(&remarks->by_text, tac_text_bytes(text));
    if (!remark) {
        size_t size = strlen(text) + 1;
        remark = tac_allocate(1, sizeof *remark + size);
        remark->place = place;
        memcpy(remark->text, text, size);
        TAC_PUSH(remarks->all, remark);
        tac_map_put_name(&remarks->by_text, remark->text, remark);
    }
    remark->count += count;
}

void tac_fom_note(tac_fom_remarks *remarks, tac_fom_place place, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    char *printable = tac_printable_copy(tac_text_bytes(text));
    add(remarks, place, printable, 1);
    free(printable);
}

void tac_fom_adopt_remarks(tactus_fom *fom, const tactus_fom *module)
{
    tac_fom_tree *texts = &fom->objects;
    for (size_t i = 0; i < module->remarks.all.count; i++) {
        const tac_fom_remark *remark = module->remarks.all.items[i];
        add(&fom->remarks, tac_fom_keep_place(texts, remark->place), remark->text, remark->count);
    }
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        if (!fom->switches_off[i].file)
            fom->switches_off[i] = tac_fom_keep_place(texts, module->switches_off[i]);
    tac_fom_note_overruled(fom, module);
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++) {
        tac_fom_statement holds =
                              fom->interactions.classes.items[TAC_ROOT_CLASS].facts.traits[trait],
                          given = module->interactions.classes.items[TAC_ROOT_CLASS]
                                      .facts.traits[trait];
        if (given.value && strcmp(given.value, holds.value) != 0)
            tac_fom_note(&fom->remarks, tac_fom_keep_place(texts, given.place),
                         "HLAinteractionRoot is %s here, and %s at %s:%u, which holds", given.value,
                         holds.value, holds.place.file, holds.place.line);
    }
}

void tac_fom_release_remarks(tac_fom_remarks *remarks)
{
    TAC_RELEASE(remarks->all);
    tac_map_release(&remarks->by_text, free);
}

void tac_fom_release_warnings(tactus_fom *fom)
{
    for (size_t i = 0; i < fom->warnings.count; i++)
        free(fom->warnings.items[i]);
    TAC_RELEASE(fom->warnings);
}
