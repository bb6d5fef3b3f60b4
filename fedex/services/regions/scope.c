/* Who sees what: the overlap of regions, and the discoveries and advisories that follow from it. */
#include "core/credit.h"
#include "fom/dimensions.h"
#include "services/declaration.h"
#include "services/objects/census.h"
#include "services/regions/internal.h"

static const tac_set NONE;

static const tac_set *set_at(const tac_sets *sets, uint32_t class_id)
{
    return class_id < sets->count ? &sets->items[class_id] : &NONE;
}

static const tac_set *owned_by(const tac_instance *instance, const tac_member *member)
{
    const tac_holding *holding = tac_holding_of(instance, member);
    return holding ? &holding->owned : &NONE;
}

static void keep_owned_by_others(tac_set *attributes, const tac_instance *instance,
                                 const tac_member *member)
{
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));) {
        const tac_holding *holding = tac_holding_with(instance, id);
        if (!holding || holding->member == member)
            tac_set_remove(attributes, id);
    }
}

/* Zero if the member does not know the object. */
static uint32_t known_class(const tac_instance *instance, const tac_member *member)
{
    const tac_knower *knower = tac_knower_of(instance, member);
    return knower ? knower->class_id : 0;
}

static void copy(tac_set *set, const tac_set *other)
{
    set->count = 0;
    tac_set_add_all(set, other);
}

/* A use's range in a dimension: its region's, or else the FOM's default if the dimension is
 * available. Null if it has none. `attribute` is zero for an interaction. */
static const tactus_range *range_in(const tactus_fom *fom, const tac_use *use, uint32_t attribute,
                                    uint32_t dimension)
{
    const tac_box *box = &use->region->box;
    for (size_t i = 0; i < box->count; i++)
        if (box->dimensions[i] == dimension)
            return &box->ranges[i];
    return tac_set_has(&fom->defaulted_dimensions, dimension) &&
                   tac_fom_is_available(fom, use->class_id, attribute, dimension)
               ? &fom->dimensions.items[dimension].unspecified
               : NULL;
}

bool tac_uses_overlap(const tactus_fom *fom, const tac_use *a, const tac_use *b, uint32_t attribute)
{
    bool share = false;
    const tac_box *box = &a->region->box;
    for (size_t i = 0; i < box->count; i++) {
        const tactus_range *other = range_in(fom, b, attribute, box->dimensions[i]);
        if (other && !tac_ranges_overlap(box->ranges[i], *other))
            return false;
        share |= other != NULL;
    }
    for (uint32_t id = 0; (id = tac_set_next(&fom->defaulted_dimensions, id));) {
        const tactus_range *first = range_in(fom, a, attribute, id);
        const tactus_range *second = range_in(fom, b, attribute, id);
        if (first && second && !tac_ranges_overlap(*first, *second))
            return false;
        share |= first && second;
    }
    return share;
}

static tac_sight *sight_of(const tac_instance *instance, const tac_member *member)
{
    for (size_t i = 0; instance->scope && i < instance->scope->sights.count; i++)
        if (instance->scope->sights.items[i].member == member)
            return &instance->scope->sights.items[i];
    return NULL;
}

/* The class whose subscriptions count: the known one, or the one that it would be discovered at. */
static uint32_t class_for(const tac_instance *instance, const tac_member *member)
{
    const tac_sight *sight = sight_of(instance, member);
    uint32_t known = sight ? sight->class_id : known_class(instance, member);
    return known
               ? known
               : tac_closest_object_class(&member->federation->fom->objects,
                                          &tac_declared_by(member)->attributes, instance->class_id);
}

/* Lists the member among those that the current survey has reached. */
static tac_interest *reach(tac_distribution *distribution, tac_member *member,
                           const tac_instance *instance)
{
    tac_interest *interest = tac_interest_of(member);
    if (interest->surveyed != distribution->stamps) {
        interest->surveyed = distribution->stamps;
        interest->class_id = class_for(instance, member);
        interest->hits.count = 0;
        TAC_PUSH(distribution->hit, member);
    }
    return interest;
}

