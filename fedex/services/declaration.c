#include "services/declaration.h"
#include "wire/saving.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_declaration_events, tac_fedex_declaration_service.listeners, __VA_ARGS__)

/* The subscribers of an interaction class, worked out when first needed. */
typedef struct audience {
    tac_members members;
    uint64_t version;
} audience;

typedef struct audiences {
    TAC_VECTOR(audience) by_class;
    uint64_t version; /* rises with each change of a subscription to an interaction class */
} audiences;

static audiences *audiences_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_declaration_service, federation, federation);
}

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
    audiences_of(member->federation)->version++;
    ANNOUNCE(subscribed, member, 0, false);
}

const tac_members *tac_subscribers(tac_federation *federation, uint32_t class_id)
{
    audiences *all = audiences_of(federation);
    TAC_EXTEND(all->by_class, (size_t)class_id + 1);
    audience *found = &all->by_class.items[class_id];
    if (found->version == all->version)
        return &found->members;
    found->version = all->version;
    found->members.count = 0;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        if (tac_closest_class(&federation->fom->interactions,
                              &tac_declared_by(member)->interactions, class_id))
            TAC_PUSH(found->members, member);
    }
    return &found->members;
}

static void init_federation(tac_federation *federation, const tac_create_frame *frame)
{
    (void)frame;
    audiences_of(federation)->version = 1;
}

static void left(tac_member *member, tac_departure departure)
{
    (void)departure;
    audiences_of(member->federation)->version++;
}

static void free_federation(tac_federation *federation)
{
    audiences *all = audiences_of(federation);
    for (size_t i = 0; i < all->by_class.count; i++)
        TAC_RELEASE(all->by_class.items[i].members);
    TAC_RELEASE(all->by_class);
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
    .sizes = {.federation = sizeof(audiences), .member = sizeof(tac_declarations)},
    .handlers =
        {
            .subscribe_object = on_subscribe_object,
            .publish_object = on_publish_object,
            .publish_interaction = on_publish_interaction,
            .subscribe_interaction = on_subscribe_interaction,
        },
    .init_federation = init_federation,
    .left = left,
    .free_federation = free_federation,
    .free_member = free_member,
    .image_member = image_member,
};
