#include "cli/console.h"

#include "support/output.h"

#include <tactus/logical_time.h>
#include <unistd.h>

static size_t name_width(const tool_federate_entry *federate)
{
    size_t width = federate->members.count ? 0 : tac_text_width(federate->name);
    for (size_t index = 0; index < federate->members.count; index++) {
        size_t own = name_width(&federate->members.items[index]);
        width = own > width ? own : width;
    }
    return width;
}

cli_console cli_console_for(const tool_federation_file *file)
{
    /* A program that we pipe into writes to the same terminal, and would tear the progress line. */
    bool piped = !isatty(STDOUT_FILENO) && lseek(STDOUT_FILENO, 0, SEEK_CUR) < 0;
    cli_console console = {.file = file, .on_terminal = isatty(STDERR_FILENO) && !piped};
    for (size_t index = 0; index < file->federates.count; index++) {
        size_t width = name_width(&file->federates.items[index]);
        console.name_width = width > console.name_width ? width : console.name_width;
    }
    return console;
}

void cli_erase_progress(cli_console *self)
{
    if (self->progress_shown)
        fputs("\r\033[K", stderr);
    self->progress_shown = false;
}

void cli_show_progress(const tactus_federation_report *report, void *context)
{
    cli_console *self = context;
    tactus_time least = tactus_no_time();
    for (size_t index = 0; index < report->federate_count; index++) {
        const tactus_federate_report *federate = report->federates[index];
        if ((federate->regulating || federate->constrained) &&
            tactus_time_compare(federate->time, least) < 0)
            least = federate->time;
    }
    char text[TACTUS_TIME_TEXT_SIZE];
    cli_erase_progress(self);
    fprintf(stderr, "[%zu of %zu joined", report->federate_count, self->file->federates.count);
    if (least.type)
        fprintf(stderr, ", time %s", tactus_time_format(least, text));
    if (least.type && report->until.type)
        fprintf(stderr, " of %s", tactus_time_format(report->until, text));
    fputs("]", stderr);
    self->progress_shown = true;
}

void cli_show_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                     void *context)
{
    cli_console *self = context;
    FILE *stream = is_error || self->only_to_errors ? stderr : stdout;
    size_t width = tac_text_width(federate->name);
    cli_erase_progress(self);
    fprintf(stream, "%s%*s | ", federate->name,
            width < self->name_width ? (int)(self->name_width - width) : 0, "");
    fwrite(line.data, 1, line.size, stream);
    fputc('\n', stream);
    fflush(stream);
}

void cli_show_warning(const char *message, void *context)
{
    cli_erase_progress(context);
    tac_say("warning: %s", message);
}
