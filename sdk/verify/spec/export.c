/* A model's structure is written as a specification with no phases, and drawn as any other is. */
#include "base/number.h"
#include "base/replace_file.h"
#include "devs/model/model.h"
#include "verify/spec/spec.h"

#include <strings.h>
#include <tactus/hybrid_model.h>

/* Models of one kind with the same ports and insides share an entry of the file. */
typedef struct entry {
    char *name, *signature;
    size_t namesakes;
} entry;

typedef struct writer {
    tac_map by_signature, by_kind, by_model;
    tac_buffer behaviour, structure;
    tac_buffer signature; /* of the model at hand: its kind, and the text of its entry */
    const tactus_devs_model *model;
    bool has_couplings;
} writer;

static bool is_plain(const char *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    return !name[strspn(name, plain)] && strcasecmp(name, "null") != 0;
}

static void append_name(tac_buffer *text, const char *before, const char *name)
{
    bool quoted = !is_plain(name);
    tac_append_format(text, "%s%s", before, quoted ? "'" : "");
    for (; *name; name++)
        tac_buffer_append(text, *name == '\'' ? "''" : name, *name == '\'' ? 2 : 1);
    tac_buffer_append(text, "'", quoted);
}

/* Gives whether there are any. */
static bool append_ports(tac_buffer *text, const tactus_devs_model *model, bool outputs,
                         bool signals)
{
    bool any = false;
    for (size_t i = 0; i < tac_port_count(model, outputs); i++) {
        const tactus_devs_port *port = tac_port_declaration(tac_port_at(model, outputs, i));
        if (tac_is_signal(port) != signals)
            continue;
        if (!any)
            tac_append_format(text, "    %s%s: [", signals ? "signal_" : "",
                              outputs ? "outputs" : "inputs");
        append_name(text, any ? ", " : "", port->name);
        any = true;
    }
    tac_append_format(text, "%s", any ? "]\n" : "");
    return any;
}

static char *name_end(const writer *self, const tactus_devs_model *model,
                      const tactus_devs_port *port)
{
    return model == self->model ? tac_copy_text(port->name)
                                : tac_format("%s.%s", model->name, port->name);
}

static void append_coupling(const tactus_devs_model *from, const tactus_devs_port *from_port,
                            const tactus_devs_model *to, const tactus_devs_port *to_port,
                            void *context)
{
    writer *self = context;
    char *source = name_end(self, from, from_port), *target = name_end(self, to, to_port);
    bool plain = is_plain(source) && is_plain(target);
    tac_append_format(&self->signature, "%s", self->has_couplings ? "" : "    couplings:\n");
    self->has_couplings = true;
    append_name(&self->signature, plain ? "      - " : "      - [", source);
    append_name(&self->signature, plain ? " -> " : ", ", target);
    tac_append_format(&self->signature, "%s", plain ? "\n" : "]\n");
    free(source);
    free(target);
}

static const char *entry_name(const writer *self, const tactus_devs_model *model)
{
    return ((const entry *)tac_map_get(&self->by_model, (uintptr_t)model))->name;
}

static void append_body(writer *self, const tactus_devs_model *model)
{
    tac_buffer *text = &self->signature;
    bool has_events = append_ports(text, model, false, false);
    has_events |= append_ports(text, model, true, false);
    (void)append_ports(text, model, false, true);
    (void)append_ports(text, model, true, true);
    if (tactus_hybrid_model_kind(model))
        tac_append_format(text, "    form: %s\n", has_events ? "converter" : "continuous");
    if (model->form != TAC_COUPLED)
        return;
    tac_append_format(text, "    components:%s\n", model->coupled->first ? "" : " {}");
    for (const tactus_devs_model *inner = model->coupled->first; inner; inner = inner->next) {
        append_name(text, "      ", inner->name);
        append_name(text, ": ", entry_name(self, inner));
        tac_append_format(text, "\n");
    }
    self->model = model;
    self->has_couplings = false;
    tactus_devs_model_visit_couplings(model, append_coupling, self);
}

