/* A coupled model as nested boxes with ports, and a dynamic one as its executive's graph with each
 * phase's structure beside it. */
#include "verify/picture/sheet.h"

#include <inttypes.h>

/* Past these, an inner coupled model is a closed box here and has a panel of its own. */
enum { DEEPEST_BOX = 6, MOST_OPEN_BOXES = 200 };
enum { MOST_ORDERED = 1000 };

/* A box as couplings see it: one node with cells, or a cluster with a node for each port. */
typedef struct box {
    size_t id;
    bool is_cluster;
} box;

static void put_port_cell(tac_sheet *page, const tac_type *type, bool outputs, size_t *next)
{
    while (*next < type->ports.count && type->ports.items[*next].is_output != outputs)
        ++*next;
    if (*next == type->ports.count) {
        PUT("<td></td>");
        return;
    }
    const tac_spec_port *port = &type->ports.items[*next];
    PUT("<td port=\"p%zu\" align=\"%s\"><font point-size=\"10\" color=\"%s\">%s", (*next)++,
        outputs ? "right" : "left", port->is_signal ? SIGNAL : INK,
        outputs           ? ""
        : port->is_signal ? "&#9679; "
                          : "&#9656; ");
    tac_put_text(page, port->name);
    PUT("%s</font></td>", !outputs ? "" : port->is_signal ? " &#9679;" : " &#9656;");
}

/* A family casts a shadow, as a stack of boxes would. */
void tac_draw_closed_box(tac_sheet *page, size_t id, const tac_type *type, const char *title,
                         bool violated, bool is_family)
{
    static const char *const fills[] = {"#fff8c5", "#ddf4ff", "#fbefff", "#eaeef2"};
    static const char *const forms[] = {"", " (continuous)", " (converter)", " (coupled)"};
    PUT("n%zu [shape=plain class=\"component line-%zu%s\" label=<", id, type->line,
        violated ? " violated" : "");
    if (is_family)
        PUT("<table border=\"4\" sides=\"B\" color=\"" FAINT "\" cellborder=\"0\" "
            "cellspacing=\"0\" cellpadding=\"0\"><tr><td>");
    PUT("<table border=\"%d\" color=\"%s\" bgcolor=\"%s\" cellborder=\"0\" cellspacing=\"0\" "
        "cellpadding=\"2\"%s><tr><td colspan=\"2\" cellpadding=\"4\"><b>",
        violated ? 3 : 1, violated ? VIOLATED : INK, fills[type->form],
        type->form == TAC_CONTINUOUS ? " style=\"rounded\"" : "");
    tac_put_text(page, title);
    PUT("</b><br/><font point-size=\"9\"> ");
    tac_put_text(page, type->kind);
    PUT("%s </font></td></tr>", forms[type->form]);
    size_t counts[2] = {0}, next[2] = {0};
    for (size_t i = 0; i < type->ports.count; i++)
        counts[type->ports.items[i].is_output]++;
    for (size_t row = 0; row < counts[0] || row < counts[1]; row++) {
        PUT("<tr>");
        put_port_cell(page, type, false, &next[0]);
        put_port_cell(page, type, true, &next[1]);
        PUT("</tr>");
    }
    PUT("</table>%s>]\n", is_family ? "</td></tr></table>" : "");
}

static char *title_of(const tac_spec_membership *member, tac_population population)
{
    if (!member->is_family)
        return tac_copy_text(member->name);
    if (population.most == UINT64_MAX)
        return tac_format("%s[%" PRIu64 "..]", member->name, population.least);
    return tac_format("%s[%" PRIu64 "..%" PRIu64 "]", member->name, population.least,
                      population.most);
}

static void put_end(tac_sheet *page, box at, uint32_t port, char side)
{
    if (at.is_cluster)
        PUT("n%zu_%u:%c", at.id, port, side);
    else
        PUT("n%zu:p%u:%c", at.id, port, side);
}

/* A coupling as it is to be drawn. */
typedef struct line {
    const tac_wire *wire;
    tac_wiring wiring;
    box from, to;
    bool is_signal, violated;
} line;

