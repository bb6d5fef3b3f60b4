/* Regions, their uses, and associations. */
#include "core/credit.h"
#include "fom/dimensions.h"
#include "services/declaration.h"
#include "services/regions/internal.h"
#include "wire/values.h"

tac_interest *tac_ensure_interest(tac_member *member)
{
    if (!tac_distribution_of(member->federation))
        tac_regions_in(member->federation)->distribution = TAC_NEW(tac_distribution);
    if (!tac_interest_of(member))
        tac_regions_of(member)->interest = TAC_NEW(tac_interest);
    return tac_interest_of(member);
}

/* For a use that is about to come or go. */
static tac_role *role_of(const tac_use *use, tac_box_index **index)
{
    tac_distribution *distribution = tac_distribution_of(use->region->member->federation);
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
    TAC_RELEASE(use->passive);
    free(use);
}

void tac_use_end(tac_use *use, tac_uses *uses)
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
    tac_use_end(scope->uses.items[index], &scope->uses);
}

/* Another use among `uses` that has the region of `wanted`. One region may serve a great many
 * objects, and one object have a great many regions, so the shorter list is searched. */
static tac_use *find_use(const tac_uses *uses, const tac_use *wanted)
{
    const tac_region *region = wanted->region;
    const tac_uses *others =
        wanted->kind == TAC_ASSOCIATION ? &region->updates.uses : &region->subscriptions.uses;
    if (others->count < uses->count)
        uses = others;
    for (size_t i = 0; i < uses->count; i++) {
        tac_use *use = uses->items[i];
        if (use != wanted && use->region == region && use->kind == wanted->kind &&
            use->class_id == wanted->class_id && use->instance == wanted->instance)
            return use;
    }
    return NULL;
}

