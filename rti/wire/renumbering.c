#include "wire/renumbering.h"

#include "fom/declare.h"
#include "wire/annex.h"
#include "wire/directed.h"
#include "wire/management.h"
#include "wire/preferences.h"

static void map_tree(tac_renumbering *self, const tac_fom_tree *tree, const tac_fom_tree *saved)
{
    tac_id_kind classes = tree->of_objects ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID;
    tac_id_kind members = tree->of_objects ? TAC_ATTRIBUTE_ID : TAC_PARAMETER_ID;
    for (size_t id = 1; id < saved->classes.count; id++) {
        const tac_fom_class *item = &saved->classes.items[id];
        uint32_t parent = tac_renumber(self, classes, item->parent);
        TAC_PUSH(self->ids[classes], tac_fom_child(tree, parent, tac_text_bytes(item->last_name)));
    }
    for (size_t id = 1; id < saved->members.count; id++) {
        const tac_fom_member *item = &saved->members.items[id];
        uint32_t owner = tac_renumber(self, classes, item->owner);
        TAC_PUSH(self->ids[members], tac_fom_own_member(tree, owner, item->name));
    }
}

static void map_dimensions(tac_renumbering *self, const tactus_fom *saved)
{
    const tactus_fom *fom = self->fom;
    for (size_t id = 1; id < saved->dimensions.count; id++) {
        uint32_t found = 1;
        while (strcmp(fom->dimensions.items[found].name, saved->dimensions.items[id].name) != 0)
            found++;
        TAC_PUSH(self->ids[TAC_DIMENSION_ID], found);
    }
}

tactus_status tac_renumbering_make(tac_renumbering *renumbering, tactus_fom *fom,
                                   tactus_bytes saved, tac_error *error)
{
    *renumbering = (tac_renumbering){fom};
    tactus_fom *model = tac_fom_new();
    tactus_status status = tac_fom_merge_packed(model, saved, error) == TACTUS_OK
                               ? tac_fom_merge(fom, model, error)
                               : TACTUS_ERROR_READING_FDD;
    if (status == TACTUS_OK) {
        for (int kind = 0; kind < TAC_ID_KINDS; kind++)
            TAC_PUSH(renumbering->ids[kind], 0);
        map_tree(renumbering, &fom->objects, &model->objects);
        map_tree(renumbering, &fom->interactions, &model->interactions);
        map_dimensions(renumbering, model);
    }
    tac_fom_free(model);
    return status;
}

void tac_renumbering_release(tac_renumbering *renumbering)
{
    for (int kind = 0; kind < TAC_ID_KINDS; kind++)
        TAC_RELEASE(renumbering->ids[kind]);
}

/* The parameters of the RTI's own reports that hold an HLAhandle, or a list of records that each
 * start with one. */
static const struct {
    const char *name;
    tac_id_kind kind;
    bool is_list;
} REPORTED_IDS[] = {{"HLAobjectClass", TAC_OBJECT_CLASS_ID},
                    {"HLAregisteredClass", TAC_OBJECT_CLASS_ID},
                    {"HLAknownClass", TAC_OBJECT_CLASS_ID},
                    {"HLAobjectInstanceCounts", TAC_OBJECT_CLASS_ID, true},
                    {"HLAupdateCounts", TAC_OBJECT_CLASS_ID, true},
                    {"HLAreflectCounts", TAC_OBJECT_CLASS_ID, true},
                    {"HLAattributeList", TAC_ATTRIBUTE_ID, true},
                    {"HLAownedInstanceAttributeList", TAC_ATTRIBUTE_ID, true},
                    {"HLAinteractionClassList", TAC_INTERACTION_CLASS_ID, true},
                    {"HLAinteractionCounts", TAC_INTERACTION_CLASS_ID, true}};