static void put_stroke(tac_sheet *page, const line *drawn, bool has_label, bool has_head)
{
    bool is_optional = drawn->wiring == TAC_OPTIONAL;
    PUT(" [color=\"%s\" penwidth=%d class=\"%s line-%zu%s\" arrowhead=%s weight=%d",
        drawn->violated    ? VIOLATED
        : drawn->is_signal ? SIGNAL
                           : INK,
        drawn->violated ? 3 : 1 + drawn->is_signal, drawn->is_signal ? "signal" : "coupling",
        drawn->wire->line, drawn->violated ? " violated" : "",
        !has_head     ? "none"
        : is_optional ? "empty"
                      : "normal",
        has_label ? 2 : 8);
    /* An open box starts with its point, one rank before its inputs. */
    if (has_head && drawn->to.is_cluster && drawn->wire->to.member != TAC_NONE)
        PUT(" minlen=2");
    if (has_label && drawn->wiring != TAC_WIRED)
        PUT(" label=\"%s\"", is_optional ? "any" : "same index");
    PUT("]\n");
}

static void draw_wire(tac_sheet *page, const line *drawn)
{
    put_end(page, drawn->from, drawn->wire->from.port, 'e');
    PUT(" -> ");
    put_end(page, drawn->to, drawn->wire->to.port, 'w');
    put_stroke(page, drawn, true, true);
}

/* Left to itself, Graphviz takes a coupling that leads back through the boxes at its ends. This one
 * goes by a point past its source and a point before its target. */
static void draw_feedback(tac_sheet *page, const line *drawn)
{
    size_t id = page->turns++;
    PUT("{node [shape=point style=invis width=0] past%zu before%zu}\n", id, id);
    put_end(page, drawn->from, drawn->wire->from.port, 'e');
    PUT(" -> past%zu", id);
    put_stroke(page, drawn, false, false);
    PUT("before%zu -> past%zu", id, id);
    put_stroke(page, drawn, true, false);
    PUT("before%zu -> ", id);
    put_end(page, drawn->to, drawn->wire->to.port, 'w');
    put_stroke(page, drawn, false, true);
}

/* Numbers the members so that few couplings lead back: the next is always one with the fewest
 * couplings from those that are left. The caller frees the result. */
static size_t *order_members(const tac_type *type, const tac_variant *variant)
{
    size_t count = type->members.count;
    size_t *places = tac_allocate(2 * count, sizeof *places), *waiting = places + count;
    for (size_t place = 1; place <= count && count <= MOST_ORDERED; place++) {
        memset(waiting, 0, count * sizeof *waiting);
        for (size_t i = 0; i < type->wires.count; i++) {
            uint32_t from = type->wires.items[i]->from.member, to = type->wires.items[i]->to.member;
            if (variant->wires.items[i] && from != TAC_NONE && to != TAC_NONE && from != to)
                waiting[to] += !places[from];
        }
        size_t next = count;
        for (size_t i = 0; i < count; i++)
            if (!places[i] && (next == count || waiting[i] < waiting[next]))
                next = i;
        places[next] = place;
    }
    return places;
}

static void draw_wires(tac_sheet *page, const tac_type *type, const tac_variant *variant, box self,
                       const box *boxes, bool violated)
{
    size_t *places = order_members(type, variant), count = type->members.count;
    bool *is_fed =
        tac_allocate(count + type->ports.count, sizeof *is_fed); /* members, then ports */
    for (size_t i = 0; i < type->wires.count; i++) {
        const tac_wire *wire = type->wires.items[i];
        uint32_t from = wire->from.member, to = wire->to.member;
        line drawn = {wire,
                      variant->wires.items[i],
                      from == TAC_NONE ? self : boxes[from],
                      to == TAC_NONE ? self : boxes[to],
                      tac_end_port(type, wire->from)->is_signal,
                      violated && page->marks->wire == i};
        bool leads_back =
            from != TAC_NONE && to != TAC_NONE && (from == to || places[from] > places[to]);
        if (drawn.wiring == TAC_UNWIRED)
            continue;
        (leads_back ? draw_feedback : draw_wire)(page, &drawn);
        is_fed[to == TAC_NONE ? count + wire->to.port : to] |= !leads_back;
    }
    /* What nothing leads to is tied to the box's point, or it would drift to the picture's edge. */
    for (size_t i = 0; i < count; i++)
        if (!is_fed[i] && variant->members.items[i].line)
            PUT("n%zu -> n%zu [style=invis]\n", self.id, boxes[i].id);
    for (size_t i = 0; i < type->ports.count; i++)
        if (!is_fed[count + i] && variant->ports.items[i])
            PUT("n%zu -> n%zu_%zu [style=invis]\n", self.id, self.id, i);
    free(is_fed);
    free(places);
}

