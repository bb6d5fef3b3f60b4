/* When data distribution acts. */
#include "services/declaration.h"
#include "services/regions/internal.h"

/* An object with regions is offered by scope.c instead. */
static bool withholds(const tac_instance *instance, const tac_member *member)
{
    return tac_is_regional(instance) || !tac_is_shown_without_regions(instance, member);
}

static void owners_changed(tac_federation *federation, tac_instance *instance)
{
    tac_scope_review(federation, instance, NULL);
}

static void freed(tac_federation *federation, tac_instance *instance)
{
    (void)federation;
    tac_scope_free(instance);
}

static void model_growing(tac_federation *federation)
{
    tac_buffer *defaults = &tac_regions_in(federation)->defaults;
    tac_buffer_clear(defaults);
    tac_regions_put_defaults(federation, defaults);
}

static void model_grown(tac_federation *federation)
{
    tac_buffer *defaults = &tac_regions_in(federation)->defaults;
    tac_regions_follow_model(federation, tac_buffer_bytes(defaults));
    tac_buffer_release(defaults);
}

static void left(tac_member *member, tac_departure departure)
{
    (void)departure;
    tac_regions_forget(member);
}

/* The objects have gone, and their associations with them. In a damaged save a subscription may
 * have another member's region, so all of those end first. */
static void free_federation(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        if (tac_interest_of(federation->members.items[i]))
            tac_subscriptions_end(tac_interest_of(federation->members.items[i]));
    for (size_t i = 0; i < federation->members.count; i++)
        tac_regions_forget(federation->members.items[i]);
    tac_distribution_free(tac_distribution_of(federation));
    tac_buffer_release(&tac_regions_in(federation)->defaults);
}

static void merge_associations(const tac_instance *instance)
{
    for (; instance; instance = instance->next)
        if (instance->scope)
            tac_merge_associations(instance->scope);
}

static void loaded(tac_federation *federation)
{
    merge_associations(tac_objects_in(federation)->first_instance);
    merge_associations(tac_objects_in(federation)->first_deleted);
}

tac_fedex_service tac_fedex_regions_service = {
    .sizes = {.federation = sizeof(tac_federation_regions), .member = sizeof(tac_member_regions)},
    .handlers =
        {
            .create_region = tac_on_create_region,
            .delete_region = tac_on_delete_region,
            .associate = tac_on_associate,
            .reassociate = tac_on_reassociate,
            .next_regions = tac_on_next_regions,
            .request_in_regions = tac_on_request_in_regions,
            .resubscribe_regions = tac_on_resubscribe_regions,
            .subscribe_regions = tac_on_subscribe_regions,
            .passive_regions = tac_on_passive_regions,
            .advise_scope = tac_on_advise_scope,
            .commit_regions = tac_on_commit_regions,
        },
    .listens =
        {
            TAC_DECLARATION_EVENTS(.subscribed = tac_review_subscription),
            TAC_OBJECT_EVENTS(.registered = tac_regions_register, .withholds = withholds,
                              .owners_changed = owners_changed, .parted = tac_scope_part,
                              .image = tac_image_scope, .freed = freed),
        },
    .model_growing = model_growing,
    .model_grown = model_grown,
    .left = left,
    .free_federation = free_federation,
    .image_head = tac_image_distribution,
    .image_member = tac_image_interest,
    .loaded = loaded,
};
