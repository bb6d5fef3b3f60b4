#include "report/programme.h"

#include "support/output.h"

#include <strings.h>

const int BENCH_FEDERATE_COUNTS[] = {2, 4, 6, 8};
const int BENCH_MESSAGE_COUNTS[] = {2, 8, 32, 128};

/* The paper's algorithm has the left panel. */
static const bench_galt PANEL_GALTS[2] = {BENCH_GALT_CUT, BENCH_GALT_NOTICE};
static const char *const PANEL_TITLES[2] = {"cut (the paper's algorithm)", "notice (the default)"};

/* Takes ownership of `options`. */
static bench_point *add_point(bench_programme *self, const bench_measurement *measurement,
                              int length, char *options)
{
    bench_point *point = TAC_NEW(bench_point);
    point->measurement = measurement;
    point->options = options;
    point->length = length;
    TAC_PUSH(self->points, point);
    return point;
}

static bench_point *add_transient(bench_programme *self, bench_galt galt, const char *options)
{
    return add_point(self, &BENCH_TRANSIENT, 2,
                     tac_format("galt=%s,%s", BENCH_GALT_NAMES[galt], options));
}

/* Takes ownership of `label`. The result holds until the panel's next series. */
static bench_series *add_series(bench_panel *panel, char *label, size_t colour, bool dashed)
{
    TAC_PUSH(panel->series, (bench_series){label, colour, dashed});
    return &panel->series.items[panel->series.count - 1];
}

static void add_mark(bench_series *series, int x, const bench_point *point)
{
    series->marks[series->count].x = x;
    series->marks[series->count++].point = point;
}

static void plot_against_federates(bench_programme *self)
{
    bench_plot plot = {
        "latency-by-federates", "Latency against federates",
        "The paper's Figure 4. Each federate sends M messages a step to all the others. Dashed "
        "lines have every message made transient by the paper's resend model.",
        "federates"};
    for (size_t side = 0; side < 2; side++) {
        plot.panels[side].title = PANEL_TITLES[side];
        for (size_t line = 0; line < 4; line++) {
            size_t m = line / 2 * 2, held = line % 2;
            bench_series *series = add_series(
                &plot.panels[side],
                tac_format("M = %d%s", BENCH_MESSAGE_COUNTS[m], held ? ", transient" : ""),
                line / 2, held);
            for (size_t n = 0; n < BENCH_FEDERATE_STEPS; n++)
                add_mark(series, BENCH_FEDERATE_COUNTS[n],
                         self->grid[PANEL_GALTS[side]][held][n][m]);
        }
    }
    TAC_PUSH(self->plots, plot);
}

static void plot_against_messages(bench_programme *self)
{
    static const size_t shown[] = {0, 1, BENCH_FEDERATE_STEPS - 1};
    bench_plot plot = {"latency-by-messages", "Latency against messages",
                       "The paper's Figure 5, with the runs that have no transient messages beside "
                       "it. N is the number of federates.",
                       "messages a step from each", .doubling_x = true};
    for (size_t side = 0; side < 2; side++) {
        plot.panels[side].title = PANEL_TITLES[side];
        for (size_t line = 0; line < 2 * TAC_COUNT(shown); line++) {
            size_t n = shown[line / 2], held = line % 2;
            bench_series *series = add_series(
                &plot.panels[side],
                tac_format("N = %d%s", BENCH_FEDERATE_COUNTS[n], held ? ", transient" : ""),
                line / 2, held);
            for (size_t m = 0; m < BENCH_MESSAGE_STEPS; m++)
                add_mark(series, BENCH_MESSAGE_COUNTS[m],
                         self->grid[PANEL_GALTS[side]][held][n][m]);
        }
    }
    TAC_PUSH(self->plots, plot);
}

static void plan_paper(bench_programme *self)
{
    for (size_t n = 0; n < BENCH_FEDERATE_STEPS; n++) {
        for (size_t m = 0; m < BENCH_MESSAGE_STEPS; m++) {
            for (size_t kind = 0; kind < 4; kind++) {
                size_t galt = kind / 2, held = kind % 2;
                int messages = BENCH_MESSAGE_COUNTS[m];
                self->grid[galt][held][n][m] =
                    add_point(self, &BENCH_TRANSIENT, 1,
                              tac_format("galt=%s,federates=%d,messages=%d,transient=%d",
                                         BENCH_GALT_NAMES[galt], BENCH_FEDERATE_COUNTS[n], messages,
                                         held ? messages : 0));
            }
        }
    }
    plot_against_federates(self);
    plot_against_messages(self);
}

static void plan_ratios(bench_programme *self)
{
    const bench_point **plain = self->undisturbed[1], **later = self->due_later, *large[2];
    for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_CUT; galt++)
        self->undisturbed[0][galt] = add_transient(self, galt, "transient=0,messages=0");
    for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_CUT; galt++)
        plain[galt] = add_transient(self, galt, "transient=0");
    for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_CUT; galt++)
        later[galt] = add_transient(self, galt, "delay=fixed:5ms,due=later");
    for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_NONE; galt++)
        self->causality[galt] = add_transient(self, galt, "delay=fixed:5ms,due=now");
    for (size_t relay = 0; relay < 2; relay++)
        large[relay] =
            add_point(self, &BENCH_STREAM, 4,
                      tac_format("bytes=1MiB,link=zmq,routes=%s", relay ? "relay" : "direct"));
    const bench_ratio ratios[] = {
        {"Rate of notice over cut, with no injection", plain[0], plain[1], 1.5},
        {"Rate of notice over cut, with 5 ms of delay and messages due later", later[0], later[1],
         5},
        {"Median grant under notice over the 5 ms of delay, with messages due now",
         self->causality[BENCH_GALT_NOTICE], NULL, 1.2, 5000},
        {"Median grant under cut over the 5 ms of delay, with messages due now",
         self->causality[BENCH_GALT_CUT], NULL, 1.2, 5000},
        {"Rate of direct routes over relay, with payloads of 1 MiB on ZeroMQ", large[0], large[1],
         1.5},
    };
    for (size_t i = 0; i < TAC_COUNT(ratios); i++)
        TAC_PUSH(self->ratios, ratios[i]);
}

