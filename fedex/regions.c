/* Regions, and the associations and subscriptions that use them. */
#include "regions.h"

#include "census.h"
#include "fom/dimensions.h"
#include "wire/values.h"

tac_interest *tac_interest_of(tac_seat *seat)
{
    if (!seat->federation->distribution)
        seat->federation->distribution = TAC_NEW(tac_distribution);
    if (!seat->interest)
        seat->interest = TAC_NEW(tac_interest);
    return seat->interest;
}

/* For a use that is about to come or go. */
static tac_role *role_of(const tac_use *use, tac_box_index **index)
{
    tac_distribution *distribution = use->region->seat->federation->distribution;
    distribution->version += use->kind != TAC_ASSOCIATION;
    *index = use->kind == TAC_ASSOCIATION ? &distribution->updates : &distribution->subscriptions;
    return use->kind == TAC_ASSOCIATION ? &use->region->updates : &use->region->subscriptions;
}

void tac_use_attach(tac_use *use, tac_uses *uses)
{
    use->place = uses->count;
    TAC_PUSH(*uses, use);
    tac_box_index *index = NULL;
    tac_role *role = role_of(use, &index);
    use->position = role->uses.count;
    TAC_PUSH(role->uses, use);
    if (role->uses.count == 1)
        tac_box_index_add(index, &role->spot, &use->region->box, use->region);
}

static void free_use(tac_use *use)
{
    TAC_RELEASE(use->attributes);
    TAC_RELEASE(use->owned);
    free(use);
}

static void detach_and_free(tac_use *use, tac_uses *uses)
{
    uses->items[use->place] = uses->items[--uses->count];
    uses->items[use->place]->place = use->place;
    tac_box_index *index = NULL;
    tac_role *role = role_of(use, &index);
    tac_use *last = role->uses.items[use->position] = role->uses.items[--role->uses.count];
    last->position = use->position;
    if (role->uses.count == 0)
        tac_box_index_remove(index, &role->spot);
    free_use(use);
}

void tac_dissociate(tac_scope *scope, size_t index)
{
    detach_and_free(scope->uses.items[index], &scope->uses);
}

/* The use among `uses` that has the region of `wanted`. One region may serve a great many objects,
 * and one object have a great many regions, so the shorter list is searched. */
static tac_use *find_use(const tac_uses *uses, const tac_use *wanted)
{
    const tac_region *region = wanted->region;
    const tac_uses *others =
        wanted->kind == TAC_ASSOCIATION ? &region->updates.uses : &region->subscriptions.uses;
    if (others->count < uses->count)
        uses = others;
    for (size_t i = 0; i < uses->count; i++) {
        tac_use *use = uses->items[i];
        if (use->region == region && use->kind == wanted->kind &&
            use->class_id == wanted->class_id && use->instance == wanted->instance)
            return use;
    }
    return NULL;
}

/* Gives the region of `change` just its attributes. Returns the use, or null if that has none. */
static tac_use *set_use(tac_uses *uses, const tac_use *change)
{
    tac_use *use = find_use(uses, change);
    if (tac_set_is_empty(&change->attributes)) {
        if (use)
            detach_and_free(use, uses);
        return NULL;
    }
    if (!use) {
        use = TAC_NEW(tac_use);
        *use = (tac_use){change->kind, change->class_id, change->region, change->instance};
        tac_use_attach(use, uses);
    }
    use->attributes.count = 0;
    tac_set_add_all(&use->attributes, &change->attributes);
    return use;
}

/* A list that a call gave may have a region twice, and its attributes add up. */
static void add_use(tac_uses *uses, tac_use *more)
{
    const tac_use *use = find_use(uses, more);
    if (use)
        tac_set_add_all(&more->attributes, &use->attributes);
    set_use(uses, more);
}

static void dissociate_seat(tac_scope *scope, const tac_seat *seat)
{
    for (size_t i = scope->uses.count; i-- > 0;)
        if (scope->uses.items[i]->region->seat == seat)
            tac_dissociate(scope, i);
}

void tac_scope_part(tac_instance *instance, const tac_seat *seat)
{
    tac_scope_drop_sight(instance, seat);
    if (instance->scope)
        dissociate_seat(instance->scope, seat);
}

void tac_free_uses(tac_uses *uses)
{
    for (size_t i = 0; i < uses->count; i++)
        free_use(uses->items[i]);
    TAC_RELEASE(*uses);
}