static void match(const tac_use *update, const tac_region *region)
{
    const tac_federation *federation = region->member->federation;
    tac_interest *interest =
        reach(tac_distribution_of(federation), region->member, update->instance);
    for (size_t i = 0; i < region->subscriptions.uses.count; i++) {
        const tac_use *use = region->subscriptions.uses.items[i];
        if (use->kind != TAC_IN_OBJECTS || use->class_id != interest->class_id)
            continue;
        for (uint32_t id = 0; (id = tac_set_next(&update->owned, id));)
            if (tac_set_has(&use->attributes, id) &&
                tac_uses_overlap(federation->fom, update, use, id))
                tac_set_add(&interest->hits, id);
    }
}

static void begin_survey(tac_distribution *distribution)
{
    distribution->stamps++;
    distribution->hit.count = 0;
}

static void survey_use(tac_distribution *distribution, const tac_use *use)
{
    tac_box_index_find(&distribution->subscriptions, &use->region->box, &distribution->found);
    for (size_t found = 0; found < distribution->found.count; found++)
        match(use, distribution->found.items[found]);
}

/* Finds the members whose regions are near the object's, and in which attributes they overlap. */
static void survey(tac_distribution *distribution, const tac_instance *instance)
{
    begin_survey(distribution);
    for (size_t i = 0; instance->scope && i < instance->scope->uses.count; i++)
        survey_use(distribution, instance->scope->uses.items[i]);
}

typedef struct quest {
    const tac_member *member;
    const tac_use *update;
    const tac_set *wanted;
} quest;

static bool completes(void *region, void *context)
{
    const quest *it = context;
    if (((tac_region *)region)->member != it->member)
        return false;
    match(it->update, region);
    return tac_set_includes(&tac_interest_of(it->member)->hits, it->wanted);
}

/* The same for one member. It ends once more regions could show no more. */
static void survey_for(tac_member *member, const tac_instance *instance)
{
    tac_distribution *distribution = tac_distribution_of(member->federation);
    begin_survey(distribution);
    if (!tac_interest_of(member) || !instance->scope)
        return;
    const tac_interest *interest = reach(distribution, member, instance);
    tac_set *wanted = &distribution->changed;
    copy(wanted, set_at(&interest->narrowed, interest->class_id));
    tac_set_keep_only(wanted, &instance->scope->associated);
    const tac_uses *uses = &instance->scope->uses;
    for (size_t i = 0; i < uses->count && !tac_set_includes(&interest->hits, wanted); i++)
        tac_box_index_visit(&distribution->subscriptions, &uses->items[i]->region->box, completes,
                            &(quest){member, uses->items[i], wanted});
}

tac_scope *tac_scope_of(tac_instance *instance)
{
    if (!instance->scope) {
        instance->scope = TAC_NEW(tac_scope);
        instance->in_regions = &instance->scope->associated;
    }
    return instance->scope;
}

static void release_sight(tac_sight *sight)
{
    TAC_RELEASE(sight->overlapping);
    TAC_RELEASE(sight->told);
}

void tac_scope_drop_sight(tac_instance *instance, const tac_member *member)
{
    tac_sight *sight = sight_of(instance, member);
    if (!sight)
        return;
    release_sight(sight);
    *sight = instance->scope->sights.items[--instance->scope->sights.count];
}

static bool is_advised(const tac_member *member)
{
    return tac_interest_of(member) && tac_interest_of(member)->switchings % 2;
}

/* Tells of the attributes in `these` and not in `those`. */
static void tell(tac_member *member, const tac_instance *instance, bool inside,
                 const tac_set *these, const tac_set *those)
{
    tac_distribution *distribution = tac_distribution_of(member->federation);
    copy(&distribution->changed, these);
    tac_set_remove_all(&distribution->changed, those);
    if (tac_set_is_empty(&distribution->changed))
        return;
    tac_buffer_clear(&distribution->values);
    tac_set_pack(&distribution->changed, &distribution->values);
    TAC_TELL(member, scope, .object = instance->id, .inside = inside,
             .switchings = tac_interest_of(member)->switchings,
             .attributes = tac_buffer_bytes(&distribution->values));
}

