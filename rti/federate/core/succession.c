#include "federate/core/succession.h"

#include "federate/core/checks.h"
#include "federate/core/service.h"

/* The discoveries that wait for one name, oldest first. */
typedef struct succession {
    tac_line discoveries;
    const tac_event *released; /* the one before those, which is back among the notices */
    char name[];
} succession;

/* The name of an object that the federate has deleted for a time that it has yet to reach. */
typedef struct retired_name {
    tac_time until;
    char name[];
} retired_name;

/* Null unless the event is about an object that is yet to be discovered. */
static tac_object *subject_of(const tac_membership *member, const tac_event *event)
{
    const tac_frame_handler *handler = &member->services->frames[event->type];
    uint64_t id = 0;
    if (event->type == TAC_FRAME_MESSAGE) {
        id = event->message.kind == TAC_INTERACTION ? 0 : event->message.target;
    } else if (handler->subject) {
        tac_reader reader = tac_reader_of((tactus_bytes){event->bytes, event->size});
        tac_frame frame;
        tac_read_frame(&reader, &frame);
        id = handler->subject(&frame);
    }
    tac_object *object = id ? tac_map_get(&member->objects, id) : NULL;
    return object && !object->known && event->arrival >= object->since ? object : NULL;
}

static bool withhold_discovery(tac_membership *member, tac_event *event, const char *text)
{
    tactus_bytes name = tac_text_bytes(text);
    succession *queue = tac_map_get_name(&member->successions, name);
    if (queue && queue->released == event) {
        queue->released = NULL;
        if (!queue->discoveries.first)
            free(tac_map_remove_name(&member->successions, text));
        return false;
    }
    if (!queue && !tac_map_get_name(&member->objects_by_name, name))
        return false;
    if (!queue) {
        queue = tac_allocate(1, sizeof *queue + name.size + 1);
        memcpy(queue->name, name.data, name.size);
        tac_map_put_name(&member->successions, queue->name, queue);
    }
    tac_line_push(&queue->discoveries, event);
    return true;
}

bool tac_withhold(tac_membership *member, tac_event *event)
{
    const tac_object *object = subject_of(member, event);
    if (!object || !object->name)
        return false;
    if (event->type == TAC_FRAME_DISCOVER)
        return withhold_discovery(member, event, object->name);
    tac_line *news = tac_map_get(&member->withheld, object->id);
    if (!news)
        tac_map_put(&member->withheld, object->id, news = TAC_NEW(tac_line));
    tac_line_push(news, event);
    return true;
}

static void put_first(tac_line *line, tac_line head)
{
    if (!head.first)
        return;
    head.last->next = line->first;
    line->last = line->first ? line->last : head.last;
    line->first = head.first;
}

static void put_back(tac_membership *member, tac_line *news)
{
    tac_line notices = {0}, messages = {0};
    for (tac_event *event; (event = tac_line_pop(news));)
        tac_line_push(event->type == TAC_FRAME_MESSAGE ? &messages : &notices, event);
    put_first(&member->notices, notices);
    put_first(&member->received, messages);
}

void tac_release_news(tac_membership *member, const tac_object *object)
{
    tac_line *news = tac_map_remove(&member->withheld, object->id);
    if (news)
        put_back(member, news);
    free(news);
}

void tac_release_name(tac_membership *member, const char *name)
{
    succession *queue = tac_map_get_name(&member->successions, tac_text_bytes(name));
    tac_event *discovery = queue && !queue->released ? tac_line_pop(&queue->discoveries) : NULL;
    if (!discovery)
        return;
    queue->released = discovery;
    tac_line_push_first(&member->notices, discovery);
}