bool tac_read_uses(tac_seat *seat, tac_use_kind kind, uint32_t class_id, tactus_bytes list,
                   tac_uses *uses)
{
    const tac_interest *interest = tac_interest_of(seat);
    const tactus_fom *fom = seat->federation->fom;
    bool whole = kind == TAC_IN_INTERACTIONS;
    bool valid = tac_fom_has_class(whole ? &fom->interactions : &fom->objects, class_id);
    tac_reader reader = tac_reader_of(list);
    for (tac_value value; valid && tac_read_value(&reader, &value);) {
        if (value.handle == TAC_NOWHERE)
            continue;
        tac_use *use = TAC_NEW(tac_use);
        *use = (tac_use){kind, class_id, tac_region_of(interest, value.handle)};
        TAC_PUSH(*uses, use);
        const tac_set *attributes = whole ? NULL : tac_read_attributes(seat, class_id, value.bytes);
        if (attributes)
            tac_set_add_all(&use->attributes, attributes);
        else
            tac_set_add(&use->attributes, TAC_WHOLE_CLASS);
        valid = use->region && use->region->box.ranges[0].upper && !seat->session->rejected;
    }
    if (valid && !reader.failed)
        return true;
    tac_reject(seat->session, "it uses a region that it has not committed, or a class that the FOM "
                              "lacks");
    tac_free_uses(uses);
    return false;
}

tac_region *tac_region_new(tac_seat *seat, uint32_t number, size_t count)
{
    tac_region *region =
        tac_allocate(1, sizeof *region + count * (2 * sizeof(tactus_range) + sizeof(uint32_t)));
    tactus_range *ranges = (tactus_range *)(region + 1);
    region->seat = seat;
    region->number = number;
    region->leeway = ranges + count;
    region->box = (tac_box){count, (uint32_t *)(ranges + 2 * count), ranges};
    TAC_EXTEND(seat->interest->regions, (size_t)number + 1);
    seat->interest->region_count++;
    seat->interest->regions.items[number] = region;
    return region;
}

void tac_on_create_region(tac_seat *seat, const tac_create_region_frame *frame)
{
    tac_interest *interest = tac_interest_of(seat);
    uint32_t dimensions[TAC_FOM_MOST_DIMENSIONS];
    size_t count = 0;
    bool valid = frame->region != TAC_NOWHERE && frame->region <= interest->regions.count + 1 &&
                 frame->dimensions.size && !tac_region_of(interest, frame->region);
    for (tac_reader reader = tac_reader_of(frame->dimensions); valid && reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        valid = tac_fom_has_dimension(seat->federation->fom, id) &&
                (count == 0 || id > dimensions[count - 1]);
        if (valid)
            dimensions[count++] = id;
    }
    if (!valid) {
        tac_reject(seat->session, "it creates a region that is malformed");
        return;
    }
    if (interest->region_count >= seat->session->fedex->limits.regions) {
        tac_reject(seat->session, "it creates a region past the executive's limit regions");
        return;
    }
    memcpy(tac_region_new(seat, frame->region, count)->box.dimensions, dimensions,
           count * sizeof *dimensions);
}

static void free_region(tac_region *region)
{
    TAC_RELEASE(region->updates.uses);
    TAC_RELEASE(region->subscriptions.uses);
    free(region);
}

void tac_on_delete_region(tac_seat *seat, const tac_delete_region_frame *frame)
{
    tac_interest *interest = tac_interest_of(seat);
    tac_region *region = tac_region_of(interest, frame->region);
    if (!region || region->subscriptions.uses.count) {
        tac_reject(seat->session, "it deletes a region that it lacks, or subscribes with");
        return;
    }
    /* The federate may have let go of an object before the executive has. */
    while (region->updates.uses.count) {
        const tac_use *use = region->updates.uses.items[0];
        tac_instance *instance = use->instance;
        tac_dissociate(instance->scope, use->place);
        tac_scope_review(seat->federation, instance, seat);
    }
    free_region(region);
    interest->regions.items[frame->region] = NULL;
    interest->region_count--;
}

static void associate(tac_seat *seat, tac_instance *instance, tactus_bytes list)
{
    tac_uses uses = {0};
    if (!tac_read_uses(seat, TAC_ASSOCIATION, instance->class_id, list, &uses))
        return;
    tac_scope *scope = tac_scope_of(instance);
    dissociate_seat(scope, seat);
    for (size_t i = 0; i < uses.count; i++) {
        uses.items[i]->instance = instance;
        add_use(&scope->uses, uses.items[i]);
    }
    tac_free_uses(&uses);
}

void tac_on_associate(tac_seat *seat, const tac_associate_frame *frame)
{
    tac_instance *instance = tac_map_get(&seat->federation->instances, frame->object);
    if (!instance) /* its removal is on the way to the federate */
        return;
    associate(seat, instance, frame->uses);
    tac_scope_review(seat->federation, instance, seat);
}

