#include "verify/verifier.h"

#include "base/replace_file.h"
#include "base/text_file.h"
#include "support/value_text.h"

#include <inttypes.h>
#include <strings.h>

enum { LARGEST_FILE = 16 << 20 };

tactus_verifier *tactus_verifier_new(void)
{
    tactus_verifier *verifier = TAC_NEW(tactus_verifier);
    tac_checker *checker = &verifier->checker;
    checker->spec = &verifier->spec;
    checker->graph.limit = TACTUS_VERIFY_NODE_LIMIT;
    checker->marks =
        (tac_marks){.phase = TAC_NONE, .target = TAC_NONE, .member = TAC_NONE, .wire = TAC_NONE};
    tac_schedule_init(&checker->deadlines);
    tac_schedule_init(&checker->deliveries);
    return verifier;
}

void tactus_verifier_free(tactus_verifier *verifier)
{
    if (!verifier)
        return;
    tac_checker *checker = &verifier->checker;
    for (size_t i = 0; i < checker->texts.count; i++)
        free(checker->texts.items[i]);
    TAC_RELEASE(checker->texts);
    TAC_RELEASE(checker->allowed);
    TAC_RELEASE(checker->recent);
    TAC_RELEASE(checker->inputs);
    TAC_RELEASE(checker->taken);
    TAC_RELEASE(checker->flags);
    TAC_RELEASE(checker->debts);
    TAC_RELEASE(checker->route);
    tac_buffer_release(&checker->shown);
    tac_buffer_release(&checker->sides[0]);
    tac_buffer_release(&checker->sides[1]);
    free(checker->deadlines.slots);
    free(checker->deliveries.slots);
    tac_graph_release(&checker->graph);
    tac_slab_release(&checker->slab);
    tac_spec_release(&verifier->spec);
    tac_map_release(&verifier->instances, NULL);
    tac_buffer_release(&verifier->report);
    tac_buffer_release(&verifier->picture);
    free(verifier);
}

const char *tactus_verifier_error_message(const tactus_verifier *verifier)
{
    return verifier ? verifier->error.message : "the verifier is null";
}

/* Fails with the first of the worst problems, if that is `least` or worse. */
static tactus_status check_spec(tactus_verifier *verifier, tactus_spec_severity least)
{
    const tac_spec *spec = &verifier->spec;
    if (!spec->label)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT, "no specification is loaded");
    const tactus_spec_problem *worst = NULL;
    for (size_t i = 0; i < spec->problems.count; i++)
        if (!worst || spec->problems.items[i].severity > worst->severity)
            worst = &spec->problems.items[i];
    if (!worst || worst->severity < least)
        return TACTUS_OK;
    return TAC_FAIL(&verifier->error,
                    worst->severity == TACTUS_SPEC_ERROR ? TACTUS_INVALID_SPECIFICATION
                                                         : TACTUS_ERROR_READING_FILE,
                    "%s:%zu: %s", spec->label, worst->line, worst->message);
}

tactus_status tactus_verifier_load_text(tactus_verifier *verifier, const void *text, size_t size,
                                        const char *label)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    if (!label || (size && !text) || verifier->spec.label)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT, "%s",
                        verifier->spec.label
                            ? "a verifier holds one specification, and this one has it"
                            : "the label or the text is null");
    tac_spec_read(&verifier->spec, label, (tactus_bytes){size ? text : "", size});
    tac_graph_build(&verifier->checker.graph, &verifier->spec);
    return check_spec(verifier, TACTUS_SPEC_ERROR);
}

tactus_status tactus_verifier_load_file(tactus_verifier *verifier, const char *path)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    if (!path)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT, "the path is null");
    tac_buffer bytes = {0};
    tactus_status status = tac_read_file(path, LARGEST_FILE, &bytes, &verifier->error) == TACTUS_OK
                               ? tactus_verifier_load_text(verifier, bytes.data, bytes.size, path)
                               : TACTUS_COULD_NOT_OPEN_FILE;
    tac_buffer_release(&bytes);
    return status;
}

