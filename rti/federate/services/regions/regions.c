/* Dimensions, the life of a region, and scope advisories. */
#include "federate/services/regions/regions.h"

#include "base/pack.h"
#include "federate/core/checks.h"
#include "federate/core/envelope.h"
#include "federate/core/io.h"
#include "federate/services/management.h"
#include "fom/dimensions.h"

#include <inttypes.h>

/* A region's handle is its creator's, its slot's generation, and its slot's number. */
enum { SLOT_BITS = 24, LAST_SLOT = (1 << SLOT_BITS) - 1 };

tac_regions *tac_regions_of(tac_membership *member)
{
    tac_regions *regions = tac_regions_if_any(member);
    if (!regions) {
        member->states[TAC_REGIONS_SLOT] = regions = TAC_NEW(tac_regions);
        TAC_EXTEND(regions->slots, 1);
        member->must_relay = tac_has_regions;
    }
    return regions;
}

static void release(tac_membership *member)
{
    tac_regions *regions = tac_regions_if_any(member);
    if (!regions)
        return;
    for (int kind = 0; kind < TAC_USE_KINDS; kind++)
        tac_map_release(&regions->uses[kind], tac_own_uses_free);
    for (size_t i = 0; i < regions->slots.count; i++)
        free(regions->slots.items[i].region);
    TAC_RELEASE(regions->slots);
    TAC_RELEASE(regions->vacant);
    tac_sets_release(&regions->narrowed);
    tac_buffer_release(&regions->list);
    tac_buffer_release(&regions->changes);
}

static const char *name_of(const tactus_federate *federate, uint32_t dimension)
{
    return federate->member->fom->dimensions.items[dimension].name;
}

static tactus_status check_dimension(tactus_federate *federate, tactus_dimension dimension)
{
    TAC_TRY(tac_check_member(federate));
    if (tac_fom_has_dimension(federate->member->fom, dimension.id))
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_DIMENSION_HANDLE,
                      "the FOM has no dimension with the handle %u", dimension.id);
}

tactus_status tactus_get_dimension_handle(tactus_federate *federate, const char *name,
                                          tactus_dimension *handle)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, handle);
    const tactus_fom *fom = federate->member->fom;
    if (tac_fom_find_dimension(fom, name, &handle->id, &federate->error) == TACTUS_OK)
        return TACTUS_OK;
    TAC_TRY(tac_catch_up(federate)); /* another federate may just have brought its module */
    fom = federate->member->fom;     /* a restore in that wait replaces it */
    return tac_fom_find_dimension(fom, name, &handle->id, &federate->error);
}

tactus_status tactus_get_dimension_name(tactus_federate *federate, tactus_dimension dimension,
                                        const char **name)
{
    TAC_TRY(check_dimension(federate, dimension));
    TAC_REQUIRE(federate, name);
    *name = name_of(federate, dimension.id);
    return TACTUS_OK;
}

tactus_status tactus_get_dimension_upper_bound(tactus_federate *federate,
                                               tactus_dimension dimension, uint64_t *bound)
{
    TAC_TRY(check_dimension(federate, dimension));
    TAC_REQUIRE(federate, bound);
    *bound = federate->member->fom->dimensions.items[dimension.id].upper_bound;
    return TACTUS_OK;
}

#define ANY_ATTRIBUTE UINT32_MAX

static bool is_available(const tactus_fom *fom, uint32_t class_id, uint32_t attribute,
                         uint32_t dimension)
{
    if (attribute != ANY_ATTRIBUTE)
        return tac_fom_is_available(fom, class_id, attribute, dimension);
    const tac_fom_tree *tree = &fom->objects;
    for (uint32_t above = class_id; above; above = tree->classes.items[above].parent)
        for (uint32_t id = tree->classes.items[above].first_member; id;
             id = tree->members.items[id].next_member)
            if (tac_fom_is_available(fom, class_id, id, dimension))
                return true;
    return false;
}

static tactus_status list_available(tactus_federate *federate, uint32_t class_id,
                                    uint32_t attribute, tactus_dimension *dimensions,
                                    size_t capacity, size_t *count)
{
    if (!count || (capacity && !dimensions))
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "`%s` is null",
                          count ? "dimensions" : "count");
    const tactus_fom *fom = federate->member->fom;
    *count = 0;
    for (uint32_t id = 1; id < fom->dimensions.count; id++)
        if (tac_fom_has_dimension(fom, id) && is_available(fom, class_id, attribute, id) &&
            (*count)++ < capacity)
            dimensions[*count - 1].id = id;
    return TACTUS_OK;
}

