/* The page of a study, and the files beside it. */
#include "support/page.h"
#include "report/report.h"
#include "study/study.h"

static const char STYLE[] =
    ".answer span { display: block; margin: .35em 0 } figure + figure { margin-top: 1.5em }\n"
    ".without { fill: #9aa5b1; background: #9aa5b1 } .with { fill: #e08a3c; background: #e08a3c }\n"
    ".interval { fill: #1c2128 } .key { display: inline-block; width: .8em; height: .8em }\n";

static void write_answer(FILE *page, const bench_study *study)
{
    tac_words sentences = {0};
    bench_study_answer(study, &sentences);
    (void)fputs("<p class=\"answer\">", page);
    for (size_t i = 0; i < sentences.count; i++)
        tac_page_element(page, "span", sentences.items[i]);
    (void)fputs("</p>\n", page);
    tac_words_release(&sentences);
    char *check = bench_study_check(study);
    (void)fprintf(page, "<p id=\"check\"%s>",
                  *study->difference.message ? " class=\"warning\"" : "");
    tac_page_text(page, check);
    (void)fputs(*study->difference.message ? " The first difference: " : "", page);
    tac_page_text(page, study->difference.message);
    (void)fputs(
        "</p>\n<p>A <dfn>transient message</dfn> has been sent and not yet received. A "
        "<dfn>grant</dfn> is the permission to advance its clock, which a federate requests "
        "and waits for.</p>\n",
        page);
    free(check);
}

static void write_cases(FILE *page, const bench_study *study)
{
    tac_words cells = {0};
    char *method = bench_study_method(study);
    tac_page_element(page, "h2", "The cases");
    tac_page_element(page, "p", method);
    free(method);
    bench_study_table(study, &cells);
    tac_page_table(page, "cases", cells.items, cells.count, BENCH_CASE_COLUMNS, 2);
}

static bool write_page(FILE *page, const bench_study *study, bench_files *files, const char *folder,
                       tac_error *error)
{
    char *title = tac_format("What transient messages cost '%s'", study->file->federation);
    tac_page_begin(page, title, STYLE);
    free(title);
    write_answer(page, study);
    bench_write_terms(page);
    write_cases(page, study);
    if (!bench_write_study_plots(page, study, files, folder, error))
        return false;
    char *machine = bench_describe_machine();
    tac_page_element(page, "h2", "Machine");
    tac_page_element(page, "p", machine);
    free(machine);
    tac_page_end(page);
    return true;
}

bool bench_write_study(const bench_study *study, bench_files *files, const char *folder,
                       tac_error *error)
{
    FILE *page = bench_files_add(files, folder, BENCH_STUDY_PAGE, "", error);
    FILE *cases = page ? bench_files_add(files, folder, "cases", ".csv", error) : NULL;
    FILE *federates = cases ? bench_files_add(files, folder, "federates", ".csv", error) : NULL;
    if (!federates)
        return false;
    bench_write_cases(cases, study);
    bench_write_federates(federates, study);
    return write_page(page, study, files, folder, error);
}
