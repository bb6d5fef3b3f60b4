/* The top of the page: the answer in words, and the terms that the rest uses. */
#include "report/report.h"
#include "support/duration.h"

enum { GRID_POINTS = BENCH_FEDERATE_STEPS * BENCH_MESSAGE_STEPS };

static void write_wait(FILE *page, const char *before, const bench_point *point)
{
    char *text = tac_format_duration(bench_point_p50(point).median / 1e6);
    const char *micro = strstr(text, " us");
    (void)fprintf(page, "%s%.*s&nbsp;%s", before, (int)strcspn(text, " "), text,
                  micro ? "&micro;s" : strchr(text, ' ') + 1);
    free(text);
}

static void write_under_both(FILE *page, const bench_point *const points[2])
{
    write_wait(page, "", points[BENCH_GALT_NOTICE]);
    write_wait(page, " under <code>notice</code> and ", points[BENCH_GALT_CUT]);
    (void)fputs(" under <code>cut</code>", page);
}

static double ratio_of(const bench_point *with, const bench_point *without)
{
    return bench_point_p50(with).median / bench_point_p50(without).median;
}

/* The median over all sizes of federation, if the sweep had them. */
static double cost_of(const bench_programme *programme, bench_galt galt)
{
    if (!programme->grid[0][0][0][0])
        return ratio_of(programme->resent[galt][1], programme->resent[galt][0]);
    double ratios[GRID_POINTS];
    for (size_t i = 0; i < GRID_POINTS; i++) {
        size_t n = i / BENCH_MESSAGE_STEPS, m = i % BENCH_MESSAGE_STEPS;
        ratios[i] = ratio_of(programme->grid[galt][1][n][m], programme->grid[galt][0][n][m]);
    }
    return bench_spread_of(ratios, GRID_POINTS).median;
}

static void write_resend_cost(FILE *page, const bench_programme *programme)
{
    bool has_grid = programme->grid[0][0][0][0];
    (void)fprintf(page,
                  "When every message is transient, that wait is typically <b>%.1f times as long "
                  "under <code>notice</code></b>, the default algorithm, and <b>%.1f times as long "
                  "under <code>cut</code></b>. With %d federates and %d messages a step it goes",
                  cost_of(programme, BENCH_GALT_NOTICE), cost_of(programme, BENCH_GALT_CUT),
                  BENCH_FEDERATE_COUNTS[1], BENCH_MESSAGE_COUNTS[0]);
    for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_CUT; galt++) {
        for (size_t held = 0; held < 2; held++)
            write_wait(page, held ? " to " : " from ",
                       has_grid ? programme->grid[galt][held][1][0]
                                : programme->resent[galt][held]);
        (void)fprintf(page, " under <code>%s</code>%s", BENCH_GALT_NAMES[galt],
                      galt == BENCH_GALT_CUT ? ". " : ", and");
    }
}

static void write_delay_cost(FILE *page, const bench_programme *programme)
{
    (void)fputs("If messages take 5&nbsp;ms and are needed in the same step, the wait is ", page);
    write_under_both(page, programme->causality);
    (void)fputs(". If they are needed only ten steps later, it is ", page);
    write_under_both(page, programme->due_later);
    (void)fputs(". ", page);
}

void bench_write_answer(FILE *page, const bench_programme *programme)
{
    bool has_resend = programme->grid[0][0][0][0] || programme->resent[0][0];
    (void)fputs("<p class=\"answer\">A <dfn>transient message</dfn> has been sent and not yet "
                "received. It can hold up a <dfn>grant</dfn>: the permission to advance its clock, "
                "which a federate (one simulator) requests and waits for. ",
                page);
    if (has_resend)
        write_resend_cost(page, programme);
    if (programme->due_later[0]) {
        write_delay_cost(page, programme);
    } else if (!has_resend && programme->wide_area[0][0]) {
        (void)fprintf(page, "On a path of %g&nbsp;ms each way, that wait is ",
                      BENCH_WAN_PROFILES[0].latency_ms);
        write_under_both(page, programme->wide_area[0]);
        (void)fputs(". ", page);
    } else if (!has_resend) {
        (void)fputs("This sweep left out the parts that measure by how much.", page);
    }
    (void)fputs("</p>\n", page);
}

void bench_write_terms(FILE *page)
{
    (void)fputs(
        "<p>A grant goes no further than <dfn>GALT</dfn>, the greatest available "
        "logical time: the time before which no more messages can come. Two algorithms work it "
        "out. <code>cut</code> goes in rounds, and waits in each for all transient messages. "
        "<code>notice</code> has each message announced, and holds back only a grant in which one "
        "is due.</p>\n"
        "<p><dfn>Injection</dfn> makes real messages transient on purpose, by holding them back. "
        "They are held for a set delay, or by the <dfn>resend model</dfn>: each is sent twice, "
        "and only the second copy counts, which leaves once the work on the next GALT has begun. "
        "That model, <code>cut</code> and the experiment are from the paper by Jeong Hee Hong and "
        "Tag Gon Kim, <cite>Performance Evaluation of Time Management Service under Varying "
        "Transient Message in HLA/RTI</cite>.</p>\n",
        page);
}
