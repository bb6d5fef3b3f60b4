#include "fmi/instance/log.h"

#include "base/c_locale.h"
#include "fmi/instance/abi.h"

#include <stdarg.h>

/* Some FMUs log with no environment. They mean the call that this thread is in. */
static _Thread_local tac_fmu_log *current;

static void deliver(tac_fmu_log *log, tactus_log_level level, const char *line)
{
    log->has_warned |= level == TACTUS_LOG_WARNING;
    if (log->reader)
        log->reader(level, line, log->context);
    else
        (void)fprintf(stderr, "%s: %s\n", log->name, line);
}

/* The variable that #r12# in FMI 2.0, or #12# in FMI 3.0, stands for. `*end` is its last sign. */
static const tac_variable *read_reference(const tac_description *description, const char *text,
                                          const char **end)
{
    static const char letters[] = "ribs";
    static const tactus_fmu_type types[] = {TACTUS_FMU_FLOAT64, TACTUS_FMU_INT32,
                                            TACTUS_FMU_BOOLEAN, TACTUS_FMU_STRING};
    const char *letter = letters, *digits = text + 1;
    if (description->public.version == 2 && (!*digits || !(letter = strchr(letters, *digits++))))
        return NULL;
    *end = digits + strspn(digits, "0123456789");
    uint64_t reference = strtoull(digits, NULL, 10);
    if (*end == digits || **end != '#' || reference > UINT32_MAX)
        return NULL;
    return tac_description_referred(description, types[letter - letters], (uint32_t)reference);
}

/* Appends the message as one line, with names for its references, and a terminator. */
static void append_message(tac_buffer *line, const tac_description *description, const char *text)
{
    for (const char *end = text; *text; text++) {
        const tac_variable *variable =
            *text == '#' ? read_reference(description, text, &end) : NULL;
        tactus_bytes piece =
            variable ? tac_text_bytes(variable->public.name) : (tactus_bytes){text, 1};
        tac_buffer_append(line, piece.data, piece.size);
        text = variable ? end : text + (text[0] == '#' && text[1] == '#');
    }
    for (size_t i = 0; i < line->size; i++)
        if (line->data[i] < ' ' || line->data[i] == 0x7f)
            line->data[i] = ' ';
    while (line->size && line->data[line->size - 1] == ' ')
        line->size--;
    *tac_buffer_reserve(line, 1) = '\0';
}

/* What a failure's message has no room for is shown as a warning. */
static void complain(tac_fmu_log *log, const char *line)
{
    enum { ROOM = 700 };
    char *earlier = log->complaint.message;
    if (strlen(earlier) + strlen(line) > ROOM && !log->shows_all) {
        if (*earlier)
            deliver(log, TACTUS_LOG_WARNING, earlier);
        if (strlen(line) > ROOM)
            deliver(log, TACTUS_LOG_WARNING, line);
        *earlier = '\0';
    }
    tac_error_set(&log->complaint, "%s%s%s", earlier, *earlier ? " " : "", line);
}

static tac_fmu_log *log_that_wants(void *environment, int status)
{
    tac_fmu_log *log = environment ? environment : current;
    if (!log || status != TAC_FMI_OK || log->shows_all)
        return log;
    log->has_withheld = true;
    return NULL;
}

void tac_fmu_log_new(void *environment, int status, const char *category, const char *message)
{
    tac_fmu_log *log = log_that_wants(environment, status);
    if (!log || !message)
        return;
    tac_buffer line = {0};
    if (log->shows_all && category && *category) {
        tac_buffer_append(&line, "[", 1);
        tac_buffer_append(&line, category, strlen(category));
        tac_buffer_append(&line, "] ", 2);
    }
    append_message(&line, log->description, message);
    if (status >= TAC_FMI_DISCARD)
        complain(log, (const char *)line.data);
    if (status < TAC_FMI_DISCARD || log->shows_all)
        deliver(log, status ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO, (const char *)line.data);
    tac_buffer_release(&line);
}

void tac_fmu_log_old(void *environment, const char *name, int status, const char *category,
                     const char *format, ...)
{
    (void)name;
    if (!format || !log_that_wants(environment, status))
        return;
    char *text;
    va_list arguments;
    va_start(arguments, format);
    bool formatted = vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    tac_fmu_log_new(environment, status, category, formatted ? text : format);
    if (formatted)
        free(text);
}

void tac_fmu_log_begin(tac_fmu_log *log)
{
    current = log;
    log->has_warned = log->has_withheld = false;
    log->complaint.message[0] = '\0';
}

void tac_fmu_log_end(tac_fmu_log *log, bool failed)
{
    current = NULL;
    if (!failed && *log->complaint.message && !log->shows_all)
        deliver(log, TACTUS_LOG_WARNING, log->complaint.message);
}

void tac_fmu_log_warn(tac_fmu_log *log, const char *format, ...)
{
    tac_error line;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    for (char *at = line.message; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    deliver(log, TACTUS_LOG_WARNING, line.message);
}