const tactus_spec_problem *tactus_verifier_problem(const tactus_verifier *verifier, size_t position)
{
    return verifier && position < verifier->spec.problems.count
               ? &verifier->spec.problems.items[position]
               : NULL;
}

tactus_status tactus_verifier_set_node_limit(tactus_verifier *verifier, size_t nodes)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    verifier->checker.graph.limit = nodes ? nodes : TACTUS_VERIFY_NODE_LIMIT;
    return TACTUS_OK;
}

tactus_status tac_verifier_begin(tactus_verifier *verifier)
{
    TAC_TRY(check_spec(verifier, TACTUS_SPEC_ERROR));
    if (verifier->checking)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT,
                        "a verifier checks one run, and this one has begun");
    verifier->checking = verifier->checker.marks.coverage = true;
    return TACTUS_OK;
}

/* A pass must mean that something was compared. */
static void refuse_empty_run(tac_checker *checker)
{
    const tac_spec *spec = checker->spec;
    if (checker->checked_models || (spec->root && !spec->root->opaque && checker->atomic_models))
        return;
    for (size_t i = 0; i < spec->types.count; i++)
        tac_allow(checker, "a model of the kind %s", spec->types.items[i]->kind);
    tac_violate(checker, NULL, "component", 1,
                "the run has no model that the specification describes");
}

tactus_status tactus_verifier_finish(tactus_verifier *verifier)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    if (!verifier->checking)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT, "no run has been checked");
    tac_checker *checker = &verifier->checker;
    refuse_empty_run(checker);
    if (checker->verdict != TACTUS_OK)
        verifier->error = checker->message;
    return checker->verdict;
}

const tactus_violation *tactus_verifier_violation(const tactus_verifier *verifier)
{
    return verifier ? verifier->checker.marks.violation : NULL;
}

const tactus_coverage *tactus_verifier_coverage(tactus_verifier *verifier, size_t position)
{
    for (size_t i = 0; verifier && i < verifier->spec.types.count; i++) {
        const tac_type *type = verifier->spec.types.items[i];
        if (position < type->phases.count) {
            const tac_phase *phase = &type->phases.items[position];
            verifier->coverage =
                (tactus_coverage){type->name, phase->name, false, phase->line, phase->visits};
            return &verifier->coverage;
        }
        position -= type->phases.count;
        if (position < type->transitions.count) {
            const tac_transition *edge = &type->transitions.items[position];
            verifier->coverage =
                (tactus_coverage){type->name, edge->text, true, edge->line, edge->visits};
            return &verifier->coverage;
        }
        position -= type->transitions.count;
    }
    return NULL;
}

const tactus_verifier_summary *tactus_verifier_summarize(tactus_verifier *verifier)
{
    if (!verifier)
        return NULL;
    const tac_checker *checker = &verifier->checker;
    tactus_verifier_summary *summary = &verifier->summary;
    *summary = (tactus_verifier_summary){.events = checker->events,
                                         .time = checker->tag.time,
                                         .nodes = checker->graph.nodes,
                                         .edges = checker->graph.edges,
                                         .node_limit = checker->graph.limit,
                                         .unchecked_models =
                                             checker->atomic_models - checker->checked_models,
                                         .cut_short = verifier->cut_short};
    const tactus_coverage *item;
    for (size_t i = 0; (item = tactus_verifier_coverage(verifier, i)); i++) {
        ++*(item->is_transition ? &summary->transitions : &summary->phases);
        *(item->is_transition ? &summary->transitions_reached : &summary->phases_reached) +=
            item->visits > 0;
    }
    return summary;
}

/* Names come from files, so nothing in them may act on a terminal. */
static void report_line(tac_buffer *text, const char *heading, const char *line)
{
    tac_append_format(text, "%s", heading);
    tac_append_value(text, &(tactus_devs_port)TACTUS_DEVS_TEXT_PORT(""), tac_text_bytes(line));
    tac_append_format(text, "\n");
}