/* Fills the scratch set of attributes, by the last survey. Returns the class, or zero. */
static uint32_t find_overlapping(const tac_instance *instance, const tac_member *member)
{
    tac_distribution *distribution = tac_distribution_of(member->federation);
    const tac_interest *interest = tac_interest_of(member);
    bool reached = interest && interest->surveyed == distribution->stamps;
    uint32_t class_id = reached ? interest->class_id : class_for(instance, member);
    copy(&distribution->overlapping, set_at(&tac_declared_by(member)->attributes, class_id));
    if (!interest || !class_id || !instance->scope)
        return class_id;
    tac_set *hidden = &distribution->changed;
    copy(hidden, set_at(&interest->narrowed, class_id));
    tac_set_keep_only(hidden, &instance->scope->associated);
    tac_set_remove_all(hidden, reached ? &interest->hits : &NONE);
    tac_set_remove_all(&distribution->overlapping, hidden);
    return class_id;
}

/* An attribute that nobody updates is in no region, not even the default one. So it shows the
 * object only to a subscription without regions. */
static bool shows(const tac_instance *instance, const tac_member *member, uint32_t class_id,
                  const tac_set *overlapping)
{
    return !tac_has_only_regions(member, class_id) || !tac_object_producer(instance->id) ||
           tac_is_owned_by_others(instance, member, overlapping);
}

bool tac_is_shown_without_regions(const tac_instance *instance, const tac_member *member)
{
    if (!tac_interest_of(member))
        return true;
    uint32_t class_id =
        tac_closest_object_class(&member->federation->fom->objects,
                                 &tac_declared_by(member)->attributes, instance->class_id);
    return shows(instance, member, class_id,
                 set_at(&tac_declared_by(member)->attributes, class_id));
}

static bool discover(tac_instance *instance, tac_member *member, uint32_t class_id)
{
    tac_distribution *distribution = tac_distribution_of(member->federation);
    return shows(instance, member, class_id, &distribution->overlapping) &&
           tac_instance_discover(instance, member, &distribution->overlapping);
}

/* Brings the member's sight of the object up to the last survey. */
static void settle(tac_instance *instance, tac_member *member, tac_member *cause)
{
    tac_set *overlapping = &tac_distribution_of(member->federation)->overlapping;
    uint32_t class_id = find_overlapping(instance, member);
    bool sees = !tac_set_is_empty(overlapping);
    tac_sight *sight = sight_of(instance, member);
    if (!sight &&
        !(sees && (known_class(instance, member) || discover(instance, member, class_id))))
        return;
    bool wanted = tac_is_regional(instance) || is_advised(member);
    if (!sight && wanted) {
        tac_scope *scope = tac_scope_of(instance);
        TAC_PUSH(scope->sights, (tac_sight){.member = member, .class_id = class_id});
        sight = &scope->sights.items[scope->sights.count - 1];
    }
    if (sight)
        copy(&sight->overlapping, overlapping);
    if (sight && is_advised(member)) {
        keep_owned_by_others(overlapping, instance, member);
        tell(member, instance, false, &sight->told, overlapping);
        tell(member, instance, true, overlapping, &sight->told);
        copy(&sight->told, overlapping);
    }
    if (!sees || !wanted)
        tac_scope_drop_sight(instance, member);
    if (cause)
        tac_charge(cause->session, member->session);
}

/* An association ends for the attributes that its federate has stopped owning. */
static void follow_owners(tac_instance *instance)
{
    tac_scope *scope = instance->scope;
    scope->associated.count = 0;
    for (size_t i = scope->uses.count; i-- > 0;) {
        tac_use *use = scope->uses.items[i];
        const tac_set *owned = owned_by(instance, use->region->member);
        tac_set_remove_all(&use->owned, owned);
        tac_set_remove_all(&use->attributes, &use->owned);
        copy(&use->owned, &use->attributes);
        tac_set_keep_only(&use->owned, owned);
        if (tac_set_is_empty(&use->attributes))
            tac_dissociate(scope, i);
        else if (!tac_set_is_empty(&use->owned))
            tac_set_add_all(&scope->associated, &use->owned);
    }
}

void tac_scope_review(tac_federation *federation, tac_instance *instance, tac_member *cause)
{
    if (instance->scope)
        follow_owners(instance);
    tac_census_refile(federation, instance);
    if (!tac_distribution_of(federation))
        return;
    survey(tac_distribution_of(federation), instance);
    const tac_members subscribers = *tac_object_subscribers(federation, instance->class_id);
    for (size_t i = 0; i < subscribers.count; i++)
        settle(instance, subscribers.items[i], cause);
    tac_audience_changed(instance);
}