/* Whether a region other than that of `use` has the attribute, for its owner. */
static bool is_also_elsewhere(const tac_use *use, uint32_t attribute)
{
    const tac_uses *uses = &use->instance->scope->uses;
    for (size_t i = 0; i < uses->count; i++)
        if (uses->items[i] != use && tac_set_has(&uses->items[i]->owned, attribute))
            return true;
    return false;
}

/* Whether the change takes nothing from any seat's sight, and leaves the same attributes with
 * regions. `change->owned` must be set. */
static bool only_widens(const tac_use *change)
{
    const tac_scope *scope = change->instance->scope;
    const tac_use *use = find_use(&scope->uses, change);
    if (!tac_set_includes(&scope->associated, &change->owned))
        return false;
    if (!use || tac_set_includes(&change->owned, &use->owned))
        return true;
    for (uint32_t id = 0; (id = tac_set_next(&use->owned, id));)
        if (!tac_set_has(&change->owned, id) && !is_also_elsewhere(use, id))
            return false;
    return !tac_scope_is_watched(use);
}

void tac_on_reassociate(tac_seat *seat, const tac_reassociate_frame *frame)
{
    tac_instance *instance = tac_map_get(&seat->federation->instances, frame->object);
    tac_uses changes = {0};
    if (!instance || /* its removal is on the way to the federate */
        !tac_read_uses(seat, TAC_ASSOCIATION, instance->class_id, frame->uses, &changes))
        return;
    tac_scope *scope = tac_scope_of(instance);
    const tac_holding *holding = tac_holding_of(&instance->ownership, seat);
    bool slight = true;
    for (size_t i = 0; i < changes.count; i++) {
        tac_use *change = changes.items[i];
        change->instance = instance;
        if (holding) {
            tac_set_add_all(&change->owned, &change->attributes);
            tac_set_keep_only(&change->owned, &holding->owned);
        }
        slight = slight && only_widens(change);
        tac_use *use = set_use(&scope->uses, change);
        if (use) {
            use->owned.count = 0;
            tac_set_add_all(&use->owned, &change->owned);
        }
    }
    for (size_t i = 0; slight && i < changes.count; i++)
        if (!tac_set_is_empty(&changes.items[i]->owned))
            tac_scope_widen(changes.items[i]);
    if (!slight)
        tac_scope_review(seat->federation, instance, seat);
    tac_free_uses(&changes);
}

void tac_on_next_regions(tac_seat *seat, const tac_next_regions_frame *frame)
{
    tac_buffer *next = &tac_interest_of(seat)->next_regions;
    tac_buffer_clear(next);
    tac_buffer_append(next, frame->uses.data, frame->uses.size);
}

void tac_regions_register(tac_seat *seat, tac_instance *instance)
{
    if (seat->interest && seat->interest->next_regions.size) {
        associate(seat, instance, tac_buffer_bytes(&seat->interest->next_regions));
        seat->interest->next_regions.size = 0;
    }
    tac_scope_review(seat->federation, instance, seat);
}

static void end_subscription(tac_uses *uses)
{
    while (uses->count)
        detach_and_free(uses->items[uses->count - 1], uses);
    TAC_RELEASE(*uses);
}

static void narrow(tac_seat *seat, tac_use_kind kind, uint32_t class_id, tactus_bytes list)
{
    const tactus_fom *fom = seat->federation->fom;
    bool of_objects = kind == TAC_IN_OBJECTS;
    tac_set *narrowed = tac_sets_at(&seat->interest->narrowed, of_objects ? class_id : 0);
    tac_set *read = of_objects ? &seat->session->fedex->attributes : narrowed;
    read->count = 0;
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (id && id < (of_objects ? fom->objects.members.count : fom->interactions.classes.count))
            tac_set_add(read, id);
        else
            tac_reject(seat->session, "it subscribes with regions to what the FOM lacks");
    }
    if (of_objects)
        tac_restate(seat, narrowed, read);
}

static void touch(tac_interest *interest, const tac_uses *uses)
{
    for (size_t i = 0; i < uses->count && uses->items[i]->kind == TAC_IN_OBJECTS; i++)
        TAC_PUSH(interest->touched, uses->items[i]->region->number);
}

/* The frame with the whole subscription follows, and brings the review. */
static void subscribe(tac_seat *seat, const tac_resubscribe_regions_frame *frame, bool whole)
{
    tac_use_kind kind = frame->kind == TAC_IN_OBJECTS ? TAC_IN_OBJECTS : TAC_IN_INTERACTIONS;
    tac_uses changes = {0};
    if (!tac_read_uses(seat, kind, frame->class_id, frame->uses, &changes))
        return;
    tac_interest *interest = seat->interest;
    TAC_EXTEND(interest->subscriptions[kind], (size_t)frame->class_id + 1);
    tac_uses *uses = &interest->subscriptions[kind].items[frame->class_id];
    if (whole) {
        touch(interest, uses);
        end_subscription(uses);
    }
    touch(interest, &changes);
    for (size_t i = 0; i < changes.count; i++) {
        if (kind == TAC_IN_INTERACTIONS && frame->ending)
            changes.items[i]->attributes.count = 0;
        set_use(uses, changes.items[i]);
    }
    tac_free_uses(&changes);
    narrow(seat, kind, frame->class_id, frame->narrowed);
}