tactus_status tactus_get_available_dimensions_for_class_attribute(tactus_federate *federate,
                                                                  tactus_object_class object_class,
                                                                  tactus_attribute attribute,
                                                                  tactus_dimension *dimensions,
                                                                  size_t capacity, size_t *count)
{
    TAC_TRY(tac_check_member_handle(federate, true, object_class.id, attribute.id));
    return list_available(federate, object_class.id, attribute.id, dimensions, capacity, count);
}

tactus_status tactus_get_available_dimensions_for_object_class(tactus_federate *federate,
                                                               tactus_object_class object_class,
                                                               tactus_dimension *dimensions,
                                                               size_t capacity, size_t *count)
{
    TAC_TRY(tac_check_class_handle(federate, true, object_class.id));
    return list_available(federate, object_class.id, ANY_ATTRIBUTE, dimensions, capacity, count);
}

tactus_status tactus_get_available_dimensions_for_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    tactus_dimension *dimensions, size_t capacity, size_t *count)
{
    TAC_TRY(tac_check_class_handle(federate, false, interaction_class.id));
    return list_available(federate, interaction_class.id, 0, dimensions, capacity, count);
}

tactus_status tac_find_region(tactus_federate *federate, tactus_region handle,
                              tac_own_region **region)
{
    TAC_TRY(tac_check_joined(federate));
    const tac_membership *member = federate->member;
    uint32_t creator = tac_object_producer(handle.id);
    const tac_regions *regions = tac_regions_if_any(member);
    const tac_region_slot *slot =
        regions && creator == member->handle && (handle.id & LAST_SLOT) < regions->slots.count
            ? &regions->slots.items[handle.id & LAST_SLOT]
            : NULL;
    *region = slot && slot->generation == (uint32_t)handle.id >> SLOT_BITS ? slot->region : NULL;
    if (*region)
        return TACTUS_OK;
    if (tac_conveyed_ranges(member, handle).size)
        return TAC_REFUSE(federate, REGION_NOT_CREATED_BY_THIS_FEDERATE,
                          "the region %#" PRIx64 " was conveyed, and can only be queried",
                          handle.id);
    if (creator && !tac_map_get(&member->peers, creator))
        TAC_TRY(tac_ask_for_peer(federate, creator, NULL));
    const tac_peer *peer = tac_map_get(&member->peers, creator);
    if (peer && creator != member->handle)
        return TAC_REFUSE(federate, REGION_NOT_CREATED_BY_THIS_FEDERATE,
                          "the region %#" PRIx64 " belongs to the federate '%s'", handle.id,
                          peer->name);
    return TAC_REFUSE(federate, INVALID_REGION,
                      "the federate has no region with the handle %#" PRIx64
                      ": it was never created, or has been deleted",
                      handle.id);
}

/* The axes of a region that has been conveyed to the running callback; none for any other. */
static tac_reader conveyed_axes(const tactus_federate *federate, tactus_region region)
{
    return tac_reader_of(federate && federate->member
                             ? tac_conveyed_ranges(federate->member, region)
                             : (tactus_bytes){0});
}

static tac_axis read_axis(tac_reader *reader)
{
    tac_axis axis = {tac_read_uint32(reader)};
    axis.range.lower = tac_read_uint(reader);
    axis.range.upper = tac_read_uint(reader);
    return axis;
}

/* The standard's queries have no exception of their own for another federate's region. */
static tactus_status as_query(const tactus_federate *federate, tactus_status status)
{
    return status == TACTUS_REGION_NOT_CREATED_BY_THIS_FEDERATE && federate->standard
               ? TACTUS_INVALID_REGION
               : status;
}

tactus_status tactus_get_dimension_handle_set(tactus_federate *federate, tactus_region region,
                                              tactus_dimension *dimensions, size_t capacity,
                                              size_t *count)
{
    tac_own_region *own = NULL;
    tac_reader conveyed = conveyed_axes(federate, region);
    if (!conveyed.left)
        TAC_TRY(as_query(federate, tac_find_region(federate, region, &own)));
    TAC_REQUIRE(federate, count);
    if (capacity)
        TAC_REQUIRE(federate, dimensions);
    for (*count = 0; own ? *count < own->count : conveyed.left > 0; ++*count) {
        tac_axis axis = own ? own->axes[*count] : read_axis(&conveyed);
        if (*count < capacity)
            dimensions[*count].id = axis.dimension;
    }
    return TACTUS_OK;
}

