#include "services/declaration.h"
#include "wire/saving.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_declaration_events, tac_fedex_declaration_service.listeners, __VA_ARGS__)

const tac_set *tac_read_attributes(tac_member *member, uint32_t class_id, tactus_bytes list)
{
    const tac_fom_tree *tree = &member->federation->fom->objects;
    tac_set *attributes = &member->federation->fedex->attributes;
    attributes->count = 0;
    bool valid = tac_fom_has_class(tree, class_id);
    for (tac_reader reader = tac_reader_of(list); valid && reader.left;) {
        uint32_t attribute = tac_read_uint32(&reader);
        valid = tac_fom_has_member(tree, class_id, attribute);
        if (valid)
            tac_set_add(attributes, attribute);
    }
    if (valid)
        return attributes;
    tac_reject(member->session, "it names an object class or an attribute that the FOM lacks");
    return NULL;
}

void tac_restate(tac_member *member, tac_set *set, const tac_set *anew)
{
    for (uint32_t id = 0; (id = tac_set_next(set, id));)
        if (!tac_set_has(anew, id))
            tac_set_add(&tac_declared_by(member)->restated, id);
    for (uint32_t id = 0; (id = tac_set_next(anew, id));)
        if (!tac_set_has(set, id))
            tac_set_add(&tac_declared_by(member)->restated, id);
    set->count = 0;
    tac_set_add_all(set, anew);
}

static void on_subscribe_object(tac_member *member, const tac_subscribe_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *subscribed = tac_sets_at(&tac_declared_by(member)->attributes, frame->class_id);
    bool fresh = tac_set_is_empty(subscribed);
    tac_restate(member, subscribed, attributes);
    tac_audiences_enter(&tac_audiences_of(member->federation)->objects, frame->class_id, member,
                        !tac_set_is_empty(subscribed));
    ANNOUNCE(subscribed, member, frame->class_id, fresh);
    tac_declared_by(member)->restated.count = 0;
}

static void on_publish_object(tac_member *member, const tac_publish_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *published =
        tac_sets_at(&tac_declared_by(member)->published_attributes, frame->class_id);
    tac_set fresh = {0};
    tac_set_add_all(&fresh, attributes);
    tac_set_remove_all(&fresh, published);
    bool shrunk = !tac_set_includes(attributes, published);
    published->count = 0;
    tac_set_add_all(published, attributes);
    ANNOUNCE(published, member, frame->class_id, &fresh, shrunk);
    TAC_RELEASE(fresh);
}

bool tac_check_interactions(tac_member *member, uint32_t class_id)
{
    if (!tac_fom_has_class(&member->federation->fom->interactions, class_id))
        tac_reject(member->session, "it names an interaction class that the FOM lacks");
    return !member->session->rejected;
}

static void on_publish_interaction(tac_member *member, const tac_publish_interaction_frame *frame)
{
    if (!tac_check_interactions(member, frame->class_id))
        return;
    (frame->on ? tac_set_add : tac_set_remove)(&tac_declared_by(member)->published_interactions,
                                               frame->class_id);
    ANNOUNCE(published, member, 0, NULL, !frame->on);
}

static void on_subscribe_interaction(tac_member *member,
                                     const tac_subscribe_interaction_frame *frame)
{
    if (!tac_fom_has_class(&member->federation->fom->interactions, frame->class_id))
        tac_reject(member->session, "it subscribes to an interaction class that the FOM lacks");
    else if (frame->on)
        tac_set_add(&tac_declared_by(member)->interactions, frame->class_id);
    else
        tac_set_remove(&tac_declared_by(member)->interactions, frame->class_id);
    if (!member->session->rejected)
        tac_audiences_enter(&tac_audiences_of(member->federation)->interactions, frame->class_id,
                            member, frame->on);
    ANNOUNCE(subscribed, member, 0, false);
}

static void init_federation(tac_federation *federation, const tac_create_frame *frame)
{
    (void)frame;
    tac_audiences_of(federation)->objects.version = 1;
    tac_audiences_of(federation)->interactions.version = 1;
}

/* Enters all of the member's subscriptions in the audiences, or takes them out. */
static void enter_subscriptions(const tac_member *member, bool on)
{
    tac_federation_audiences *all = tac_audiences_of(member->federation);
    const tac_declarations *declared = tac_declared_by(member);
    for (uint32_t id = 0; (id = tac_set_next(&declared->interactions, id));)
        tac_audiences_enter(&all->interactions, id, member, on);
    for (uint32_t id = 1; id < declared->attributes.count; id++)
        if (!tac_set_is_empty(&declared->attributes.items[id]))
            tac_audiences_enter(&all->objects, id, member, on);
}

static void leaving(tac_member *member, tac_departure departure)
{
    (void)departure;
    enter_subscriptions(member, false);
}

static void loaded(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        enter_subscriptions(federation->members.items[i], true);
}

static void free_federation(tac_federation *federation)
{
    tac_audiences_release(&tac_audiences_of(federation)->objects);
    tac_audiences_release(&tac_audiences_of(federation)->interactions);
}

static void free_member(tac_member *member)
{
    tac_declarations *declared = tac_declared_by(member);
    TAC_RELEASE(declared->interactions);
    TAC_RELEASE(declared->published_interactions);
    tac_sets_release(&declared->attributes);
    tac_sets_release(&declared->published_attributes);
    TAC_RELEASE(declared->restated);
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_declarations *declared = tac_declared_by(member);
    tac_image_interactions(image, &declared->interactions);
    tac_image_interactions(image, &declared->published_interactions);
    tac_image_by_class(image, &declared->attributes);
    tac_image_by_class(image, &declared->published_attributes);
}

tac_fedex_service tac_fedex_declaration_service = {
    .sizes = {.federation = sizeof(tac_federation_audiences), .member = sizeof(tac_declarations)},
    .handlers =
        {
            .subscribe_object = on_subscribe_object,
            .publish_object = on_publish_object,
            .publish_interaction = on_publish_interaction,
            .subscribe_interaction = on_subscribe_interaction,
        },
    .init_federation = init_federation,
    .leaving = leaving,
    .free_federation = free_federation,
    .free_member = free_member,
    .image_member = image_member,
    .loaded = loaded,
};