static void renumber_report(const tac_renumbering *self, uint32_t parameter, uint8_t *value,
                            size_t size)
{
    enum { COUNT_SIZE = 4, HANDLE_SIZE = COUNT_SIZE + sizeof(uint64_t) };
    const char *name = self->fom->interactions.members.items[parameter].name;
    size_t row = 0;
    while (row < TAC_COUNT(REPORTED_IDS) && strcmp(REPORTED_IDS[row].name, name) != 0)
        row++;
    if (row == TAC_COUNT(REPORTED_IDS))
        return;
    tac_reader reader = tac_reader_of((tactus_bytes){value, size});
    size_t count = REPORTED_IDS[row].is_list ? tac_read_raw(&reader, COUNT_SIZE) : 1;
    size_t stride = count ? reader.left / count : 0;
    for (size_t i = 0; i < count && stride >= HANDLE_SIZE; i++) {
        uint8_t *place = value + (size - reader.left) + i * stride + COUNT_SIZE;
        uint64_t id;
        memcpy(&id, place, sizeof id);
        id = htobe64(tac_renumber(self, REPORTED_IDS[row].kind, be64toh(id)));
        memcpy(place, &id, sizeof id);
    }
}

/* Copies a list of items that are each an id and `more` numbers. */
static void renumber_list(const tac_renumbering *self, tac_id_kind kind, int more,
                          tactus_bytes list, tac_buffer *output)
{
    tac_buffer items = {0};
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        tac_pack_uint(&items, tac_renumber(self, kind, tac_read_uint(&reader)));
        for (int i = 0; i < more; i++)
            tac_pack_uint(&items, tac_read_uint(&reader));
    }
    tac_pack_bytes(output, tac_buffer_bytes(&items));
    tac_buffer_release(&items);
}

static void renumber_annex(const tac_renumbering *self, const tac_message_frame *message,
                           tac_buffer *values)
{
    tac_buffer annex = {0};
    tac_reader reader = tac_reader_of(tac_annex_of(message));
    for (size_t i = 0; reader.left; i++) {
        tactus_bytes list = tac_read_bytes(&reader);
        if (i > 0 && i % 2 == 0)
            renumber_list(self, TAC_DIMENSION_ID, 2, list, &annex);
        else if (message->kind == TAC_INTERACTION || message->kind == TAC_DIRECTED)
            tac_pack_bytes(&annex, list);
        else
            renumber_list(self, TAC_ATTRIBUTE_ID, 0, list, &annex);
    }
    if (annex.size)
        tac_put_value(values, (tac_value){0, tac_buffer_bytes(&annex)});
    tac_buffer_release(&annex);
}

/* The executive passes values on unread, so one that is unknown or malformed is no damage. */
static void renumber_message(const tac_renumbering *self, tac_message_frame message,
                             tac_buffer *output)
{
    bool is_interaction = message.kind == TAC_INTERACTION || message.kind == TAC_DIRECTED;
    tac_buffer values = {0};
    renumber_annex(self, &message, &values);
    tac_reader reader = tac_reader_of(message.values);
    if (message.kind == TAC_DIRECTED)
        tac_put_value(&values, (tac_value){tac_renumber(self, TAC_INTERACTION_CLASS_ID,
                                                        tac_read_directed_class(&reader))});
    for (tac_value value; tac_read_value(&reader, &value);) {
        value.handle =
            tac_renumber(self, is_interaction ? TAC_PARAMETER_ID : TAC_ATTRIBUTE_ID, value.handle);
        if (!value.handle)
            continue;
        tac_put_value(&values, value);
        if (is_interaction && !message.sender)
            renumber_report(self, value.handle, values.data + values.size - value.bytes.size,
                            value.bytes.size);
    }
    if (message.kind == TAC_INTERACTION)
        message.target = tac_renumber(self, TAC_INTERACTION_CLASS_ID, message.target);
    message.values = tac_buffer_bytes(&values);
    tac_put_message(output, &message);
    tac_buffer_release(&values);
}

typedef struct rewriter {
    const tac_renumbering *renumbering;
    tac_buffer scratch;
    bool failed;
} rewriter;

static uint32_t new_id(rewriter *self, tac_id_kind kind, uint64_t saved)
{
    uint32_t id = tac_renumber(self->renumbering, kind, saved);
    self->failed |= saved && !id;
    return id;
}

static void rewrite_ids(rewriter *self, tac_id_kind kind, tactus_bytes *list)
{
    tac_reader reader = tac_reader_of(*list);
    while (reader.left)
        tac_pack_uint(&self->scratch, new_id(self, kind, tac_read_uint(&reader)));
    self->failed |= reader.failed;
    *list = tac_buffer_bytes(&self->scratch);
}

