/* Copies the accounts out, beside the report that a list would get at the same moment. */
#include "base/clock.h"
#include "observe/accounting.h"
#include "observe/explanation.h"
#include "observe/observe.h"
#include "observe/report.h"
#include "wire/report.h"

typedef struct model {
    tactus_federation_observation *federation;
    tac_buffer packed;
} model;

typedef struct copy {
    tactus_observation view;
    tac_report *report; /* it also holds all that the view points to */
    TAC_VECTOR(model) models;
} copy;

static double seconds_of(double nanoseconds)
{
    return nanoseconds / TAC_SECOND;
}

static tactus_latency latency_of(const tac_histogram *histogram)
{
    if (!histogram->count)
        return (tactus_latency){0};
    return (tactus_latency){.count = histogram->count,
                            .total = seconds_of((double)histogram->total),
                            .p50 = seconds_of(tac_histogram_quantile(histogram, 0.5)),
                            .p90 = seconds_of(tac_histogram_quantile(histogram, 0.9)),
                            .p99 = seconds_of(tac_histogram_quantile(histogram, 0.99)),
                            .longest = seconds_of((double)histogram->longest)};
}

static tactus_flow flow_of(const tac_account *account, const tac_meter *flow)
{
    return (tactus_flow){flow->total, account->member ? flow->per_second : 0};
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(const tactus_federate_observation *const *)a)->name,
                  (*(const tactus_federate_observation *const *)b)->name);
}

static int name_to_report(const void *name, const void *report)
{
    return strcmp(name, (*(const tactus_federate_report *const *)report)->name);
}

static const void *keep_federate(tac_report *memory, const tac_book *book, tac_account *account,
                                 const tactus_federation_report *federation)
{
    tac_book_bring_up_to_date(book, account);
    const tactus_federate_report *const *found =
        federation ? bsearch(account->name, federation->federates, federation->federate_count,
                             sizeof(const tactus_federate_report *), name_to_report)
                   : NULL;
    tactus_federate_observation view = {
        .name = tac_report_keep(memory, account->name, strlen(account->name)),
        .report = found ? *found : NULL,
        .time = found ? (*found)->time : account->last_time,
        .is_bottleneck = tac_is_bottleneck(book, account),
        .bottleneck_seconds = seconds_of((double)account->bottleneck_time),
        .blocked_seconds = seconds_of((double)account->blocked_time),
        .grant_latency = latency_of(&account->grant_latency),
        .step_latency = latency_of(&account->step_latency),
        .requests = flow_of(account, &account->requests),
        .sent = flow_of(account, &account->sent),
        .received = flow_of(account, &account->received),
        .bytes_sent = flow_of(account, &account->bytes_sent),
        .departure = account->departure};
    return tac_report_keep(memory, &view, sizeof view);
}

static const void *keep_federation(copy *self, const tac_book *book,
                                   const tactus_federation_report *report,
                                   const tactus_observation_options *options)
{
    tac_report *memory = self->report;
    tactus_federation_observation head = {
        .name = tac_report_keep(memory, book->name, strlen(book->name)),
        .report = report,
        .seconds = seconds_of((double)book->running_time)};
    tactus_federation_observation *view = tac_report_keep(memory, &head, sizeof head);
    tac_pointers list = {0};
    for (size_t i = 0; i < book->accounts.count; i++)
        TAC_PUSH(list, keep_federate(memory, book, book->accounts.items[i], report));
    if (list.count)
        qsort(list.items, list.count, sizeof *list.items, by_name);
    view->federates = tac_report_keep_list(memory, &list, &view->federate_count);
    if (book->federation && options->explain) {
        tac_buffer frames = {0};
        tac_put_explanation(book->federation, &frames);
        view->explanation =
            (tactus_bytes){tac_report_keep(memory, frames.data, frames.size), frames.size};
        tac_buffer_release(&frames);
    }
    if (!book->federation) {
        view->objects = tac_report_keep_list(memory, &list, &view->object_count);
    } else if (tac_latest_list(book->federation, options, memory, view)) {
        model needed = {view};
        tac_fom_pack(book->federation->fom, &needed.packed);
        TAC_PUSH(self->models, needed);
    }
    return view;
}

/* The report lists the federations in the executive's order. */
static const tactus_federation_report *report_on(const tac_fedex *fedex, const tac_book *book,
                                                 const tac_report *report)
{
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (fedex->federations.items[i] == book->federation)
            return report->view.federations[i];
    return NULL;
}

tactus_observation *tac_fedex_observe(tac_fedex *fedex, int64_t now,
                                      const tactus_observation_options *options)
{
    copy *self = TAC_NEW(copy);
    tac_buffer frames = {0};
    tac_put_report(fedex, &frames);
    self->report = tac_report_read(tac_buffer_bytes(&frames));
    tac_buffer_release(&frames);
    tac_fedex_tick(fedex, now);
    tac_pointers list = {0};
    for (size_t i = 0; i < tac_accounting_of(fedex)->books.count; i++) {
        const tac_book *book = tac_accounting_of(fedex)->books.items[i];
        if (!options->federation || strcmp(options->federation, book->name) == 0)
            TAC_PUSH(list,
                     keep_federation(self, book, report_on(fedex, book, self->report), options));
    }
    self->view.federations =
        tac_report_keep_list(self->report, &list, &self->view.federation_count);
    return &self->view;
}

void tac_observation_unpack(tactus_observation *observation)
{
    copy *self = (copy *)observation;
    for (size_t i = 0; i < self->models.count; i++) {
        model *needed = &self->models.items[i];
        tac_error unused; /* the executive has accepted this model already */
        needed->federation->fom = tac_fom_new();
        tac_fom_merge_packed(needed->federation->fom, tac_buffer_bytes(&needed->packed), &unused);
        tac_buffer_release(&needed->packed);
    }
}

void tactus_observation_free(tactus_observation *observation)
{
    copy *self = (copy *)observation;
    if (!self)
        return;
    for (size_t i = 0; i < self->models.count; i++)
        tac_fom_free(self->models.items[i].federation->fom);
    TAC_RELEASE(self->models);
    tac_report_free(self->report);
    free(self);
}