static void begin_cluster(tac_sheet *page, size_t id, const tac_type *type,
                          const tac_variant *variant, const char *title, bool violated)
{
    PUT("subgraph cluster%zu {\nmargin=18 style=filled fillcolor=white color=\"%s\" penwidth=%d "
        "label=<<b>",
        id, violated ? VIOLATED : INK, violated ? 3 : 1);
    tac_put_text(page, title);
    PUT("</b><font point-size=\"10\">&#160;");
    for (size_t i = 0; i < variant->select.count; i++) {
        PUT("%s", i ? ", " : " select: ");
        tac_put_text(page, type->members.items[variant->select.items[i]]->name);
    }
    PUT("</font>>\nn%zu [shape=point style=invis width=0]\n", id);
    for (size_t i = 0; i < type->ports.count; i++) {
        const tac_spec_port *port = &type->ports.items[i];
        if (!variant->ports.items[i])
            continue;
        PUT("n%zu_%zu [shape=cds height=0.35 width=0.4 fontsize=10 class=port color=\"%s\" label=<",
            id, i, port->is_signal ? SIGNAL : INK);
        tac_put_text(page, port->name);
        PUT(" >]\n");
    }
}

static bool same_structure(const tac_type *type, size_t a, size_t b)
{
    return a < type->variants.count && b < type->variants.count &&
           type->variants.items[a].line == type->variants.items[b].line;
}

size_t tac_draw_network(tac_sheet *page, const tac_type *type, size_t phase, const char *title,
                        int depth)
{
    const tac_marks *marks = page->marks;
    const tac_variant *variant = &type->variants.items[phase];
    bool violated =
        marks->type == type && (!type->executive || same_structure(type, phase, marks->phase));
    box self = {page->ids++, true}, *boxes = tac_allocate(type->members.count, sizeof *boxes);
    page->drawn[type->number] = page->open[type->number] = true;
    begin_cluster(page, self.id, type, variant, title, violated);
    for (size_t i = 0; i < type->members.count; i++) {
        const tac_spec_membership *member = type->members.items[i];
        const tac_type *inner = member->type;
        if (!variant->members.items[i].line)
            continue;
        char *name = title_of(member, variant->members.items[i]);
        bool opens = inner->form == TAC_NETWORK && !inner->opaque && !inner->executive &&
                     !page->open[inner->number] && depth < DEEPEST_BOX &&
                     page->open_boxes++ < MOST_OPEN_BOXES;
        boxes[i] =
            (box){opens ? tac_draw_network(page, inner, 0, name, depth + 1) : page->ids++, opens};
        if (!opens)
            tac_draw_closed_box(page, boxes[i].id, inner, name, violated && marks->member == i,
                                member->is_family);
        free(name);
    }
    draw_wires(page, type, variant, self, boxes, violated);
    PUT("}\n");
    page->open[type->number] = false;
    free(boxes);
    return self.id;
}

/* Phases that the file gives one structure share its box. */
void tac_draw_dynamic(tac_sheet *page, const tac_type *type)
{
    const tac_type *executive = type->executive->type;
    PUT("subgraph cluster%zu {\nstyle=solid color=\"" FAINT "\" label=<<b>", page->ids++);
    tac_put_text(page, type->name);
    PUT("&#160;</b>(dynamic structure)>\n");
    size_t graph = tac_draw_graph(page, executive, "(executive)"), count = type->variants.count;
    /* The structures stand in a column, past a point that comes after every phase. */
    size_t fence = page->ids++;
    PUT("n%zu [shape=point style=invis width=0]\n", fence);
    for (size_t phase = 0; phase < count; phase++)
        PUT("n%zu_%zu -> n%zu [style=invis weight=0]\n", graph, phase, fence);
    for (size_t phase = 0; phase < count; phase++) {
        size_t first = 0;
        while (!same_structure(type, first, phase))
            first++;
        if (first != phase)
            continue;
        tac_buffer title = {0};
        tac_append_format(&title, "%s in ", type->name);
        for (size_t i = phase; i < count; i++)
            if (same_structure(type, i, phase))
                tac_append_format(&title, "%s%s", i == phase ? "" : ", ",
                                  executive->phases.items[i].name);
        tac_buffer_append(&title, "", 1);
        size_t id = tac_draw_network(page, type, phase, (char *)title.data, 0);
        PUT("n%zu -> n%zu [style=invis weight=0]\n", fence, id);
        tac_buffer_release(&title);
        for (size_t i = phase; i < count; i++)
            if (same_structure(type, i, phase))
                PUT("n%zu_%zu -> n%zu [lhead=cluster%zu style=dotted color=\"#8250df\" "
                    "penwidth=1.5 "
                    "arrowhead=odot class=mapping]\n",
                    graph, i, id, id);
    }
    PUT("}\n");
}