static void rewrite_body(rewriter *self, tactus_bytes *bytes)
{
    tac_reader reader = tac_reader_of(*bytes);
    tac_frame body;
    if (tac_read_frame(&reader, &body) && body.type == TAC_FRAME_MESSAGE)
        renumber_message(self->renumbering, body.message, &self->scratch);
    *bytes =
        tac_buffer_bytes(&self->scratch); /* the receiver drops an empty one, as it would have */
}

static void rewrite(rewriter *self, tac_frame frame, tac_buffer *output)
{
#define PUT_WITH_ATTRIBUTES(name)                                                                  \
    (rewrite_ids(self, TAC_ATTRIBUTE_ID, &frame.name.attributes),                                  \
     tac_put_##name(output, &frame.name))
    switch (frame.type) {
    case TAC_FRAME_MESSAGE: renumber_message(self->renumbering, frame.message, output); break;
    case TAC_FRAME_BODY:
        rewrite_body(self, &frame.body.message);
        tac_put_body(output, &frame.body);
        break;
    case TAC_FRAME_NOTICE:
        if (frame.notice.kind == TAC_INTERACTION)
            frame.notice.target = new_id(self, TAC_INTERACTION_CLASS_ID, frame.notice.target);
        tac_put_notice(output, &frame.notice);
        break;
    case TAC_FRAME_DISCOVER:
        frame.discover.class_id = new_id(self, TAC_OBJECT_CLASS_ID, frame.discover.class_id);
        tac_put_discover(output, &frame.discover);
        break;
    case TAC_FRAME_REGISTERED_CLASS:
        frame.registered_class.class_id =
            new_id(self, TAC_OBJECT_CLASS_ID, frame.registered_class.class_id);
        tac_put_registered_class(output, &frame.registered_class);
        break;
    case TAC_FRAME_ADVISORY:
        if (frame.advisory.relevance == TAC_CLASS_RELEVANCE)
            frame.advisory.target = new_id(self, TAC_OBJECT_CLASS_ID, frame.advisory.target);
        else if (frame.advisory.relevance == TAC_INTERACTION_RELEVANCE)
            frame.advisory.target = new_id(self, TAC_INTERACTION_CLASS_ID, frame.advisory.target);
        PUT_WITH_ATTRIBUTES(advisory);
        break;
    case TAC_FRAME_TRANSPORT:
        frame.transport.member =
            new_id(self, frame.transport.object ? TAC_ATTRIBUTE_ID : TAC_INTERACTION_CLASS_ID,
                   frame.transport.member);
        PUT_WITH_ATTRIBUTES(transport);
        break;
    case TAC_FRAME_COMMAND:
        frame.command.object_class = new_id(self, TAC_OBJECT_CLASS_ID, frame.command.object_class);
        frame.command.interaction_class =
            new_id(self, TAC_INTERACTION_CLASS_ID, frame.command.interaction_class);
        rewrite_ids(self,
                    tac_command_lists_interactions(frame.command.kind) ? TAC_INTERACTION_CLASS_ID
                                                                       : TAC_ATTRIBUTE_ID,
                    &frame.command.attributes);
        tac_put_command(output, &frame.command);
        break;
    case TAC_FRAME_PROVIDE_UPDATE: PUT_WITH_ATTRIBUTES(provide_update); break;
    case TAC_FRAME_OWNERSHIP_NEWS: PUT_WITH_ATTRIBUTES(ownership_news); break;
    case TAC_FRAME_RATE_ADVISORY: PUT_WITH_ATTRIBUTES(rate_advisory); break;
    case TAC_FRAME_SCOPE: PUT_WITH_ATTRIBUTES(scope); break;
    case TAC_FRAME_ASK_ATTRIBUTES: PUT_WITH_ATTRIBUTES(ask_attributes); break;
    default: tac_buffer_append(output, frame.raw.data, frame.raw.size); break;
    }
}

bool tac_renumber_frame(const tac_renumbering *renumbering, const tac_frame *frame,
                        tac_buffer *output)
{
    rewriter self = {renumbering};
    rewrite(&self, *frame, output);
    tac_buffer_release(&self.scratch);
    return !self.failed;
}