tac_use *tac_use_set(tac_uses *uses, const tac_use *change)
{
    tac_use *use = find_use(uses, change);
    if (tac_set_is_empty(&change->attributes)) {
        if (use)
            tac_use_end(use, uses);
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
tac_use *tac_use_add(tac_uses *uses, tac_use *more)
{
    const tac_use *use = find_use(uses, more);
    if (use)
        tac_set_add_all(&more->attributes, &use->attributes);
    return tac_use_set(uses, more);
}

void tac_merge_associations(tac_scope *scope)
{
    for (size_t i = scope->uses.count; i-- > 0;) {
        const tac_use *use = scope->uses.items[i];
        tac_use *twin = find_use(&scope->uses, use);
        if (!twin)
            continue;
        tac_set_add_all(&twin->attributes, &use->attributes);
        tac_set_add_all(&twin->owned, &use->owned);
        tac_dissociate(scope, i);
    }
}

static void dissociate_member(tac_scope *scope, const tac_member *member)
{
    for (size_t i = scope->uses.count; i-- > 0;)
        if (scope->uses.items[i]->region->member == member)
            tac_dissociate(scope, i);
}

void tac_scope_part(tac_instance *instance, tac_member *member)
{
    tac_scope_drop_sight(instance, member);
    if (instance->scope)
        dissociate_member(instance->scope, member);
}

void tac_free_uses(tac_uses *uses)
{
    for (size_t i = 0; i < uses->count; i++)
        free_use(uses->items[i]);
    TAC_RELEASE(*uses);
}

bool tac_read_uses(tac_member *member, tac_use_kind kind, uint32_t class_id, tactus_bytes list,
                   tac_uses *uses)
{
    const tac_interest *interest = tac_ensure_interest(member);
    const tactus_fom *fom = member->federation->fom;
    bool whole = kind == TAC_IN_INTERACTIONS;
    bool valid = tac_fom_has_class(whole ? &fom->interactions : &fom->objects, class_id);
    tac_reader reader = tac_reader_of(list);
    for (tac_value value; valid && tac_read_value(&reader, &value);) {
        if (value.handle == TAC_NOWHERE)
            continue;
        tac_use *use = TAC_NEW(tac_use);
        *use = (tac_use){kind, class_id, tac_region_of(interest, value.handle)};
        TAC_PUSH(*uses, use);
        const tac_set *attributes =
            whole ? NULL : tac_read_attributes(member, class_id, value.bytes);
        if (attributes)
            tac_set_add_all(&use->attributes, attributes);
        else
            tac_set_add(&use->attributes, TAC_WHOLE_CLASS);
        valid = use->region && use->region->box.ranges[0].upper && !member->session->rejected;
    }
    if (valid && !reader.failed)
        return true;
    tac_reject(member->session,
               "it uses a region that it has not committed, or a class that the FOM "
               "lacks");
    tac_free_uses(uses);
    return false;
}

tac_region *tac_region_new(tac_member *member, uint32_t number, size_t count)
{
    tac_region *region =
        tac_allocate(1, sizeof *region + count * (2 * sizeof(tactus_range) + sizeof(uint32_t)));
    tactus_range *ranges = (tactus_range *)(region + 1);
    region->member = member;
    region->number = number;
    region->leeway = ranges + count;
    region->box = (tac_box){count, (uint32_t *)(ranges + 2 * count), ranges};
    TAC_EXTEND(tac_interest_of(member)->regions, (size_t)number + 1);
    tac_interest_of(member)->region_count++;
    tac_interest_of(member)->regions.items[number] = region;
    return region;
}

void tac_on_create_region(tac_member *member, const tac_create_region_frame *frame)
{
    tac_interest *interest = tac_ensure_interest(member);
    uint32_t dimensions[TAC_FOM_MOST_DIMENSIONS];
    size_t count = 0;
    bool valid = frame->region != TAC_NOWHERE && frame->region <= interest->regions.count + 1 &&
                 frame->dimensions.size && !tac_region_of(interest, frame->region);
    for (tac_reader reader = tac_reader_of(frame->dimensions); valid && reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        valid = tac_fom_has_dimension(member->federation->fom, id) &&
                (count == 0 || id > dimensions[count - 1]);
        if (valid)
            dimensions[count++] = id;
    }
    if (!valid) {
        tac_reject(member->session, "it creates a region that is malformed");
        return;
    }
    if (interest->region_count >= member->federation->fedex->limits.regions) {
        tac_reject(member->session, "it creates a region past the executive's limit regions");
        return;
    }
    memcpy(tac_region_new(member, frame->region, count)->box.dimensions, dimensions,
           count * sizeof *dimensions);
}

static void free_region(tac_region *region)
{
    TAC_RELEASE(region->updates.uses);
    TAC_RELEASE(region->subscriptions.uses);
    free(region);
}

void tac_on_delete_region(tac_member *member, const tac_delete_region_frame *frame)
{
    tac_interest *interest = tac_ensure_interest(member);
    tac_region *region = tac_region_of(interest, frame->region);
    if (!region || region->subscriptions.uses.count) {
        tac_reject(member->session, "it deletes a region that it lacks, or subscribes with");
        return;
    }
    /* The federate may have let go of an object before the executive has. */
    while (region->updates.uses.count) {
        const tac_use *use = region->updates.uses.items[0];
        tac_instance *instance = use->instance;
        tac_dissociate(instance->scope, use->place);
        tac_scope_review(member->federation, instance, member);
    }
    free_region(region);
    interest->regions.items[frame->region] = NULL;
    interest->region_count--;
}

static void associate(tac_member *member, tac_instance *instance, tactus_bytes list)
{
    tac_uses uses = {0};
    if (!tac_read_uses(member, TAC_ASSOCIATION, instance->class_id, list, &uses))
        return;
    tac_scope *scope = tac_scope_of(instance);
    dissociate_member(scope, member);
    for (size_t i = 0; i < uses.count; i++) {
        uses.items[i]->instance = instance;
        tac_use_add(&scope->uses, uses.items[i]);
    }
    tac_free_uses(&uses);
}

void tac_on_associate(tac_member *member, const tac_associate_frame *frame)
{
    tac_instance *instance = tac_find_instance(member->federation, frame->object);
    if (!instance) /* its removal is on the way to the federate */
        return;
    associate(member, instance, frame->uses);
    tac_scope_review(member->federation, instance, member);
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

/* Whether the change leaves the same attributes with regions. If so, it adds the members from which
 * it may hide one. `change->owned` must be set. */
static bool is_slight(const tac_use *change, tac_members *watchers)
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
    tac_scope_add_watchers(use, watchers);
    return true;
}

void tac_on_reassociate(tac_member *member, const tac_reassociate_frame *frame)
{
    tac_instance *instance = tac_find_instance(member->federation, frame->object);
    tac_uses changes = {0};
    if (!instance || /* its removal is on the way to the federate */
        !tac_read_uses(member, TAC_ASSOCIATION, instance->class_id, frame->uses, &changes))
        return;
    tac_scope *scope = tac_scope_of(instance);
    const tac_holding *holding = tac_holding_of(instance, member);
    bool slight = true;
    tac_members watchers = {0};
    for (size_t i = 0; i < changes.count; i++) {
        tac_use *change = changes.items[i];
        change->instance = instance;
        if (holding) {
            tac_set_add_all(&change->owned, &change->attributes);
            tac_set_keep_only(&change->owned, &holding->owned);
        }
        slight = slight && is_slight(change, &watchers);
        tac_use *use = tac_use_set(&scope->uses, change);
        if (use) {
            use->owned.count = 0;
            tac_set_add_all(&use->owned, &change->owned);
        }
    }
    for (size_t i = 0; slight && i < watchers.count; i++) {
        tac_scope_review_for(watchers.items[i], instance);
        tac_charge(member->session, watchers.items[i]->session);
    }
    TAC_RELEASE(watchers);
    for (size_t i = 0; slight && i < changes.count; i++) {
        const tac_use *use = find_use(&scope->uses, changes.items[i]);
        if (use && !tac_set_is_empty(&use->owned))
            tac_scope_widen(use);
    }
    if (!slight)
        tac_scope_review(member->federation, instance, member);
    tac_free_uses(&changes);
}

void tac_on_next_regions(tac_member *member, const tac_next_regions_frame *frame)
{
    tac_ensure_interest(member);
    tac_buffer *next = &tac_regions_of(member)->next;
    tac_buffer_clear(next);
    tac_buffer_append(next, frame->uses.data, frame->uses.size);
}

void tac_regions_register(tac_member *member, tac_instance *instance)
{
    if (tac_regions_of(member)->next.size) {
        associate(member, instance, tac_buffer_bytes(&tac_regions_of(member)->next));
        tac_regions_of(member)->next.size = 0;
    }
    tac_scope_review(member->federation, instance, member);
}

void tac_regions_forget(tac_member *member)
{
    tac_interest *interest = tac_interest_of(member);
    if (!interest)
        return;
    tac_subscriptions_end(interest);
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
    tac_buffer_release(&tac_regions_of(member)->next);
    TAC_RELEASE(interest->hits);
    free(interest);
    tac_regions_of(member)->interest = NULL;
}

void tac_distribution_free(tac_distribution *distribution)
{
    if (!distribution)
        return;
    tac_box_index_release(&distribution->updates);
    tac_box_index_release(&distribution->subscriptions);
    TAC_RELEASE(distribution->found);
    TAC_RELEASE(distribution->hit);
    for (size_t i = 0; i < distribution->unnarrowed.count; i++)
        TAC_RELEASE(distribution->unnarrowed.items[i].members);
    TAC_RELEASE(distribution->unnarrowed);
    TAC_RELEASE(distribution->moved);
    TAC_RELEASE(distribution->passed);
    TAC_RELEASE(distribution->overlapping);
    TAC_RELEASE(distribution->changed);
    tac_buffer_release(&distribution->values);
    free(distribution);
}
