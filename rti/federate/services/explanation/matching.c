/* Lists the declarations by class, and finds those that have no counterpart. No federate gets its
 * own messages, so only another's declaration is one. */
#include "federate/services/explanation/explanation.h"

typedef struct declaration {
    tac_declared_frame frame;
    tac_set members;
    tac_set unmatched;
    /* Its federate's declarations, which follow each other. */
    const struct declaration *first_of_federate, *end_of_federate;
} declaration;

typedef struct matcher {
    const tactus_fom *fom;
    TAC_VECTOR(declaration) all;
    TAC_VECTOR(declaration *) sorted;
} matcher;

static const tac_fom_tree *tree_of(const matcher *self, const declaration *item)
{
    return item->frame.kind == TAC_DECLARED_INTERACTION ? &self->fom->interactions
                                                        : &self->fom->objects;
}

static bool is_member(const matcher *self, const declaration *item, uint32_t id)
{
    if (item->frame.kind == TAC_DECLARED_OBJECT)
        return tac_fom_has_member(&self->fom->objects, item->frame.class_id, id);
    return item->frame.kind == TAC_DECLARED_DIRECTED
               ? tac_fom_has_class(&self->fom->interactions, id)
               : id == TAC_WHOLE_CLASS;
}

static bool add(matcher *self, const tac_declared_frame *frame)
{
    TAC_PUSH(self->all, (declaration){*frame});
    declaration *item = &self->all.items[self->all.count - 1];
    if (frame->kind >= TAC_DECLARED_KINDS ||
        !tac_fom_has_class(tree_of(self, item), frame->class_id))
        return false;
    for (tac_reader reader = tac_reader_of(frame->members); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (!is_member(self, item, id))
            return false;
        tac_set_add(&item->members, id);
    }
    /* The privilege is never sent, and the counterpart of the management classes is the RTI. */
    if (!tac_fom_is_managed(tree_of(self, item), frame->class_id))
        tac_set_add_all(&item->unmatched, &item->members);
    if (frame->kind == TAC_DECLARED_OBJECT)
        tac_set_remove(&item->unmatched, TAC_PRIVILEGE_TO_DELETE);
    return true;
}

/* An object is discovered as the closest class that is subscribed, with that one's attributes. */
static bool is_hidden(const matcher *self, const declaration *subscription, uint32_t published)
{
    for (const declaration *other = subscription->first_of_federate;
         other < subscription->end_of_federate; other++)
        if (other->frame.subscribes && other->frame.kind == TAC_DECLARED_OBJECT &&
            other->frame.class_id > subscription->frame.class_id &&
            tac_fom_is_a(&self->fom->objects, published, other->frame.class_id))
            return true;
    return false;
}

static void match_directed(const matcher *self, declaration *publication, declaration *subscription)
{
    for (uint32_t sent = 0; (sent = tac_set_next(&publication->members, sent));)
        for (uint32_t id = sent; id; id = self->fom->interactions.classes.items[id].parent)
            if (tac_set_has(&subscription->members, id)) {
                tac_set_remove(&publication->unmatched, sent);
                tac_set_remove(&subscription->unmatched, id);
            }
}

static void match(const matcher *self, declaration *publication, declaration *subscription)
{
    const tac_fom_tree *tree = tree_of(self, publication);
    uint32_t kind = publication->frame.kind, published = publication->frame.class_id,
             subscribed = subscription->frame.class_id;
    if (kind != subscription->frame.kind ||
        publication->first_of_federate == subscription->first_of_federate)
        return;
    bool takes = tac_fom_is_a(tree, published, subscribed);
    if (kind == TAC_DECLARED_DIRECTED && (takes || tac_fom_is_a(tree, subscribed, published))) {
        match_directed(self, publication, subscription);
    } else if (takes &&
               !(kind == TAC_DECLARED_OBJECT && is_hidden(self, subscription, published))) {
        tac_set_remove_all(&publication->unmatched, &subscription->members);
        tac_set_remove_all(&subscription->unmatched, &publication->members);
    }
}

