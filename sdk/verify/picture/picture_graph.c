/* An atomic model as phases, with dashed internal and solid external transitions. */
#include "verify/picture/sheet.h"

#include <float.h>
#include <inttypes.h>

static void put_ports(tac_sheet *page, const tac_type *type, bool outputs)
{
    for (size_t i = 0; i < type->ports.count; i++) {
        const tac_spec_port *port = &type->ports.items[i];
        if (port->is_output == outputs) {
            PUT(" %s", port->is_signal ? "~" : outputs ? "!" : "?");
            tac_put_text(page, port->name);
        }
    }
}

static void draw_phase(tac_sheet *page, const tac_type *type, size_t graph, uint32_t number)
{
    const tac_marks *marks = page->marks;
    const tac_phase *phase = &type->phases.items[number];
    bool violated = marks->type == type && marks->phase == number;
    bool missed = marks->coverage && !phase->visits;
    const char *ink = violated ? VIOLATED : missed ? FAINT : marks->coverage ? REACHED : INK;
    const char *fill = violated ? "#ffebe9" : marks->coverage && !missed ? "#dafbe1" : "white";
    PUT("n%zu_%u [shape=ellipse style=filled fillcolor=\"%s\" color=\"%s\" fontcolor=\"%s\" "
        "peripheries=%d class=\"phase line-%zu%s\" label=<<b>",
        graph, number, fill, ink, missed ? FAINT : INK, 1 + phase->final, phase->line,
        violated ? " violated"
        : missed ? " missed"
                 : "");
    tac_put_text(page, phase->name);
    const char *endless = strstr(phase->advance, "infinite");
    PUT("</b><br/><font point-size=\"10\">ta %s %.*s%s</font>>]\n",
        phase->most == DBL_MAX ? "&#8805;" : "=",
        (int)(endless ? (size_t)(endless - phase->advance)
                      : strlen(phase->advance) - (phase->most == DBL_MAX ? 2 : 0)),
        phase->advance, endless ? "&#8734;" : "");
    if (phase->initial)
        PUT("i%zu_%u [shape=point width=0.1]\ni%zu_%u -> n%zu_%u\n", graph, number, graph, number,
            graph, number);
}

/* A line each, since Graphviz makes no room for a wide label on a loop. */
static void put_statements(tac_sheet *page, const tac_statements *list, const char *word)
{
    for (size_t i = 0; i < list->count; i++) {
        PUT(" <br/><font point-size=\"9\">%s ", i ? "and" : word);
        tac_put_text(page, list->items[i].text);
        PUT("</font>");
    }
}

static void put_trigger(tac_sheet *page, const tac_transition *transition)
{
    tac_put_text(page, transition->trigger);
    if (transition->continues)
        PUT(" (continue)");
    if (*transition->functions) {
        PUT(" <i>/ ");
        tac_put_text(page, transition->functions);
        PUT("</i>");
    }
    if (transition->clause) {
        put_statements(page, &transition->clause->conditions, "when");
        put_statements(page, &transition->clause->actions, "then");
    }
    if (page->marks->coverage)
        PUT(" &#215;%" PRIu64, transition->visits);
    PUT(" <br/>");
}

static bool share_arrow(const tac_sheet *page, const tac_transition *a, const tac_transition *b)
{
    return a->from == b->from && a->to == b->to && a->fires == b->fires && a->blamed == b->blamed &&
           (!page->marks->coverage || !a->visits == !b->visits);
}

/* Transitions that would look the same share an arrow, with a line of its label each. */
static void draw_transitions(tac_sheet *page, const tac_type *type, size_t graph)
{
    const tac_transition *all = type->transitions.items;
    bool *done = tac_allocate(type->transitions.count, sizeof *done);
    for (size_t i = 0; i < type->transitions.count; i++) {
        if (done[i])
            continue;
        bool missed = page->marks->coverage && !all[i].visits;
        const char *ink = all[i].blamed           ? VIOLATED
                          : missed                ? FAINT
                          : page->marks->coverage ? REACHED
                                                  : INK;
        PUT("n%zu_%u -> n%zu_%u [style=%s color=\"%s\" fontcolor=\"%s\" penwidth=%d "
            "class=\"%s line-%zu%s\" label=<",
            graph, all[i].from, graph, all[i].to, all[i].fires ? "dashed" : "solid", ink, ink,
            all[i].blamed ? 3 : 1, all[i].fires ? "internal" : "external", all[i].line,
            all[i].blamed ? " violated"
            : missed      ? " missed"
                          : "");
        for (size_t j = i; j < type->transitions.count; j++)
            if (share_arrow(page, &all[i], &all[j])) {
                done[j] = true;
                put_trigger(page, &all[j]);
            }
        PUT(">]\n");
    }
    free(done);
}

size_t tac_draw_graph(tac_sheet *page, const tac_type *type, const char *role)
{
    const tac_marks *marks = page->marks;
    size_t id = page->ids++;
    page->drawn[type->number] = true;
    PUT("subgraph cluster%zu {\nstyle=\"rounded,filled\" fillcolor=\"#f6f8fa\" label=<<b>", id);
    tac_put_text(page, type->name);
    PUT("&#160;</b>%s <font point-size=\"10\"> ", role);
    put_ports(page, type, false);
    put_ports(page, type, true);
    PUT("</font>>\n");
    bool blamed = false;
    for (uint32_t i = 0; i < type->phases.count; i++)
        draw_phase(page, type, id, i);
    for (size_t i = 0; i < type->transitions.count; i++)
        blamed |= type->transitions.items[i].blamed;
    draw_transitions(page, type, id);
    if (marks->type == type && !blamed && marks->phase != TAC_NONE && marks->target != TAC_NONE)
        PUT("n%zu_%u -> n%zu_%u [color=\"" VIOLATED "\" fontcolor=\"" VIOLATED
            "\" penwidth=3 class=violated label=\"not allowed\"]\n",
            id, marks->phase, id, marks->target);
    PUT("}\n");
    return id;
}