static void report_violation(tactus_verifier *verifier, const tactus_violation *violation)
{
    tac_buffer *text = &verifier->report;
    tac_checker *checker = &verifier->checker;
    const char *indent = "             ";
    report_line(text, "violation of ",
                tac_keep(checker, tac_format("%s:%zu (%s)", verifier->spec.label, violation->line,
                                             violation->rule)));
    report_line(text, "  time:      ", tac_time_text(checker, violation->time));
    report_line(text, "  model:     ", violation->model);
    report_line(text, "  happened:  ", violation->happened);
    report_line(text, "  allowed:   ", violation->allowed[0] ? violation->allowed[0] : "nothing");
    for (size_t i = 1; violation->allowed[0] && violation->allowed[i]; i++)
        report_line(text, indent, violation->allowed[i]);
    for (size_t i = 0; violation->history[i]; i++)
        report_line(text, i ? indent : "  before it: ", violation->history[i]);
}

static void report_pass(tactus_verifier *verifier)
{
    tac_buffer *text = &verifier->report;
    tac_checker *checker = &verifier->checker;
    const tactus_verifier_summary *counts = tactus_verifier_summarize(verifier);
    report_line(text, "the run conforms to ", verifier->spec.label);
    tac_append_format(text, "  checked:   %" PRIu64 " events, up to time %s%s\n", counts->events,
                      tac_time_text(checker, counts->time),
                      counts->cut_short ? ", where it is cut short" : "");
    if (counts->unchecked_models)
        tac_append_format(
            text, "  unchecked: %" PRIu64 " atomic models, which have no graph or ran elsewhere\n",
            counts->unchecked_models);
    tac_append_format(text, "  graph:     %zu nodes (at most %zu) and %zu edges\n", counts->nodes,
                      counts->node_limit, counts->edges);
    tac_append_format(text, "  coverage:  %zu of %zu phases, %zu of %zu transitions\n",
                      counts->phases_reached, counts->phases, counts->transitions_reached,
                      counts->transitions);
    const tactus_coverage *item;
    for (size_t i = 0; (item = tactus_verifier_coverage(verifier, i)); i++) {
        if (item->visits)
            continue;
        char *line = tac_format("%s: %s%s (line %zu)", item->kind,
                                item->is_transition ? "" : "the phase ", item->text, item->line);
        report_line(text, "  never reached: ", line);
        free(line);
    }
}

const char *tactus_verifier_report(tactus_verifier *verifier)
{
    if (!verifier)
        return NULL;
    const tac_checker *checker = &verifier->checker;
    verifier->report.size = 0;
    if (checker->marks.violation)
        report_violation(verifier, checker->marks.violation);
    else if (checker->verdict != TACTUS_OK || !verifier->checking)
        report_line(&verifier->report, "",
                    verifier->checking ? checker->message.message : "no run has been checked");
    else
        report_pass(verifier);
    return (const char *)verifier->report.data;
}

tactus_status tactus_verifier_render(tactus_verifier *verifier, const char *format,
                                     tactus_bytes *picture)
{
    static const char *const formats[] = {"dot", "svg", "png", "pdf"};
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    size_t chosen = 0;
    while (chosen < TAC_COUNT(formats) && (!format || strcasecmp(format, formats[chosen]) != 0))
        chosen++;
    if (chosen == TAC_COUNT(formats) || !picture)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT,
                        "a picture's format is svg, png, pdf or dot, not \"%s\"",
                        format ? format : "");
    TAC_TRY(check_spec(verifier, TACTUS_SPEC_MALFORMED));
    tac_buffer dot = {0}, *result = &verifier->picture;
    result->size = 0;
    tac_picture(&verifier->spec, &verifier->checker.marks, chosen ? &dot : result);
    tactus_status status =
        chosen ? tac_graphviz(tac_buffer_bytes(&dot), formats[chosen], result, &verifier->error)
               : TACTUS_OK;
    tac_buffer_release(&dot);
    *tac_buffer_reserve(result, 1) = '\0';
    *picture = tac_buffer_bytes(result);
    return status;
}

tactus_status tactus_verifier_draw(tactus_verifier *verifier, const char *path)
{
    const char *ending = path ? strrchr(path, '.') : NULL;
    tactus_bytes picture;
    TAC_TRY(tactus_verifier_render(verifier, ending ? ending + 1 : "", &picture));
    return tac_replace_file(path, picture, &verifier->error);
}