static void match_all(matcher *self)
{
    declaration *items = self->all.items;
    for (size_t first = 0, end = 0; first < self->all.count; first = end) {
        while (end < self->all.count &&
               tac_bytes_equal(items[end].frame.federate, items[first].frame.federate))
            end++;
        for (size_t i = first; i < end; i++) {
            items[i].first_of_federate = &items[first];
            items[i].end_of_federate = &items[end];
        }
    }
    for (size_t i = 0; i < self->all.count; i++)
        for (size_t j = 0; j < self->all.count && !tac_set_is_empty(&items[i].unmatched); j++)
            if (!items[i].frame.subscribes != !items[j].frame.subscribes)
                match(self, &items[items[i].frame.subscribes ? j : i],
                      &items[items[i].frame.subscribes ? i : j]);
}

/* An interaction class has none to name. */
static void append_member(const matcher *self, const declaration *item, uint32_t id, json_t *names)
{
    if (!is_member(self, item, id))
        return;
    if (item->frame.kind == TAC_DECLARED_DIRECTED)
        json_array_append_new(names, tac_json_of_class(&self->fom->interactions, id));
    else if (item->frame.kind == TAC_DECLARED_OBJECT && id != TAC_PRIVILEGE_TO_DELETE)
        json_array_append_new(
            names, tac_json_of_name(tac_text_bytes(self->fom->objects.members.items[id].name)));
}

static json_t *json_of_list(const matcher *self, const declaration *item, tactus_bytes list)
{
    json_t *names = json_array();
    for (tac_reader reader = tac_reader_of(list); reader.left;)
        append_member(self, item, tac_read_uint32(&reader), names);
    return names;
}

static json_t *json_of_ranges(const tactus_fom *fom, tactus_bytes list)
{
    json_t *ranges = json_array();
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        uint64_t lower = tac_read_uint(&reader), upper = tac_read_uint(&reader);
        if (id && id < fom->dimensions.count)
            json_array_append_new(
                ranges, json_pack("{s:o, s:I, s:I}", "dimension",
                                  tac_json_of_name(tac_text_bytes(fom->dimensions.items[id].name)),
                                  "lower", (json_int_t)lower, "upper", (json_int_t)upper));
    }
    return ranges;
}

static json_t *json_of_declaration(const matcher *self, const declaration *item)
{
    const tac_declared_frame *declared = &item->frame;
    json_t *regions = json_array();
    tac_reader reader = tac_reader_of(declared->regions);
    for (tac_frame frame;
         reader.left && tac_read_frame(&reader, &frame) && frame.type == TAC_FRAME_USED_REGION;) {
        const tac_used_region_frame *use = &frame.used_region;
        json_array_append_new(regions, json_pack("{s:o, s:o, s:o}", "object",
                                                 tac_json_of_object(use->object, use->name),
                                                 "members", json_of_list(self, item, use->members),
                                                 "ranges", json_of_ranges(self->fom, use->ranges)));
    }
    json_t *object =
        json_pack("{s:o, s:o, s:o, s:I}", "federate", tac_json_of_name(declared->federate),
                  "members", json_of_list(self, item, declared->members), "regions", regions,
                  "region_count", (json_int_t)declared->region_count);
    if (declared->subscribes && declared->kind == TAC_DECLARED_DIRECTED)
        json_object_set_new(object, "by_ownership", json_of_list(self, item, declared->narrowed));
    else if (declared->subscribes)
        json_object_set_new(object, "only_in_regions",
                            json_boolean(tac_bytes_equal(declared->narrowed, declared->members)));
    return object;
}

static json_t *json_of_head(const matcher *self, const declaration *item)
{
    static const char *const KINDS[TAC_DECLARED_KINDS] = {"object", "interaction", "directed"};
    return json_pack("{s:s, s:o}", "kind", KINDS[item->frame.kind], "class",
                     tac_json_of_class(tree_of(self, item), item->frame.class_id));
}

