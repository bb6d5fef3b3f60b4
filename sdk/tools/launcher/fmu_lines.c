#include "tools/launcher/fmu_lines.h"

#include <math.h>

typedef struct marked_stream {
    FILE *target;
    size_t member;
    bool is_in_line;
} marked_stream;

static ssize_t write_marked(void *cookie, const char *data, size_t size)
{
    marked_stream *self = cookie;
    for (size_t done = 0, length; done < size; done += length) {
        const char *end = memchr(data + done, '\n', size - done);
        length = end ? (size_t)(end - data) + 1 - done : size - done;
        if ((!self->is_in_line &&
             fprintf(self->target, "%c%zu ", TOOL_LINE_MARK, self->member) < 0) ||
            fwrite(data + done, length, 1, self->target) != 1)
            return 0;
        self->is_in_line = !end;
    }
    return (ssize_t)size;
}

static int close_marked(void *cookie)
{
    free(cookie);
    return 0;
}

FILE *tool_open_marked(FILE *target, size_t member)
{
    marked_stream *self = TAC_NEW(marked_stream);
    *self = (marked_stream){target, member};
    FILE *stream = fopencookie(
        self, "w", (cookie_io_functions_t){.write = write_marked, .close = close_marked});
    if (!stream)
        abort(); /* as when any other allocation fails */
    (void)setvbuf(stream, NULL, _IOLBF, 0);
    return stream;
}

static const char *text_at(const json_t *estimate, const char *key)
{
    const char *text = json_string_value(json_object_get(estimate, key));
    return text ? text : "";
}

/* JSON has null for one that is not finite. */
static double number_at(const json_t *estimate, const char *key)
{
    const json_t *number = json_object_get(estimate, key);
    return json_is_number(number) ? json_number_value(number) : HUGE_VAL;
}

char *tool_describe_estimate(const json_t *estimate)
{
    const char *unit = text_at(estimate, "unit");
    double error = number_at(estimate, "error");
    tac_error detail = {""};
    if (error > 0 && isfinite(error))
        tac_error_set(&detail, "%s%.40s (%.3g%% of its range) at time %.15g", *unit ? " " : "",
                      unit, 100 * error / number_at(estimate, "range"),
                      number_at(estimate, "time"));
    return tac_format("coupling error of %s -> %s: %.4g%s", text_at(estimate, "from"),
                      text_at(estimate, "to"), error, detail.message);
}

char *tool_warning_of_estimate(const json_t *estimate)
{
    if (!json_is_true(json_object_get(estimate, "grows")))
        return NULL;
    return tac_format("the coupling error of %s -> %s grows, to %.4g at time %.15g: the run may be "
                      "unstable. Shorten the step, or choose another 'coupling'",
                      text_at(estimate, "from"), text_at(estimate, "to"),
                      number_at(estimate, "error"), number_at(estimate, "time"));
}

static void take_estimate(const tool_launch_options *options, const json_t *estimate)
{
    if (options->estimate)
        options->estimate(estimate, options->context);
    char *warning = tool_warning_of_estimate(estimate);
    if (warning && options->warning)
        options->warning(warning, options->context);
    free(warning);
}

bool tool_take_marked(const tool_launch_options *options, const tool_federate_entry *federate,
                      bool is_error, tactus_bytes line)
{
    const char *at = line.data;
    if (!federate->marks_lines || !line.size || *at != TOOL_LINE_MARK)
        return false;
    const char *end = at++ + line.size;
    size_t member = 0;
    for (; at < end && *at >= '0' && *at <= '9'; at++)
        member = 10 * member + (size_t)(*at - '0');
    if (at == end)
        return false;
    tactus_bytes rest = {at + 1, (size_t)(end - at - 1)};
    if (*at == ' ' && member < federate->members.count) {
        if (options->output)
            options->output(&federate->members.items[member], is_error, rest, options->context);
        return true;
    }
    json_t *estimate = *at == '=' ? json_loadb(rest.data, rest.size, 0, NULL) : NULL;
    if (!estimate)
        return false;
    take_estimate(options, estimate);
    json_decref(estimate);
    return true;
}