static void plan_distributions(bench_programme *self)
{
    static const char *const delays[] = {"fixed:2ms", "uniform:1ms,3ms", "normal:2ms,500us",
                                         "pareto:1ms,2"};
    bench_plot plot = {
        "latency-distributions", "Latency distributions",
        "The share of grants that came within a given time, with 4 federates and 2 messages. On "
        "the right, each model has a mean of 2 ms, and a grant waits for the slowest of its 6 "
        "messages, whose senders may themselves be waiting.",
        .panels = {{"the paper's resend model"}, {"four delay models, under notice"}}};
    for (size_t kind = 0; kind < 4; kind++) {
        bench_galt galt = PANEL_GALTS[kind / 2];
        bool held = kind % 2;
        char *label = tac_format("%s%s", BENCH_GALT_NAMES[galt], held ? ", transient" : "");
        self->resent[galt][held] = add_point(
            self, &BENCH_TRANSIENT, 1,
            tac_format("galt=%s,model=%s", BENCH_GALT_NAMES[galt], held ? "resend" : "none"));
        add_mark(add_series(&plot.panels[0], label, kind / 2, held), 0, self->resent[galt][held]);
    }
    for (size_t i = 0; i < TAC_COUNT(delays); i++)
        add_mark(add_series(&plot.panels[1], tac_copy_text(delays[i]), i, false), 0,
                 add_point(self, &BENCH_TRANSIENT, 2, tac_format("delay=%s", delays[i])));
    TAC_PUSH(self->plots, plot);
}

static void plan_wide_area(bench_programme *self)
{
    for (size_t i = 0; i < BENCH_WAN_PROFILE_COUNT; i++) {
        const bench_wan_profile *profile = &BENCH_WAN_PROFILES[i];
        char *options = tac_format("model=wan,delay=%s", profile->name);
        for (bench_galt galt = BENCH_GALT_NOTICE; galt <= BENCH_GALT_CUT; galt++) {
            bench_point *point = add_transient(self, galt, options);
            /* Merely to join takes some ten round trips. */
            point->most_rounds = profile->latency_ms > 50 ? 1 : 3;
            self->wide_area[i][galt] = point;
        }
        free(options);
    }
}

static void plan_floors(bench_programme *self)
{
    bench_plot plot = {
        "floors", "The floors",
        "A bare barrier through a hub, with no RTI, beside time advance requests with no messages. "
        "The gap is what time management adds to the link.",
        "federates", .panels = {{"shared memory"}, {"TCP"}}};
    for (size_t tcp = 0; tcp < 2; tcp++) {
        bench_panel *panel = &plot.panels[tcp];
        add_series(panel, tac_copy_text("Tactus"), 0, false);
        add_series(panel, tac_copy_text("floor"), 1, true);
        for (size_t i = 0; i < 2 * (size_t)BENCH_FEDERATE_STEPS; i++) {
            int federates = BENCH_FEDERATE_COUNTS[i / 2];
            bool bare = i % 2;
            add_mark(&panel->series.items[bare], federates,
                     add_point(self, bare ? &BENCH_FLOOR : &BENCH_TAR, 1,
                               tac_format("link=%s,federates=%d%s", tcp ? "tcp" : "shm", federates,
                                          bare ? "" : ",messages=0")));
        }
    }
    TAC_PUSH(self->plots, plot);
}

static bool is_named(const char *item, size_t length, const char *name)
{
    return name && strlen(name) == length && strncasecmp(item, name, length) == 0;
}

bool bench_programme_plan(bench_programme *programme, const char *parts)
{
    static const struct {
        const char *name;
        void (*plan)(bench_programme *self);
        const char *alias;
    } all[] = {{"paper", plan_paper},
               {"ratios", plan_ratios, "targets"},
               {"distributions", plan_distributions},
               {"wan", plan_wide_area},
               {"floors", plan_floors}};
    unsigned chosen = parts ? 0 : ~0U;
    for (const char *item = parts; item;) {
        item += strspn(item, " ");
        size_t length = strcspn(item, ","), part = 0;
        while (part < TAC_COUNT(all) && !is_named(item, length, all[part].name) &&
               !is_named(item, length, all[part].alias))
            part++;
        if (part == TAC_COUNT(all))
            return tac_fail_with(false, "--only takes some of " BENCH_PART_NAMES ", not '%s'",
                                 parts);
        chosen |= 1U << part;
        item = item[length] ? item + length + 1 : NULL;
    }
    for (size_t part = 0; part < TAC_COUNT(all); part++)
        if (chosen >> part & 1)
            all[part].plan(programme);
    return true;
}

void bench_programme_release(bench_programme *programme)
{
    for (size_t i = 0; i < programme->points.count; i++) {
        free(programme->points.items[i]->options);
        free(programme->points.items[i]);
    }
    for (size_t i = 0; i < 2 * programme->plots.count; i++) {
        bench_panel *panel = &programme->plots.items[i / 2].panels[i % 2];
        for (size_t line = 0; line < panel->series.count; line++)
            free(panel->series.items[line].label);
        TAC_RELEASE(panel->series);
    }
    TAC_RELEASE(programme->points);
    TAC_RELEASE(programme->plots);
    TAC_RELEASE(programme->ratios);
}
