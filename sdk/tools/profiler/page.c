/* The page of a profile: the answer, the timeline, the distributions and the tables. */
#include "support/page.h"

#include "support/chart.h"
#include "support/duration.h"
#include "tools/profiler/profile.h"

#include <math.h>

enum { MOST_LANES = 16 };

static const char STYLE[] =
    ".starting { fill: #9c8bc4; background: #9c8bc4 }\n"
    ".computing { fill: #0b6bb0; background: #0b6bb0 }\n"
    ".rti { fill: #e69f00; background: #e69f00 }\n"
    ".waiting { fill: #dfe4ea; background: #dfe4ea } .latency { fill: #8a97a6 }\n"
    ".key { font-size: .9em } .key span { white-space: nowrap; margin-right: 1.2em }\n"
    ".key i { display: inline-block; width: .8em; height: .8em; margin-right: .4em }\n"
    "#times { margin-top: 1em }\n"
    "#assumptions { font-size: .9em; color: #57606a; margin-top: 0 }\n";

static const char *const STYLES[TOOL_ACTIVITIES] = {"starting", "computing", "rti", "waiting"};

typedef struct page_writer {
    const tool_profile *profile;
    FILE *page;
    const char *names[MOST_LANES + 1]; /* the last is the network's */
    size_t lanes;
} page_writer;

static size_t lane_of(const page_writer *self, size_t federate)
{
    for (size_t lane = 0; lane < self->lanes; lane++)
        if (self->profile->order[lane] == federate)
            return lane;
    return TOOL_NOBODY;
}

static tac_chart chart_of(const page_writer *self, const char *id, const char *label, double to)
{
    return (tac_chart){.page = self->page,
                       .id = id,
                       .axis_label = label,
                       .lanes = self->names,
                       .lane_count = self->lanes,
                       .to = to};
}

static void write_table(const page_writer *self, const char *id, tool_cells table)
{
    tac_page_table(self->page, id, table.cells.items, table.cells.count, table.columns, 1);
}

static void write_overview(const page_writer *self)
{
    const tool_profile *profile = self->profile;
    tac_chart chart = chart_of(self, "timeline", "wall time since the launch", profile->seconds);
    double slice = profile->seconds / TOOL_SLICES;
    tac_chart_begin(&chart);
    for (size_t lane = 0; lane < self->lanes; lane++)
        for (size_t i = 0; i < TOOL_SLICES; i++) {
            const double *shares = profile->timeline.slices[profile->order[lane]][i];
            double low = 0;
            for (size_t activity = 0; activity < TOOL_ACTIVITIES; activity++) {
                double high = fmin(low + shares[activity], 1);
                tac_chart_bar(&chart, lane, (double)i * slice, (double)(i + 1) * slice, low, high,
                              STYLES[activity]);
                low = high;
            }
        }
    tac_chart_end(&chart);
}

static double in_detail(const tool_timeline *timeline, int64_t time)
{
    return (double)(time - timeline->detail_from) / 1e9;
}

static void write_detail(const page_writer *self)
{
    const tool_timeline *timeline = &self->profile->timeline;
    if (timeline->detail_to <= timeline->detail_from)
        return;
    (void)fputs("<h3>A few steps, close up</h3>\n<p>A line leads from a request to the wait of "
                "another federate that it ended.</p>\n",
                self->page);
    char *start = tac_format_duration((double)timeline->detail_from / 1e9);
    char *label = tac_format("wall time after %s", start);
    tac_chart chart = chart_of(self, "detail", label, in_detail(timeline, timeline->detail_to));
    tac_chart_begin(&chart);
    for (size_t i = 0; i < timeline->detail.count; i++) {
        const tool_stretch *stretch = &timeline->detail.items[i];
        size_t lane = lane_of(self, stretch->federate);
        for (size_t part = 0; lane != TOOL_NOBODY && part < TOOL_ACTIVITIES; part++)
            tac_chart_bar(&chart, lane, in_detail(timeline, stretch->at[part]),
                          in_detail(timeline, stretch->at[part + 1]), 0, 1, STYLES[part]);
    }
    for (size_t i = 0; i < timeline->detail.count; i++) {
        const tool_stretch *stretch = &timeline->detail.items[i];
        size_t from = lane_of(self, stretch->cause.federate), to = lane_of(self, stretch->federate);
        int64_t at = stretch->cause.at, end = stretch->at[TOOL_ACTIVITIES];
        if (from != TOOL_NOBODY && to != TOOL_NOBODY && at > stretch->at[TOOL_WAITING] &&
            at >= timeline->detail_from && end <= timeline->detail_to)
            tac_chart_link(&chart, from, in_detail(timeline, at), to, in_detail(timeline, end));
    }
    tac_chart_end(&chart);
    free(label);
    free(start);
}

static void write_timeline(const page_writer *self)
{
    (void)fputs(
        "<h2>Timeline</h2>\n<p class=\"key\"><span><i class=\"starting\"></i>starting</span> "
        "<span><i class=\"computing\"></i>computing</span> "
        "<span><i class=\"rti\"></i>in the RTI</span> "
        "<span><i class=\"waiting\"></i>waiting</span></p>\n",
        self->page);
    if (self->lanes < self->profile->account.count)
        (void)fprintf(self->page,
                      "<p>The charts show the %zu federates with most of the critical path. The "
                      "tables have all %zu.</p>\n",
                      self->lanes, self->profile->account.count);
    write_overview(self);
    write_detail(self);
}