tactus_status tactus_create_region(tactus_federate *federate, const tactus_dimension *dimensions,
                                   size_t count, tactus_region *region)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, dimensions);
    TAC_REQUIRE(federate, region);
    if (count == 0)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "a region needs at least one dimension");
    tac_membership *member = federate->member;
    tac_set *chosen = &member->attributes;
    size_t distinct = chosen->count = 0;
    for (size_t i = 0; i < count; i++) {
        TAC_TRY(check_dimension(federate, dimensions[i]));
        distinct += !tac_set_has(chosen, dimensions[i].id);
        tac_set_add(chosen, dimensions[i].id);
    }
    tac_regions *regions = tac_regions_of(member);
    if (regions->count >= federate->limits.regions)
        return TAC_REFUSE(
            federate, LIMIT_EXCEEDED,
            "the federate has %zu region(s), and the executive's limit regions is %zu",
            regions->count, federate->limits.regions);
    if (regions->vacant.count == 0 && regions->slots.count > LAST_SLOT)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED, "a federate can have %d regions at a time",
                          LAST_SLOT);
    TAC_TRY(tac_wait_for_credit(federate));
    tac_own_region *own = tac_allocate(1, sizeof *own + distinct * sizeof *own->axes);
    if (regions->vacant.count == 0) {
        TAC_PUSH(regions->vacant, (uint32_t)regions->slots.count);
        TAC_PUSH(regions->slots, (tac_region_slot){0});
    }
    own->number = regions->vacant.items[--regions->vacant.count];
    for (uint32_t id = 0; (id = tac_set_next(chosen, id));)
        own->axes[own->count++].dimension = id;
    tac_region_slot *slot = &regions->slots.items[own->number];
    slot->region = own;
    regions->count++;
    region->id =
        (uint64_t)member->handle << 32 | (uint32_t)slot->generation << SLOT_BITS | own->number;
    TAC_PUT(&federate->outbox, create_region, .region = own->number,
            .dimensions = tac_packed(member, chosen));
    return tac_commit(federate);
}

static inline tactus_status find_axis(tactus_federate *federate, tactus_region region,
                                      tactus_dimension dimension, tac_axis **axis)
{
    tac_own_region *own = NULL;
    TAC_TRY(tac_find_region(federate, region, &own));
    for (*axis = own->axes; *axis < own->axes + own->count; ++*axis)
        if ((*axis)->dimension == dimension.id)
            return TACTUS_OK;
    return TAC_REFUSE(federate, REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION,
                      "the region %#" PRIx64 " was not created with the dimension %s", region.id,
                      tac_fom_has_dimension(federate->member->fom, dimension.id)
                          ? name_of(federate, dimension.id)
                          : "of that handle, which the FOM lacks");
}

tactus_status tactus_set_range_bounds(tactus_federate *federate, tactus_region region,
                                      tactus_dimension dimension, tactus_range range)
{
    tac_axis *axis = NULL;
    TAC_TRY(find_axis(federate, region, dimension, &axis));
    uint64_t bound = federate->member->fom->dimensions.items[dimension.id].upper_bound;
    if (range.lower >= range.upper || range.upper > bound)
        return TAC_REFUSE(federate, INVALID_RANGE_BOUND,
                          "the range [%" PRIu64 ", %" PRIu64 ") must hold a value, and lie within "
                          "[0, %" PRIu64 ") of the dimension %s",
                          range.lower, range.upper, bound, name_of(federate, dimension.id));
    axis->range = range;
    return TACTUS_OK;
}

static inline tactus_status check_set(tactus_federate *federate, tactus_region region,
                                      const tac_axis *axis)
{
    if (axis->range.upper)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_REGION,
                      "the region %#" PRIx64 " has no range yet in the dimension %s", region.id,
                      name_of(federate, axis->dimension));
}

tactus_status tactus_get_range_bounds(tactus_federate *federate, tactus_region region,
                                      tactus_dimension dimension, tactus_range *range)
{
    for (tac_reader conveyed = conveyed_axes(federate, region); conveyed.left;) {
        TAC_REQUIRE(federate, range);
        tac_axis each = read_axis(&conveyed);
        if (each.dimension == dimension.id) {
            *range = each.range;
            return TACTUS_OK;
        }
        if (!conveyed.left)
            return TAC_REFUSE(federate, REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION,
                              "the conveyed region has no dimension with the handle %u",
                              dimension.id);
    }
    tac_axis *axis = NULL;
    TAC_TRY(as_query(federate, find_axis(federate, region, dimension, &axis)));
    TAC_REQUIRE(federate, range);
    TAC_TRY(check_set(federate, region, axis));
    *range = axis->range;
    return TACTUS_OK;
}

