#include "wire/report.h"

#include "wire/frames.h"

void tac_report_free(tac_report *report)
{
    if (!report)
        return;
    for (size_t i = 0; i < report->blocks.count; i++)
        free(report->blocks.items[i]);
    TAC_RELEASE(report->blocks);
    free(report);
}

void *tac_report_keep(tac_report *report, const void *data, size_t size)
{
    char *copy = tac_copy_bytes(data, size);
    TAC_PUSH(report->blocks, copy);
    return copy;
}

static const char *keep_text(tac_report *report, tactus_bytes text)
{
    return tac_report_keep(report, text.data, text.size);
}

const void *tac_report_keep_list(tac_report *report, tac_pointers *list, size_t *count)
{
    *count = list->count;
    TAC_PUSH(*list, NULL);
    const void *kept = tac_report_keep(report, list->items, list->count * sizeof *list->items);
    TAC_RELEASE(*list);
    return kept;
}

static tactus_names keep_names(tac_report *report, tactus_bytes packed)
{
    tac_pointers list = {0};
    for (tac_reader reader = tac_reader_of(packed); reader.left;)
        TAC_PUSH(list, keep_text(report, tac_read_text(&reader)));
    tactus_names names;
    names.names = tac_report_keep_list(report, &list, &names.count);
    return names;
}

static const void *keep_federate(tac_report *report, tactus_time_type type,
                                 const tac_federate_report_frame *frame)
{
    tactus_federate_report federate = {
        .handle = {frame->handle},
        .name = keep_text(report, frame->name),
        .type = keep_text(report, frame->type),
        .link = frame->link,
        .regulating = frame->lookahead != TAC_NO_TIME,
        .constrained = frame->constrained,
        .time = tac_time_export(type, frame->time),
        .request = frame->request,
        .requested = tac_time_export(type, frame->requested),
        .lookahead = tac_time_export(type, frame->lookahead),
        .galt = tac_time_export(type, frame->galt),
        .held_by = keep_names(report, frame->held_by),
        .frames_received = frame->frames_received,
        .frames_sent = frame->frames_sent,
        .queued_bytes = frame->queued_bytes,
        .overruns = frame->overruns,
        .worst_overrun = (double)frame->worst_overrun / 1e9,
        .drops = frame->drops,
        .dropped = frame->dropped,
        .sends_held_by =
            frame->sends_held_by.size ? keep_text(report, frame->sends_held_by) : NULL};
    return tac_report_keep(report, &federate, sizeof federate);
}

/* Reads the frames that belong to a federation, and leaves the reader at the next one's. */
static const void *keep_federation(tac_report *report, const tac_federation_report_frame *head,
                                   tac_reader *reader)
{
    tactus_federation_report federation = {.name = keep_text(report, head->name),
                                           .time_type = head->time_type,
                                           .until = tac_time_export(head->time_type, head->until),
                                           .object_count = head->object_count,
                                           .not_ready = keep_names(report, head->not_ready),
                                           .routes = head->routes,
                                           .galt = head->galt,
                                           .resolution = tac_time_double(head->resolution),
                                           .speed = tac_time_double(head->speed),
                                           .paused = head->paused,
                                           .no_catch_up = head->slips,
                                           .removed = keep_names(report, head->removed)};
    tac_pointers federates = {0};
    tac_pointers points = {0};
    tac_frame frame;
    for (tac_reader ahead = *reader; ahead.left && tac_read_frame(&ahead, &frame);
         *reader = ahead) {
        if (frame.type == TAC_FRAME_FEDERATE_REPORT) {
            TAC_PUSH(federates, keep_federate(report, head->time_type, &frame.federate_report));
        } else if (frame.type == TAC_FRAME_POINT_REPORT) {
            tactus_point_report point = {keep_text(report, frame.point_report.label),
                                         keep_names(report, frame.point_report.waiting_for)};
            TAC_PUSH(points, tac_report_keep(report, &point, sizeof point));
        } else {
            break;
        }
    }
    federation.federates = tac_report_keep_list(report, &federates, &federation.federate_count);
    federation.points = tac_report_keep_list(report, &points, &federation.point_count);
    return tac_report_keep(report, &federation, sizeof federation);
}

tac_report *tac_report_read(tactus_bytes frames)
{
    tac_report *report = TAC_NEW(tac_report);
    tac_pointers federations = {0};
    tac_reader reader = tac_reader_of(frames);
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        if (frame.type == TAC_FRAME_FEDERATION_REPORT)
            TAC_PUSH(federations, keep_federation(report, &frame.federation_report, &reader));
    report->view.federations =
        tac_report_keep_list(report, &federations, &report->view.federation_count);
    return report;
}
