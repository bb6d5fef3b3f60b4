/* A whole picture: a panel for each model, under the violation if there is one. */
#include "verify/picture/sheet.h"

enum { CAPTION_WIDTH = 100 };

static void put_bytes(tac_sheet *page, const char *text, size_t size)
{
    for (const char *end = text + size; text < end; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte == '\\') /* which starts an escape even in an HTML label */
            PUT("\\\\");
        else if (strchr("&<>\"']", byte))
            PUT("&#%d;", byte);
        else
            tac_buffer_append(page->dot, byte < ' ' || byte == 0x7f ? " " : text, 1);
    }
}

void tac_put_text(tac_sheet *page, const char *text)
{
    put_bytes(page, text, strlen(text));
}

static void draw_panel(tac_sheet *page, const tac_type *type)
{
    if (type->executive)
        tac_draw_dynamic(page, type);
    else if (type->form == TAC_NETWORK)
        (void)tac_draw_network(page, type, 0, type->name, 0);
    else if (type->opaque)
        tac_draw_closed_box(page, page->ids++, type, type->name, false, false);
    else
        (void)tac_draw_graph(page, type, "");
}

static void add_panel(tac_sheet *page, const tac_type *type)
{
    if (page->drawn[type->number] || (type->opaque && type->used))
        return;
    tac_buffer panel = {0}, *whole = page->dot;
    page->dot = &panel;
    draw_panel(page, type);
    page->dot = whole;
    TAC_PUSH(page->panels, panel);
}

static void draw_caption(tac_sheet *page, const tactus_violation *violation)
{
    char time[TAC_NUMBER_TEXT_SIZE];
    PUT("labelloc=t labeljust=l label=<<font color=\"" VIOLATED "\"><b>Violation at time %s in ",
        tac_format_double(violation->time, time));
    tac_put_text(page, violation->model);
    PUT("</b><br align=\"left\"/>");
    for (const char *text = violation->happened; *text;) {
        size_t size = strnlen(text, CAPTION_WIDTH);
        size += strcspn(text + size, " ");
        put_bytes(page, text, size);
        PUT("<br align=\"left\"/>");
        text += size + (text[size] == ' ');
    }
    PUT("</font>>\n");
}

void tac_picture(const tac_spec *spec, const tac_marks *marks, tac_buffer *dot)
{
    size_t count = spec->types.count;
    tac_sheet *page = &(tac_sheet){marks, dot, .drawn = tac_allocate(count, sizeof(bool)),
                                   .open = tac_allocate(count, sizeof(bool))};
    PUT("digraph specification {\nnewrank=true rankdir=LR compound=true pad=0.2 nodesep=0.3 "
        "ranksep=0.4 "
        "labeljust=l fontname=Helvetica fontsize=13 fontcolor=\"" INK "\" color=\"" INK "\"\n"
        "node [fontname=Helvetica fontsize=12 fontcolor=\"" INK "\" color=\"" INK "\"]\n"
        "edge [fontname=Helvetica fontsize=10 arrowsize=0.7 color=\"" INK "\"]\n");
    if (spec->root)
        add_panel(page, spec->root);
    for (int networks = 1; networks >= 0; networks--)
        for (size_t i = 0; i < count; i++)
            if ((spec->types.items[i]->form == TAC_NETWORK) == networks)
                add_panel(page, spec->types.items[i]);
    /* Graphviz stacks them from the bottom up. */
    for (size_t i = page->panels.count; i--;) {
        tac_buffer_append(dot, page->panels.items[i].data, page->panels.items[i].size);
        tac_buffer_release(&page->panels.items[i]);
    }
    TAC_RELEASE(page->panels);
    if (marks->violation)
        draw_caption(page, marks->violation);
    PUT("}\n");
    free(page->drawn);
    free(page->open);
}