tactus_status tactus_commit_region_modifications(tactus_federate *federate,
                                                 const tactus_region *regions, size_t count)
{
    TAC_TRY(tac_check_joined(federate));
    if (count == 0)
        return TACTUS_OK;
    TAC_REQUIRE(federate, regions);
    tac_buffer *list = &tac_regions_of(federate->member)->list;
    tac_buffer_clear(list);
    bool subscribed = false, fresh = false;
    tac_own_region *own = NULL;
    for (size_t i = 0; i < count; i++) {
        TAC_TRY(tac_find_region(federate, regions[i], &own));
        subscribed |= own->subscriptions > 0;
        fresh |= !own->committed;
        tac_pack_uint(list, own->number);
        for (const tac_axis *axis = own->axes; axis < own->axes + own->count; axis++) {
            TAC_TRY(check_set(federate, regions[i], axis));
            tac_pack_uint(list, axis->range.lower);
            tac_pack_uint(list, axis->range.upper - axis->range.lower);
        }
        if (list->size > federate->limits.message_size)
            return TAC_REFUSE(federate, LIMIT_EXCEEDED, "one commit may have %zu bytes of ranges",
                              federate->limits.message_size);
    }
    TAC_TRY(tac_wait_for_credit(federate));
    for (size_t i = 0; fresh && i < count; i++) {
        TAC_TRY(tac_find_region(federate, regions[i], &own));
        own->committed = true;
    }
    TAC_PUT(&federate->outbox, commit_regions, .ranges = tac_buffer_bytes(list));
    if (subscribed)
        return tac_catch_up(federate);
    federate->urgent |=
        federate->member->time.regulation != TAC_ON || federate->outbox.size >= TAC_FULL_BATCH;
    return tac_commit(federate);
}

tactus_status tactus_delete_region(tactus_federate *federate, tactus_region region)
{
    tac_own_region *own = NULL;
    TAC_TRY(tac_find_region(federate, region, &own));
    if (own->associations || own->subscriptions)
        return TAC_REFUSE(federate, REGION_IN_USE_FOR_UPDATE_OR_SUBSCRIPTION,
                          "the region %#" PRIx64
                          " is still used by %zu object(s) and %zu subscription(s)",
                          region.id, own->associations, own->subscriptions);
    TAC_PUT(&federate->outbox, delete_region, .region = own->number);
    tac_regions *regions = tac_regions_if_any(federate->member);
    regions->slots.items[own->number].region = NULL;
    regions->count--;
    if (++regions->slots.items[own->number].generation)
        TAC_PUSH(regions->vacant, own->number);
    free(own);
    return tac_commit(federate);
}

static tactus_status switch_advisories(tactus_federate *federate, bool on)
{
    TAC_TRY(tac_check_joined(federate));
    tac_regions *regions = tac_regions_of(federate->member);
    if (regions->switchings % 2 == on)
        return TAC_FAIL(&federate->error,
                        on ? TACTUS_ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_ON
                           : TACTUS_ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_OFF,
                        "the attribute scope advisory switch is %s already", on ? "on" : "off");
    TAC_SAY(federate, advise_scope, .switchings = ++regions->switchings);
    tac_account_for_switch(federate, "HLAattributeScopeAdvisory");
    return tac_commit(federate);
}

tactus_status tactus_enable_attribute_scope_advisory_switch(tactus_federate *federate)
{
    return switch_advisories(federate, true);
}

tactus_status tactus_disable_attribute_scope_advisory_switch(tactus_federate *federate)
{
    return switch_advisories(federate, false);
}

static bool deliver_scope(tactus_federate *federate, const tac_frame *whole)
{
    const tac_scope_frame *frame = &whole->scope;
    const tac_membership *member = federate->member;
    const tac_object *object = tac_map_get(&member->objects, frame->object);
    if (!object || !object->known || !tac_regions_if_any(member) ||
        tac_regions_if_any(member)->switchings != frame->switchings)
        return false;
    TAC_VECTOR(tactus_attribute) attributes = {0};
    for (tac_reader reader = tac_reader_of(frame->attributes); reader.left;)
        TAC_PUSH(attributes, (tactus_attribute){tac_read_uint32(&reader)});
    tactus_object_attributes change = {{object->id}, attributes.items, attributes.count};
    if (frame->inside)
        TAC_CALL_BACK(federate, attributes_in_scope, &change);
    else
        TAC_CALL_BACK(federate, attributes_out_of_scope, &change);
    TAC_RELEASE(attributes);
    return true;
}

static uint64_t object_in_scope(const tac_frame *frame)
{
    return frame->scope.object;
}

static void turn_on_as_in_fom(tactus_federate *federate)
{
    if (federate->member->fom->switches[TAC_SWITCH_SCOPE])
        TAC_SAY(federate, advise_scope,
                .switchings = ++tac_regions_of(federate->member)->switchings);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_SCOPE, .deliver = deliver_scope, .subject = object_in_scope},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_REGIONS, tac_image_regions},
    {0},
};

const tac_service tac_regions_service = {
    .slot = TAC_REGIONS_SLOT,
    .release = release,
    .joined = turn_on_as_in_fom,
    .subscribing_attributes = tac_regions_keep_attributes,
    .subscribing_interaction = tac_regions_keep_interaction,
    .disowning = tac_regions_dissociate,
    .frames = FRAMES,
    .parts = PARTS,
};