static entry *enter(writer *self, const tactus_devs_model *model)
{
    const char *kind = model->form == TAC_ATOMIC ? model->kind->atomic.name : model->name;
    self->signature.size = 0;
    tac_append_format(&self->signature, "%s\n", kind);
    size_t start = self->signature.size;
    append_body(self, model);
    entry *known = tac_map_get_name(&self->by_signature, tac_buffer_bytes(&self->signature));
    if (known)
        return known;
    entry *first = tac_map_get_name(&self->by_kind, tac_text_bytes(kind));
    known = TAC_NEW(entry);
    known->signature = tac_copy_bytes(self->signature.data, self->signature.size);
    known->name = first ? tac_format("%s#%zu", kind, ++first->namesakes + 1) : tac_copy_text(kind);
    tac_map_put_name(&self->by_signature, known->signature, known);
    if (!first)
        tac_map_put_name(&self->by_kind, known->name, known);
    tac_buffer *section = model->form == TAC_ATOMIC ? &self->behaviour : &self->structure;
    append_name(section, "  ", known->name);
    tac_append_format(section, ":\n%s", known->signature + start);
    return known;
}

static void release_entry(void *value)
{
    entry *known = value;
    free(known->name);
    free(known->signature);
    free(known);
}

static void write_yaml(const tactus_devs_model *top, tac_buffer *text)
{
    writer self = {0};
    for (const tactus_devs_model *model = tac_walk_upward_first(top); model;
         model = tac_walk_upward_next(top, model))
        tac_map_put(&self.by_model, (uintptr_t)model, enter(&self, model));
    tac_append_format(text, "version: %d\n", TAC_SPEC_VERSION);
    append_name(text, "model: ", entry_name(&self, top));
    tac_append_format(text, "\n\nbehaviour:\n");
    tac_buffer_append(text, self.behaviour.data, self.behaviour.size);
    tac_append_format(text, "\nstructure:\n");
    tac_buffer_append(text, self.structure.data, self.structure.size);
    tac_buffer_release(&self.behaviour);
    tac_buffer_release(&self.structure);
    tac_buffer_release(&self.signature);
    tac_map_release(&self.by_model, NULL);
    tac_map_release(&self.by_kind, NULL);
    tac_map_release(&self.by_signature, release_entry);
}

static tactus_status draw(const char *label, const tac_buffer *text, const char *path,
                          tac_error *error)
{
    tactus_verifier *verifier = tactus_verifier_new();
    tactus_status status = tactus_verifier_load_text(verifier, text->data, text->size, label);
    if (status == TACTUS_OK)
        status = tactus_verifier_draw(verifier, path);
    if (status != TACTUS_OK)
        tac_error_set(error, "%s", tactus_verifier_error_message(verifier));
    tactus_verifier_free(verifier);
    return status;
}

tactus_status tactus_devs_export_structure(const tactus_devs_model *coupled, const char *path)
{
    if (!coupled)
        return TACTUS_INVALID_ARGUMENT;
    tac_tree *tree = tac_tree_of(coupled);
    if (!path || coupled->form != TAC_COUPLED)
        return TAC_FAIL(&tree->error, TACTUS_INVALID_ARGUMENT,
                        "an export needs a coupled model and a path");
    if (tree->refusal != TACTUS_OK)
        return TAC_FAIL(&tree->error, tree->refusal, "%s", tree->first_error.message);
    const char *ending = strrchr(path, '.');
    tac_buffer text = {0};
    write_yaml(coupled, &text);
    tactus_status status =
        ending && (strcasecmp(ending, ".yaml") == 0 || strcasecmp(ending, ".yml") == 0)
            ? tac_replace_file(path, tac_buffer_bytes(&text), &tree->error)
            : draw(coupled->name, &text, path, &tree->error);
    tac_buffer_release(&text);
    return status;
}