void tac_on_resubscribe_regions(tac_seat *seat, const tac_resubscribe_regions_frame *frame)
{
    subscribe(seat, frame, false);
}

void tac_on_subscribe_regions(tac_seat *seat, const tac_subscribe_regions_frame *frame)
{
    subscribe(seat,
              &(tac_resubscribe_regions_frame){.kind = frame->kind,
                                               .class_id = frame->class_id,
                                               .uses = frame->uses,
                                               .narrowed = frame->narrowed},
              true);
}

bool tac_has_only_regions(const tac_seat *seat, uint32_t class_id)
{
    return seat->interest && class_id < seat->interest->narrowed.count &&
           class_id < seat->attributes.count &&
           !tac_set_is_empty(&seat->attributes.items[class_id]) &&
           tac_set_includes(&seat->interest->narrowed.items[class_id],
                            &seat->attributes.items[class_id]);
}

void tac_list_near(const tac_region *region, uint32_t class_id, tac_instances *list)
{
    const tac_federation *federation = region->seat->federation;
    tac_found *found = &federation->distribution->found;
    tac_box_index_find(&federation->distribution->updates, &region->box, found);
    for (size_t i = 0; i < found->count; i++) {
        const tac_uses *uses = &((tac_region *)found->items[i])->updates.uses;
        for (size_t use = 0; use < uses->count; use++)
            if (tac_fom_is_a(&federation->fom->objects, uses->items[use]->class_id, class_id))
                TAC_PUSH(*list, uses->items[use]->instance);
    }
}

void tac_list_near_subscription(tac_seat *seat, uint32_t class_id, bool all, tac_instances *list)
{
    tac_interest *interest = seat->interest;
    if (!interest)
        return;
    if (all && class_id < interest->subscriptions[TAC_IN_OBJECTS].count)
        touch(interest, &interest->subscriptions[TAC_IN_OBJECTS].items[class_id]);
    for (size_t i = 0; i < interest->touched.count; i++) {
        const tac_region *region = tac_region_of(interest, interest->touched.items[i]);
        if (region && region->box.ranges[0].upper)
            tac_list_near(region, class_id, list);
    }
    interest->touched.count = 0;
}

void tac_on_advise_scope(tac_seat *seat, const tac_advise_scope_frame *frame)
{
    tac_interest_of(seat)->switchings = frame->switchings;
    tac_instances known = {0};
    tac_list_known(seat, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++) {
        if (known.items[i]->deleted)
            continue;
        tac_scope_drop_sight(known.items[i], seat);
        tac_scope_review_for(seat, known.items[i]);
    }
    TAC_RELEASE(known);
}

void tac_regions_forget(tac_seat *seat)
{
    tac_interest *interest = seat->interest;
    if (!interest)
        return;
    for (int kind = 0; kind < TAC_USE_KINDS; kind++) {
        for (size_t id = 0; id < interest->subscriptions[kind].count; id++)
            end_subscription(&interest->subscriptions[kind].items[id]);
        TAC_RELEASE(interest->subscriptions[kind]);
    }
    /* It owns nothing now, so the associations that are left hide nothing from anyone. */
    for (size_t number = 0; number < interest->regions.count; number++) {
        tac_region *region = interest->regions.items[number];
        while (region && region->updates.uses.count) {
            const tac_use *use = region->updates.uses.items[0];
            tac_dissociate(use->instance->scope, use->place);
        }
        if (region)
            free_region(region);
    }
    TAC_RELEASE(interest->regions);
    TAC_RELEASE(interest->touched);
    tac_sets_release(&interest->narrowed);
    tac_buffer_release(&interest->next_regions);
    TAC_RELEASE(interest->hits);
    free(interest);
    seat->interest = NULL;
}

void tac_distribution_free(tac_distribution *distribution)
{
    if (!distribution)
        return;
    tac_box_index_release(&distribution->updates);
    tac_box_index_release(&distribution->subscriptions);
    TAC_RELEASE(distribution->found);
    TAC_RELEASE(distribution->hit);
    TAC_RELEASE(distribution->moved);
    TAC_RELEASE(distribution->passed);
    TAC_RELEASE(distribution->overlapping);
    TAC_RELEASE(distribution->changed);
    tac_buffer_release(&distribution->values);
    free(distribution);
}
