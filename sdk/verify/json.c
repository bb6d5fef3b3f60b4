/* The report as JSON, for programs and for the editor's page. */
#include "support/output.h"
#include "verify/verifier.h"

static json_t *list_json(const char *const *texts)
{
    size_t count = 0;
    while (texts[count])
        count++;
    return tac_json_list(texts, count);
}

static json_t *problems_json(const tactus_verifier *verifier)
{
    json_t *list = json_array();
    const tactus_spec_problem *problem;
    for (size_t i = 0; (problem = tactus_verifier_problem(verifier, i)); i++)
        json_array_append_new(
            list, json_pack("{ss sI so}", "severity",
                            problem->severity == TACTUS_SPEC_WARNING ? "warning" : "error", "line",
                            (json_int_t)problem->line, "message", tac_json_text(problem->message)));
    return list;
}

static json_t *violation_json(const tactus_violation *violation)
{
    return json_pack("{sf so ss sI so so so}", "time", violation->time, "model",
                     tac_json_text(violation->model), "rule", violation->rule, "line",
                     (json_int_t)violation->line, "happened", tac_json_text(violation->happened),
                     "allowed", list_json(violation->allowed), "history",
                     list_json(violation->history));
}

static json_t *coverage_json(tactus_verifier *verifier)
{
    json_t *missed = json_array();
    const tactus_coverage *item;
    for (size_t i = 0; (item = tactus_verifier_coverage(verifier, i)); i++)
        if (!item->visits)
            json_array_append_new(missed, json_pack("{so so sI}", "kind", tac_json_text(item->kind),
                                                    item->is_transition ? "transition" : "phase",
                                                    tac_json_text(item->text), "line",
                                                    (json_int_t)item->line));
    const tactus_verifier_summary *counts = tactus_verifier_summarize(verifier);
    return json_pack("{sI sI sI sI so}", "phases", (json_int_t)counts->phases, "phases_reached",
                     (json_int_t)counts->phases_reached, "transitions",
                     (json_int_t)counts->transitions, "transitions_reached",
                     (json_int_t)counts->transitions_reached, "never_reached", missed);
}

static void add_run(tactus_verifier *verifier, json_t *report)
{
    const tac_checker *checker = &verifier->checker;
    const tactus_verifier_summary *counts = tactus_verifier_summarize(verifier);
    json_object_update_new(report,
                           json_pack("{sI sf sb sI}", "events", (json_int_t)counts->events, "time",
                                     counts->time, "cut_short", counts->cut_short,
                                     "unchecked_models", (json_int_t)counts->unchecked_models));
    if (checker->marks.violation)
        json_object_set_new(report, "violation", violation_json(checker->marks.violation));
    else if (checker->verdict != TACTUS_OK)
        json_object_set_new(report, "error", tac_json_text(checker->message.message));
    else
        json_object_set_new(report, "coverage", coverage_json(verifier));
}

static const char *result_of(const tactus_verifier *verifier)
{
    const tac_checker *checker = &verifier->checker;
    if (!verifier->checking)
        return verifier->spec.problems.count ? "problems" : "pass";
    return checker->marks.violation        ? "violation"
           : checker->verdict == TACTUS_OK ? "pass"
                                           : "error";
}

const char *tactus_verifier_report_json(tactus_verifier *verifier)
{
    if (!verifier || !verifier->spec.label)
        return NULL;
    const tac_graph *graph = &verifier->checker.graph;
    json_t *report =
        json_pack("{ss so so s{sI sI sI}}", "result", result_of(verifier), "specification",
                  tac_json_text(verifier->spec.label), "problems", problems_json(verifier), "graph",
                  "nodes", (json_int_t)graph->nodes, "edges", (json_int_t)graph->edges,
                  "node_limit", (json_int_t)(graph->limit > INT64_MAX ? INT64_MAX : graph->limit));
    if (verifier->checking)
        add_run(verifier, report);
    char *text = json_dumps(report, 0);
    json_decref(report);
    verifier->report.size = 0;
    tac_buffer_append(&verifier->report, text, strlen(text) + 1);
    free(text);
    return (const char *)verifier->report.data;
}
