#include "injector/delay.h"

#include "support/duration.h"

#include <strings.h>

/* A Pareto tail is cut at this multiple of its least delay, unless a most is given. */
#define USUAL_PARETO_SPAN 1000

typedef struct form {
    const char *name;
    const char *fields; /* d: a duration; n: a number */
    size_t required;
    const char *usage;
} form;

static const form FORMS[] = {
    [BENCH_DELAY_FIXED] = {"fixed", "d", 1, "fixed:DELAY, such as fixed:5ms"},
    [BENCH_DELAY_UNIFORM] = {"uniform", "dd", 2, "uniform:LEAST,MOST, such as uniform:1ms,9ms"},
    [BENCH_DELAY_NORMAL] = {"normal", "dd", 2, "normal:MEAN,DEVIATION, such as normal:5ms,1ms"},
    [BENCH_DELAY_PARETO] = {"pareto", "dnd", 2,
                            "pareto:LEAST,SHAPE[,MOST], such as pareto:2ms,1.5"},
    [BENCH_DELAY_TRACE] = {"trace", "", 0, "trace:FILE"},
};

static bool skip_separator(const char **text)
{
    const char *at = *text + strspn(*text, " ");
    size_t length = strncmp(at, "..", 2) == 0 ? 2 : *at && strchr(",:-", *at);
    *text = at + length + strspn(at + length, " ");
    return length > 0;
}

/* Gives the number of fields, or zero if the text is not of this form. */
static size_t scan_fields(const form *shape, const char *text, double *values)
{
    for (size_t count = 0; shape->fields[count];) {
        if (shape->fields[count] == 'n' ? !tac_scan_number(&text, &values[count])
                                        : !tac_scan_duration(&text, 0, &values[count]))
            break;
        count++;
        if (!*text)
            return count >= shape->required ? count : 0;
        if (!skip_separator(&text))
            break;
    }
    return 0;
}

static bool read_fields(const char *text, const char *fields, bench_delay *delay, tac_error *error)
{
    const form *shape = &FORMS[delay->kind];
    double *values = delay->values;
    size_t count = scan_fields(shape, fields + strspn(fields, " "), values);
    if (!count)
        return TAC_FAIL(error, false, "'%s' is not %s; each duration needs ns, us, ms or s", text,
                        shape->usage);
    for (size_t i = 0; i < count; i++)
        if (shape->fields[i] == 'd' && values[i] > BENCH_LONGEST_DELAY)
            return TAC_FAIL(error, false, "'%s' is past the limit of %g s", text,
                            (double)BENCH_LONGEST_DELAY / TAC_SECOND);
    bool pareto = delay->kind == BENCH_DELAY_PARETO;
    if (pareto && (values[0] == 0 || values[1] == 0))
        return TAC_FAIL(error, false, "'%s' needs a least delay and a shape above zero", text);
    if (pareto && count == 2)
        values[2] = USUAL_PARETO_SPAN * values[0];
    if (pareto ? values[2] < values[0]
               : delay->kind == BENCH_DELAY_UNIFORM && values[1] < values[0])
        return TAC_FAIL(error, false, "'%s' has its most below its least", text);
    return true;
}

bool bench_delay_parse(const char *text, bench_delay *delay, tac_error *error)
{
    *delay = (bench_delay){0};
    size_t length = strcspn(text, ":");
    const char *fields = text + length + (text[length] == ':');
    for (size_t kind = 0; kind < TAC_COUNT(FORMS); kind++) {
        if (strlen(FORMS[kind].name) != length || strncasecmp(text, FORMS[kind].name, length) != 0)
            continue;
        delay->kind = (bench_delay_kind)kind;
        if (kind != BENCH_DELAY_TRACE)
            return read_fields(text, fields, delay, error);
        return *fields ? bench_trace_read(fields, &delay->trace, error)
                       : TAC_FAIL(error, false, "'%s' is not trace:FILE", text);
    }
    const char *rest = text;
    if (tac_scan_duration(&rest, 0, &delay->values[0]) && !*rest)
        return read_fields(text, text, delay, error);
    return TAC_FAIL(error, false,
                    "'%s' is none of fixed:DELAY, uniform:LEAST,MOST, normal:MEAN,DEVIATION, "
                    "pareto:LEAST,SHAPE, trace:FILE, metro, continental, intercontinental and "
                    "satellite",
                    text);
}

size_t bench_delay_length(const char *list)
{
    size_t name = strcspn(list, ":,"), longest = strcspn(list, ",");
    if (strncasecmp(list, "trace:", strlen("trace:")) == 0) {
        const char *next = strcasestr(list, ",trace:");
        return next ? (size_t)(next - list) : strlen(list);
    }
    if (list[name] != ':')
        return longest;
    /* What fits no form is left whole, so that the message shows all of it. */
    size_t fitting = strlen(list);
    for (size_t length = longest;; length += 1 + strcspn(list + length + 1, ",")) {
        char *text = tac_copy_bytes(list, length);
        bench_delay delay;
        tac_error unused;
        if (bench_delay_parse(text, &delay, &unused))
            fitting = length;
        free(text);
        if (!list[length])
            return fitting;
    }
}

void bench_delay_release(bench_delay *delay)
{
    TAC_RELEASE(delay->trace.delays);
}

static double draw(const bench_delay *delay, bench_delay_stream *stream)
{
    const double *values = delay->values;
    double unit = bench_random_unit(&stream->random);
    switch (delay->kind) {
    case BENCH_DELAY_UNIFORM: return values[0] + (values[1] - values[0]) * unit;
    case BENCH_DELAY_NORMAL: /* by the Box-Muller transform */
        return values[0] + values[1] * sqrt(-2 * log(unit)) *
                               cos(2 * M_PI * bench_random_unit(&stream->random));
    case BENCH_DELAY_PARETO: return fmin(values[0] * pow(unit, -1 / values[1]), values[2]);
    case BENCH_DELAY_TRACE:
        if (!stream->position)
            stream->position = 1 + bench_random_next(&stream->random) % delay->trace.delays.count;
        return (double)delay->trace.delays.items[stream->position++ % delay->trace.delays.count];
    default: return values[0];
    }
}

int64_t bench_delay_draw(const bench_delay *delay, bench_delay_stream *stream)
{
    return llround(fmin(fmax(draw(delay, stream), 0), BENCH_LONGEST_DELAY));
}