/* Only those that saw it, or that it is near now, can be affected. */
void tac_scope_follow_move(tac_member *mover, tac_instance *instance)
{
    tac_distribution *distribution = tac_distribution_of(mover->federation);
    survey(distribution, instance);
    const tac_scope *scope = instance->scope;
    for (size_t i = 0; i < scope->sights.count; i++)
        if (tac_interest_of(scope->sights.items[i].member))
            reach(distribution, scope->sights.items[i].member, instance);
    for (size_t i = 0; i < distribution->hit.count; i++)
        settle(instance, distribution->hit.items[i], mover);
    tac_audience_changed(instance);
}

static const tac_members *survey_only(const tac_use *use)
{
    tac_distribution *distribution = tac_distribution_of(use->region->member->federation);
    begin_survey(distribution);
    survey_use(distribution, use);
    return &distribution->hit;
}

void tac_scope_add_watchers(const tac_use *use, tac_members *watchers)
{
    const tac_members *hit = survey_only(use);
    for (size_t i = 0; i < hit->count; i++)
        if (!tac_set_is_empty(&tac_interest_of(hit->items[i])->hits) &&
            !tac_members_have(watchers, hit->items[i]))
            TAC_PUSH(*watchers, hit->items[i]);
}

void tac_scope_widen(const tac_use *use)
{
    tac_member *owner = use->region->member;
    const tac_members *hit = survey_only(use);
    for (size_t i = 0; i < hit->count; i++) {
        const tac_sight *sight = sight_of(use->instance, hit->items[i]);
        if (sight) /* what the other regions show */
            tac_set_add_all(&tac_interest_of(hit->items[i])->hits, &sight->overlapping);
        settle(use->instance, hit->items[i], owner);
    }
    tac_audience_changed(use->instance);
}

void tac_scope_review_for(tac_member *member, tac_instance *instance)
{
    if (instance->scope || is_advised(member)) {
        survey_for(member, instance);
        settle(instance, member, NULL);
    } else if (tac_is_shown_without_regions(instance, member)) {
        tac_instance_discover(instance, member, NULL);
    }
    tac_audience_changed(instance);
}

static void put_defaults_of(const tactus_fom *fom, uint32_t class_id, tac_buffer *defaults)
{
    const tac_fom_tree *tree = &fom->objects;
    for (uint32_t above = class_id; above; above = tree->classes.items[above].parent)
        for (uint32_t id = tree->classes.items[above].first_member; id;
             id = tree->members.items[id].next_member)
            for (uint32_t axis = 0; (axis = tac_set_next(&fom->defaulted_dimensions, axis));)
                if (tac_fom_is_available(fom, class_id, id, axis))
                    tac_buffer_append(defaults, (uint32_t[]){class_id, id, axis},
                                      3 * sizeof(uint32_t));
}

void tac_regions_put_defaults(const tac_federation *federation, tac_buffer *defaults)
{
    const tac_fom_tree *tree = &federation->fom->objects;
    tac_set classes = {0}; /* at which an object may be known */
    for (uint32_t id = 1; tac_distribution_of(federation) && id < tree->classes.count; id++)
        for (uint32_t above = id; above && tac_is_populated(federation, id);
             above = tree->classes.items[above].parent)
            tac_set_add(&classes, above);
    for (uint32_t id = 0; (id = tac_set_next(&classes, id));)
        put_defaults_of(federation->fom, id, defaults);
    TAC_RELEASE(classes);
}

void tac_regions_follow_model(tac_federation *federation, tactus_bytes defaults)
{
    tac_buffer now = {0};
    tac_regions_put_defaults(federation, &now);
    bool same = tac_bytes_equal(tac_buffer_bytes(&now), defaults);
    tac_buffer_release(&now);
    for (tac_instance *it = same ? NULL : tac_objects_in(federation)->first_instance; it;
         it = it->next)
        if (it->scope)
            tac_scope_review(federation, it, NULL);
}

void tac_scope_free(tac_instance *instance)
{
    tac_scope *scope = instance->scope;
    if (!scope)
        return;
    while (scope->uses.count)
        tac_dissociate(scope, scope->uses.count - 1);
    for (size_t i = 0; i < scope->sights.count; i++)
        release_sight(&scope->sights.items[i]);
    TAC_RELEASE(scope->uses);
    TAC_RELEASE(scope->sights);
    TAC_RELEASE(scope->associated);
    free(scope);
}