void tac_release_all(tac_membership *member)
{
    if (member->successions.count == 0 && member->withheld.count == 0)
        return;
    size_t position = 0;
    for (tac_line *news; (news = tac_map_next(&member->withheld, &position));)
        put_back(member, news);
    position = 0;
    for (succession *queue; (queue = tac_map_next(&member->successions, &position));)
        put_back(member, &queue->discoveries);
    tac_map_release(&member->withheld, free);
    tac_map_release(&member->successions, free);
    tac_heap sorter = {0}; /* a spill leaves the line in order of arrival */
    if (member->notices.first)
        TAC_PUSH(sorter, (tac_heap_entry){.event = tac_line_pop(&member->notices)});
    tac_heap_spill(&sorter, &member->notices);
    TAC_RELEASE(sorter);
}

static bool has_passed(const tac_membership *member, const retired_name *retired)
{
    return member->time.regulation != TAC_ON ||
           retired->until <= tac_send_floor(&member->time).time;
}

static void retire(tac_map *names, tactus_bytes name, tac_time until)
{
    retired_name *retired = tac_map_get_name(names, name);
    if (!retired) {
        retired = tac_allocate(1, sizeof *retired + name.size + 1);
        memcpy(retired->name, name.data, name.size);
        tac_map_put_name(names, retired->name, retired);
    }
    retired->until = until;
}

static void sweep(tac_membership *member)
{
    tac_map all = member->retired_names;
    member->retired_names = (tac_map){0};
    size_t position = 0;
    for (retired_name *retired; (retired = tac_map_next(&all, &position));) {
        if (has_passed(member, retired))
            free(retired);
        else
            tac_map_put_name(&member->retired_names, retired->name, retired);
    }
    tac_map_release(&all, NULL);
    member->retired_at_sweep = member->retired_names.count;
}

void tac_retire_name(tac_membership *member, const tac_object *object,
                     const tac_message_frame *deletion)
{
    tactus_bytes name = tac_text_bytes(object->name);
    if (deletion->stamp != TAC_TIMESTAMP_ORDER || !name.size || tac_is_reserved_for_rti(name) ||
        deletion->tag.time <= tac_send_floor(&member->time).time)
        return;
    if (member->retired_names.count > 2 * member->retired_at_sweep)
        sweep(member);
    retire(&member->retired_names, name, deletion->tag.time);
}

tactus_status tac_check_name_has_passed(tactus_federate *federate, const char *name)
{
    const tac_membership *member = federate->member;
    tactus_bytes text = tac_text_bytes(name);
    const retired_name *retired = tac_map_get_name(&member->retired_names, text);
    if (retired && !has_passed(member, retired))
        return TAC_REFUSE(
            federate, OBJECT_INSTANCE_NAME_IN_USE,
            "an object has the name '%s' until its deletion at %s, and the federate "
            "can still send from %s: advance first",
            name, TAC_SHOW(tac_public_time(&member->time, retired->until)),
            TAC_SHOW(tac_public_time(&member->time, tac_send_floor(&member->time).time)));
    const tac_object *namesake = tac_map_get_name(&member->objects_by_name, text);
    if ((namesake && namesake != member->in_view) || tac_map_get_name(&member->successions, text))
        return TAC_REFUSE(federate, OBJECT_INSTANCE_NAME_IN_USE,
                          "the federate knows an object named '%s' until it has had its removal",
                          name);
    return TACTUS_OK;
}

void tac_image_retired_names(tac_image *image, tac_membership *member)
{
    tac_map *names = &member->retired_names;
    if (!tac_image_loads(image))
        sweep(member);
    size_t position = 0;
    for (size_t count = tac_image_count(image, names->count); count > 0; count--) {
        const retired_name *saved = tac_image_loads(image) ? NULL : tac_map_next(names, &position);
        tactus_bytes name = tac_image_bytes(image, tac_text_bytes(saved ? saved->name : NULL));
        tac_time until =
            tac_image_number(image, saved ? saved->until : 0, tac_final_time(member->time.type));
        if (!saved && tac_image_check(image, name.size && !memchr(name.data, 0, name.size)))
            retire(names, name, until);
    }
}

void tac_successions_free(tac_membership *member)
{
    tac_release_all(member);
    tac_map_release(&member->withheld, NULL);
    tac_map_release(&member->successions, NULL);
    tac_map_release(&member->retired_names, free);
}