static const tac_histogram *histogram_of(const page_writer *self, size_t lane, bool of_waits)
{
    const tool_federate_account *totals =
        &self->profile->account.federates[self->profile->order[lane]];
    return of_waits ? &totals->grant_latency : &totals->step_work;
}

/* Both have one axis, so that they can be compared. */
static void write_distributions(const page_writer *self)
{
    double shortest = INFINITY, longest = 0;
    for (size_t i = 0; i < 2 * self->lanes; i++) {
        const tac_histogram *histogram = histogram_of(self, i / 2, i % 2);
        if (histogram->count)
            shortest = fmin(shortest, tac_histogram_quantile(histogram, 0));
        longest = fmax(longest, (double)histogram->longest);
    }
    if (longest == 0)
        return;
    (void)fputs("<h2>Latency distributions</h2>\n<p>The height of a bar is the number of requests, "
                "and the line is the median.</p>\n",
                self->page);
    for (int of_waits = 1; of_waits >= 0; of_waits--) {
        tac_page_element(self->page, "h3",
                         of_waits ? "From request to grant" : "Computing in a step");
        tac_chart chart = chart_of(self, of_waits ? "grant-latency" : "step-work",
                                   of_waits ? "grant latency" : "computing time",
                                   pow(10, ceil(log10(fmax(longest, 2e3))) - 9));
        chart.from = fmin(pow(10, floor(log10(fmax(shortest, 1e3))) - 9), chart.to / 10);
        chart.logarithmic = true;
        tac_chart_begin(&chart);
        for (size_t lane = 0; lane < self->lanes; lane++)
            tac_chart_histogram(&chart, lane, histogram_of(self, lane, of_waits),
                                of_waits ? "latency" : "computing");
        tac_chart_end(&chart);
    }
}

static void write_path(const page_writer *self)
{
    const tool_profile *profile = self->profile;
    const tool_account *account = &profile->account;
    (void)fprintf(
        self->page,
        "<h2>Critical path</h2>\n<p>This is the chain of work and waits that decided the wall "
        "time. "
        "Only what is on it is worth speeding up. The network's share is the way from a request to "
        "the grant that it allows. The federates' shares include starting and exiting (%.0f%% of "
        "the run) and standing in line for a core (%.0f%%).</p>\n"
        "<p>The model's <b>parallelism is %.1f</b>: so many of its %zu federates would compute at "
        "once, on average, with a core each and an RTI that took no time.</p>\n",
        100 * account->outside, 100 * account->queued, profile->parallelism, account->count);
    tac_chart chart = chart_of(self, "path", "share of the wall time", 1);
    chart.is_share = true;
    chart.lane_count++;
    tac_chart_begin(&chart);
    for (size_t lane = 0; lane <= self->lanes; lane++) {
        bool is_network = lane == self->lanes;
        double share =
            is_network ? account->network : account->federates[profile->order[lane]].path;
        char text[8];
        (void)snprintf(text, sizeof text, "%.0f%%", 100 * share);
        tac_chart_bar(&chart, lane, 0, share, 0.1, 0.9, is_network ? "rti" : "computing");
        tac_chart_note(&chart, lane, share, text);
    }
    tac_chart_end(&chart);
    write_table(self, "times", tool_profile_times(profile, SIZE_MAX));
}

static void write_predictions(const page_writer *self)
{
    const tool_profile *profile = self->profile;
    if (!profile->predictions.count)
        return;
    tac_page_element(self->page, "h2", profile->was_asked ? "Prediction" : "What would help most");
    write_table(self, "predictions", tool_profile_predictions(profile));
    (void)fputs("<h3>That assumes</h3>\n<ul id=\"assumptions\">\n", self->page);
    for (size_t i = 0; i < profile->assumptions.count; i++)
        tac_page_element(self->page, "li", profile->assumptions.items[i]);
    (void)fputs("</ul>\n", self->page);
}

static void write_paragraph(FILE *page, const char *style, const char *lead, const char *text)
{
    (void)fprintf(page, "<p class=\"%s\">%s", style, lead);
    tac_page_text(page, text);
    (void)fputs("</p>\n", page);
}

void tool_profile_write_page(const tool_profile *profile, FILE *page)
{
    page_writer self = {profile, page};
    for (; self.lanes < profile->account.count && self.lanes < MOST_LANES; self.lanes++)
        self.names[self.lanes] = profile->run->federates.items[profile->order[self.lanes]];
    self.names[self.lanes] = "(network)";
    char *title = tac_format("Profile of %s", profile->run->federation);
    tac_page_begin(page, title, STYLE);
    free(title);
    write_paragraph(page, "answer", "", profile->answer);
    for (size_t i = 0; i < profile->warnings.count; i++)
        write_paragraph(page, "warning", "<b>Note:</b> ", profile->warnings.items[i]);
    write_timeline(&self);
    write_distributions(&self);
    write_path(&self);
    write_predictions(&self);
    (void)fputs(
        "<h2>Headroom</h2>\n<p>Headroom is the least distance from a federate's time to the "
        "stamp of one of its messages: the lookahead that it could have declared. An empty "
        "grant brought it no message.</p>\n",
        page);
    write_table(&self, "headroom", tool_profile_headroom(profile, SIZE_MAX));
    (void)fputs("<p><small>Beside this page, <code>" TOOL_PROFILE_REQUESTS "</code> has every "
                "request, <code>" TOOL_PROFILE_FEDERATES
                "</code> the totals, and <code>" TOOL_PROFILE_TRACE
                "</code> a trace that Perfetto opens.</small></p>\n",
                page);
    tac_page_end(page);
}
