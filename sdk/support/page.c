#include "support/page.h"

#include "base/memory.h"
#include "support/output.h"

static const char STYLE[] =
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1c2128; background: white;\n"
    "       max-width: 960px; margin: 2.5em auto; padding: 0 1em; overflow-wrap: break-word }\n"
    "h1 { font-size: 1.9em; line-height: 1.2; margin-bottom: .5em }\n"
    "h2 { font-size: 1.25em; margin: 2em 0 .4em } h3 { font-size: 1em; margin: 1.4em 0 .2em }\n"
    "p { margin: .4em 0 .8em } code { font-size: .88em } small { color: #57606a }\n"
    ".answer { font-size: 1.15em; background: #f1f6fb; border-left: 4px solid #0b6bb0;\n"
    "          padding: .8em 1em }\n"
    ".warning { background: #fff6e5; border-left: 4px solid #c77700; padding: .5em 1em }\n"
    ".table, figure { overflow-x: auto; margin: 0 }\n"
    "table { border-collapse: collapse; width: 100%; font-size: .94em }\n"
    "th, td { text-align: left; padding: .35em .6em; border-bottom: 1px solid #e1e4e8 }\n"
    "th { border-bottom-color: #555; vertical-align: bottom }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums }\n"
    "td.number { white-space: nowrap }\n"
    "svg { display: block; width: 100%; min-width: 640px; height: auto; font-size: 13px }\n"
    "svg text { fill: #1c2128 } svg .tick { fill: #57606a } svg .grid { stroke: #d8dde3 }\n"
    "svg .link { stroke: #1c2128; fill: #1c2128 }\n";

void tac_page_text(FILE *page, const char *text)
{
    char *printable = tac_printable(text);
    for (const char *at = printable; *at; at++) {
        if (strchr("<>&\"'", *at))
            (void)fprintf(page, "&#%d;", *at);
        else
            (void)fputc(*at, page);
    }
    free(printable);
}

void tac_page_element(FILE *page, const char *tag, const char *text)
{
    (void)fprintf(page, "<%s>", tag);
    tac_page_text(page, text);
    (void)fprintf(page, "</%s>\n", tag);
}

void tac_page_begin(FILE *page, const char *title, const char *style)
{
    (void)fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<link rel=\"icon\" href=\"data:,\">\n",
                page);
    tac_page_element(page, "title", title);
    (void)fprintf(page, "<style>\n%s%s</style>\n</head>\n<body>\n", STYLE, style);
    tac_page_element(page, "h1", title);
}

void tac_page_end(FILE *page)
{
    (void)fputs("</body>\n</html>\n", page);
}

void tac_page_table(FILE *page, const char *id, char **cells, size_t count, size_t columns,
                    size_t words)
{
    (void)fprintf(page, "<div class=\"table\"><table id=\"%s\">\n", id);
    for (size_t i = 0, column = 0; i < count; i++) {
        const char *tag = i < columns ? "th" : "td";
        (void)fprintf(page, "%s<%s%s>", column ? "" : "<tr>", tag,
                      column < words ? "" : " class=\"number\"");
        tac_page_text(page, cells[i]);
        (void)fprintf(page, "</%s>%s", tag, column + 1 == columns ? "</tr>\n" : "");
        free(cells[i]);
        column = column + 1 == columns ? 0 : column + 1;
    }
    (void)fputs("</table></div>\n", page);
    free(cells);
}