/* Federates that lack the same share an entry. Those of this class begin at `first`. */
static void list_unmatched(const matcher *self, const declaration *item, json_t *list, size_t first)
{
    if (tac_set_is_empty(&item->unmatched))
        return;
    json_t *members = json_array(), *entry = NULL;
    for (uint32_t id = 0; (id = tac_set_next(&item->unmatched, id));)
        append_member(self, item, id, members);
    for (size_t i = first; !entry && i < json_array_size(list); i++)
        if (json_equal(json_object_get(json_array_get(list, i), "members"), members))
            entry = json_array_get(list, i);
    if (!entry) {
        entry = json_of_head(self, item);
        json_object_update_new(entry, json_pack("{s:O, s:[]}", "members", members, "federates"));
        json_array_append_new(list, entry);
    }
    json_array_append_new(json_object_get(entry, "federates"),
                          tac_json_of_name(item->frame.federate));
    json_decref(members);
}

static int by_class_and_federate(const void *a, const void *b)
{
    const tac_declared_frame *x = &(*(declaration *const *)a)->frame,
                             *y = &(*(declaration *const *)b)->frame;
    if (x->kind != y->kind)
        return x->kind < y->kind ? -1 : 1;
    if (x->class_id != y->class_id)
        return x->class_id < y->class_id ? -1 : 1;
    size_t common = x->federate.size < y->federate.size ? x->federate.size : y->federate.size;
    int order = common ? memcmp(x->federate.data, y->federate.data, common) : 0;
    return order ? order : (x->federate.size > common) - (y->federate.size > common);
}

static void list_all(matcher *self, json_t *explanation)
{
    for (size_t i = 0; i < self->all.count; i++)
        TAC_PUSH(self->sorted, &self->all.items[i]);
    if (self->sorted.count)
        qsort(self->sorted.items, self->sorted.count, TAC_ITEM_SIZE(self->sorted),
              by_class_and_federate);
    json_t *classes = json_array(), *entry = NULL, *unmatched[2] = {json_array(), json_array()};
    size_t first[2] = {0, 0};
    for (size_t i = 0; i < self->sorted.count; i++) {
        const declaration *item = self->sorted.items[i],
                          *before = i ? self->sorted.items[i - 1] : NULL;
        if (!before || before->frame.kind != item->frame.kind ||
            before->frame.class_id != item->frame.class_id) {
            entry = json_of_head(self, item);
            json_object_update_new(entry, json_pack("{s:[], s:[]}", "publishers", "subscribers"));
            json_array_append_new(classes, entry);
            first[0] = json_array_size(unmatched[0]);
            first[1] = json_array_size(unmatched[1]);
        }
        bool subscribes = item->frame.subscribes;
        json_array_append_new(json_object_get(entry, subscribes ? "subscribers" : "publishers"),
                              json_of_declaration(self, item));
        list_unmatched(self, item, unmatched[subscribes], first[subscribes]);
    }
    json_object_update_new(explanation,
                           json_pack("{s:o, s:o, s:o}", "classes", classes, "never_subscribed",
                                     unmatched[0], "never_published", unmatched[1]));
}

bool tac_explain_declarations(const tactus_fom *fom, tactus_bytes frames, json_t *explanation)
{
    matcher self = {fom};
    bool sound = true;
    tac_reader reader = tac_reader_of(frames);
    for (tac_frame frame; sound && reader.left && tac_read_frame(&reader, &frame);)
        sound = frame.type != TAC_FRAME_DECLARED || add(&self, &frame.declared);
    if (sound) {
        match_all(&self);
        list_all(&self, explanation);
    }
    for (size_t i = 0; i < self.all.count; i++) {
        TAC_RELEASE(self.all.items[i].members);
        TAC_RELEASE(self.all.items[i].unmatched);
    }
    TAC_RELEASE(self.all);
    TAC_RELEASE(self.sorted);
    return sound;
}
