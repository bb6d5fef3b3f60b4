/* Drives the checker from event files, which it merges by tag. */
#include "base/number.h"
#include "devs/observe/extract.h"
#include "support/csv.h"
#include "verify/verifier.h"

#include <strings.h>

static const char *const column_names[] = {"time",  "turn", "step",  "event",
                                           "model", "name", "value", "data"};
enum { TIME, TURN, STEP, EVENT, MODEL, NAME, VALUE, DATA, COLUMNS };

/* The order of the rows that have one tag. */
typedef enum stage { FIRST_STRUCTURE, OUTPUTS, TRANSITIONS, CHANGES, END } stage;

typedef struct source {
    tac_csv csv;
    size_t columns[COLUMNS];
    tac_checked_tag tag;
    stage stage;
    unsigned kind;  /* of the current row; zero when there is none */
    bool is_repeat; /* an earlier file has given the same first structure */
} source;

typedef struct replay {
    tactus_verifier *verifier;
    source *at;
    tac_checked_instance *receiver; /* of the inputs that wait for their transition */
    tac_buffer path;
    tac_checked_tag last; /* at which a file is cut short, if one is */
    bool is_truncated;    /* a file has no end, so its last step may be incomplete */
} replay;

#define REFUSE(self, ...) TAC_CSV_FAIL(&(self)->at->csv, &(self)->verifier->error, __VA_ARGS__)

static const char *cell(const replay *self, size_t column)
{
    return tac_csv_cell(&self->at->csv, self->at->columns[column]);
}

static int compare_tags(tac_checked_tag a, tac_checked_tag b)
{
    if (a.time != b.time)
        return a.time < b.time ? -1 : 1;
    if (a.turn != b.turn)
        return a.turn < b.turn ? -1 : 1;
    return (a.step > b.step) - (a.step < b.step);
}

static tactus_status read_number(const replay *self, size_t column, double *value)
{
    tac_csv *csv = &self->at->csv;
    TAC_TRY(tac_csv_settle_decimal_mark(csv, tac_csv_cell(csv, self->at->columns[column]),
                                        &self->verifier->error));
    if (!tac_parse_double(cell(self, column), value) || !(*value >= 0) ||
        (column == TIME && isinf(*value)) ||
        ((column == TURN || column == STEP) && *value >= 0x1p63))
        return REFUSE(self, "the %s \"%.40s\" is not a number of zero or more",
                      column_names[column], cell(self, column));
    return TACTUS_OK;
}

static tactus_status read_tag(const replay *self, tac_checked_tag *tag)
{
    double turn, step;
    TAC_TRY(read_number(self, TIME, &tag->time));
    TAC_TRY(read_number(self, TURN, &turn));
    TAC_TRY(read_number(self, STEP, &step));
    tag->turn = (uint64_t)turn;
    tag->step = (uint64_t)step;
    return TACTUS_OK;
}

static stage stage_of(unsigned kind, stage previous)
{
    if (kind & TACTUS_DEVS_ON_STRUCTURE)
        return previous == FIRST_STRUCTURE ? FIRST_STRUCTURE : CHANGES;
    stage own = kind == TACTUS_DEVS_ON_END                             ? END
                : kind & (TACTUS_DEVS_ON_OUTPUT | TACTUS_DEVS_ON_CALL) ? OUTPUTS
                                                                       : TRANSITIONS;
    return own > previous ? own : previous;
}

static void cut_short(replay *self)
{
    if (!self->verifier->cut_short || compare_tags(self->at->tag, self->last) < 0)
        self->last = self->at->tag;
    self->verifier->cut_short = true;
}

static tactus_status advance(replay *self)
{
    source *at = self->at;
    bool has_ended = at->kind == TACTUS_DEVS_ON_END;
    tactus_status status = tac_csv_next(&at->csv, &self->verifier->error);
    at->kind = 0;
    if (has_ended && status == TACTUS_OK)
        return REFUSE(self, "%s", "this row follows the end: give each file on its own");
    /* A process that died may have left half a row. */
    if (status == TACTUS_END_OF_RUN ||
        (!*at->csv.next && at->csv.row_ending == TAC_NO_ENDING &&
         (strcasecmp(cell(self, EVENT), "end") != 0 || !*cell(self, VALUE)))) {
        if (tac_csv_end(&at->csv, &self->verifier->error) != TACTUS_END_OF_RUN)
            return TACTUS_ERROR_READING_FILE;
        self->is_truncated |= !has_ended;
        if (!has_ended)
            cut_short(self);
        return TACTUS_OK;
    }
    TAC_TRY(status);
    for (unsigned kind = 1; kind <= TACTUS_DEVS_ON_END && !at->kind; kind *= 2)
        if (tac_event_word(kind) && strcasecmp(tac_event_word(kind), cell(self, EVENT)) == 0)
            at->kind = kind;
    if (!at->kind)
        return REFUSE(self, "there is no event \"%.40s\"", cell(self, EVENT));
    tac_checked_tag before = at->tag;
    TAC_TRY(read_tag(self, &at->tag));
    int order = compare_tags(at->tag, before);
    /* A federate that has competed to fire may end on an earlier count than its last event had. */
    if (order < 0 && (at->kind != TACTUS_DEVS_ON_END || at->tag.time < before.time))
        return REFUSE(self, "%s", "the time, turn and step go back: the rows must stay in order");
    at->tag = order < 0 ? before : at->tag;
    at->stage = stage_of(at->kind, order > 0 && at->stage != FIRST_STRUCTURE ? OUTPUTS : at->stage);
    return TACTUS_OK;
}

static tactus_status open_source(replay *self, const char *path)
{
    tac_csv *csv = &self->at->csv;
    TAC_TRY(tac_csv_open(csv, path, TAC_CSV_LARGEST_TRACE, &self->verifier->error));
    for (size_t i = 0; i < DATA; i++)
        if ((self->at->columns[i] = tac_csv_find(csv, column_names[i])) == SIZE_MAX)
            return REFUSE(
                self,
                "there is no column \"%s\": this is not a trace that --events or event_file wrote",
                column_names[i]);
    self->at->columns[DATA] = tac_csv_find(csv, column_names[DATA]); /* not in version 1 */
    double version = 0;
    if (tac_csv_next(csv, &self->verifier->error) != TACTUS_OK ||
        strcasecmp(cell(self, EVENT), "version") != 0)
        return REFUSE(self, "%s",
                      "the first row of an event file gives its version, and this one does not");
    if (!tac_parse_double(cell(self, VALUE), &version) ||
        (version != 1 && version != TAC_EVENT_FILE_VERSION))
        return REFUSE(self, "the version is \"%.40s\", but this Tactus reads versions 1 and %d",
                      cell(self, VALUE), TAC_EVENT_FILE_VERSION);
    return advance(self);
}

static void forget(tac_checker *checker, tac_checked_instance *instance)
{
    (void)tac_map_remove_name(&((tactus_verifier *)checker)->instances, instance->key);
    tac_slab_give(&checker->slab, (char *)instance->key, strlen(instance->key) + 1);
}

static tactus_status find(const replay *self, tactus_bytes path, tac_checked_instance **instance)
{
    *instance = tac_map_get_name(&self->verifier->instances, path);
    if (!*instance)
        return REFUSE(self, "no model \"%.*s\" has been added", (int)path.size,
                      (const char *)path.data);
    return TACTUS_OK;
}

static tactus_status add(replay *self)
{
    tactus_verifier *verifier = self->verifier;
    const char *path = cell(self, MODEL), *kind = cell(self, NAME), *dot = strrchr(path, '.');
    tac_checked_instance *parent = NULL;
    if (tac_map_get_name(&verifier->instances, tac_text_bytes(path))) {
        self->at->is_repeat = !dot && self->at->stage == FIRST_STRUCTURE;
        return self->at->is_repeat ? TACTUS_OK
                                   : REFUSE(self, "\"%s\" has already been added", path);
    }
    if (dot)
        TAC_TRY(find(self, (tactus_bytes){path, (size_t)(dot - path)}, &parent));
    if (parent ? parent->is_atomic : *kind != '\0')
        return REFUSE(self, "\"%s\" is not inside a coupled model", path);
    tac_checked_instance *instance =
        tac_check_add(&verifier->checker, parent, dot ? dot + 1 : path, *kind ? kind : NULL);
    instance->key = tac_slab_copy_text(&verifier->checker.slab, path);
    tac_map_put_name(&verifier->instances, instance->key, instance);
    return TACTUS_OK;
}

static tactus_status find_end(replay *self, tac_checked_instance *network, size_t column,
                              tac_checked_instance **instance, const char **port)
{
    const char *text = cell(self, column), *dot = strchr(text, '.');
    *instance = network;
    *port = dot ? dot + 1 : text;
    if (!dot)
        return TACTUS_OK;
    self->path.size = 0;
    tac_append_format(&self->path, "%s.%.*s", cell(self, MODEL), (int)(dot - text), text);
    return find(self, tac_buffer_bytes(&self->path), instance);
}

static tactus_status couple(replay *self, tac_checked_instance *network, bool adding)
{
    tac_checked_instance *from, *to;
    const char *from_port, *to_port;
    TAC_TRY(find_end(self, network, NAME, &from, &from_port));
    TAC_TRY(find_end(self, network, VALUE, &to, &to_port));
    if (!tac_check_coupling(&self->verifier->checker, network, adding, from, from_port, to,
                            to_port))
        return REFUSE(self, "%s -> %s %s", cell(self, NAME), cell(self, VALUE),
                      adding ? "is already coupled" : "is not coupled");
    return TACTUS_OK;
}

static tactus_status replay_change(replay *self, tac_checked_instance *instance)
{
    tac_checker *checker = &self->verifier->checker;
    unsigned kind = self->at->kind;
    if (kind & (TACTUS_DEVS_ON_REMOVE | TACTUS_DEVS_ON_PRIORITY)) {
        if (!instance->parent)
            return REFUSE(self, "\"%s\" is not a component", cell(self, MODEL));
        (kind == TACTUS_DEVS_ON_REMOVE ? tac_check_remove : tac_check_priority)(checker, instance);
        return TACTUS_OK;
    }
    if (instance->is_atomic)
        return REFUSE(self, "\"%s\" is not a coupled model", cell(self, MODEL));
    if (kind & (TACTUS_DEVS_ON_COUPLE | TACTUS_DEVS_ON_UNCOUPLE))
        return couple(self, instance, kind == TACTUS_DEVS_ON_COUPLE);
    if (kind != TACTUS_DEVS_ON_SELECT)
        tac_check_port(checker, instance, kind, cell(self, NAME));
    return TACTUS_OK;
}

static tactus_status replay_value(replay *self, tac_checked_instance *instance, uint32_t port)
{
    tac_csv *csv = &self->at->csv;
    if (self->at->columns[DATA] == SIZE_MAX)
        return REFUSE(self,
                      "the specification has conditions on the values of %s, but this trace holds "
                      "no values: record the run again",
                      instance->type->name);
    char *text = tac_csv_cell(csv, self->at->columns[DATA]), *comma = strchr(text, ',');
    TAC_TRY(tac_csv_check_encoding(csv, text, &self->verifier->error));
    /* A spreadsheet that has given the times a decimal comma has given these numbers one too. */
    if (comma &&
        (csv->decimal_mark == ',' || (!csv->decimal_mark && csv->dialect.delimiter == ';'))) {
        *comma = '.';
        *comma = tac_parse_double(text, &(double){0}) ? '.' : ',';
    }
    tac_check_values_note(&self->verifier->checker, instance, port, tac_text_bytes(text));
    return TACTUS_OK;
}

static tactus_status replay_message(replay *self, tac_checked_instance *instance, bool output)
{
    tac_checker *checker = &self->verifier->checker;
    double arrival = 0;
    if (output && *cell(self, VALUE))
        TAC_TRY(read_number(self, VALUE, &arrival));
    uint32_t port =
        (output ? tac_check_output : tac_check_input)(checker, instance, cell(self, NAME));
    if (port != TAC_NONE && instance->values)
        TAC_TRY(replay_value(self, instance, port));
    if (!output)
        self->receiver = instance;
    if (port != TAC_NONE && output)
        tac_audit_output(checker, instance, port, arrival);
    else if (port != TAC_NONE && strcasecmp(cell(self, VALUE), "outside") != 0)
        tac_audit_input(checker, instance, port);
    return TACTUS_OK;
}

static tactus_status replay_behaviour(replay *self, tac_checked_instance *instance)
{
    tac_checker *checker = &self->verifier->checker;
    unsigned kind = self->at->kind;
    const char *name = cell(self, NAME);
    if (!instance->is_atomic || instance->started == (kind == TACTUS_DEVS_ON_START))
        return REFUSE(self, "\"%s\" %s", cell(self, MODEL),
                      !instance->is_atomic ? "is not an atomic model"
                      : instance->started  ? "has already started: is a file given twice?"
                                           : "has not started");
    if (kind & (TACTUS_DEVS_ON_OUTPUT | TACTUS_DEVS_ON_INPUT))
        return replay_message(self, instance, kind == TACTUS_DEVS_ON_OUTPUT);
    if (kind == TACTUS_DEVS_ON_CALL) {
        tac_check_call(checker, instance, name);
        return TACTUS_OK;
    }
    double next_time;
    TAC_TRY(read_number(self, VALUE, &next_time));
    if (!self->receiver != !(kind & (TACTUS_DEVS_ON_EXTERNAL | TACTUS_DEVS_ON_CONFLUENT)))
        return REFUSE(self, "an %s event follows %s", cell(self, EVENT),
                      self->receiver ? "an input" : "no input");
    self->receiver = NULL;
    if (kind == TACTUS_DEVS_ON_START)
        tac_check_start(checker, instance, *name ? name : NULL, next_time);
    else
        tac_check_transition(checker, instance, kind, *name ? name : NULL, next_time);
    return TACTUS_OK;
}

static tactus_status replay_end(replay *self)
{
    double next_time;
    TAC_TRY(read_number(self, VALUE, &next_time));
    if (next_time <= self->at->tag.time)
        cut_short(self);
    return TACTUS_OK;
}

static tactus_status replay_row(replay *self)
{
    tac_checker *checker = &self->verifier->checker;
    const source *at = self->at;
    tac_checked_instance *instance = NULL;
    if (at->kind == TACTUS_DEVS_ON_SETTLED || (at->is_repeat && at->stage == FIRST_STRUCTURE))
        return TACTUS_OK;
    if (at->kind == TACTUS_DEVS_ON_END)
        return replay_end(self);
    if (compare_tags(at->tag, checker->tag) != 0)
        tac_check_move(checker, at->tag);
    if (checker->verdict != TACTUS_OK)
        return TACTUS_OK;
    checker->events++;
    if (at->kind != TACTUS_DEVS_ON_ADD)
        TAC_TRY(find(self, tac_text_bytes(cell(self, MODEL)), &instance));
    if (self->receiver && self->receiver != instance)
        return REFUSE(self, "the input to \"%s\" before this row has no transition",
                      (const char *)self->receiver->key);
    if (!instance)
        return add(self);
    return (at->kind & TACTUS_DEVS_ON_STRUCTURE ? replay_change : replay_behaviour)(self, instance);
}

static source *earliest(source *sources, size_t count)
{
    source *first = NULL;
    for (source *next = sources; next < sources + count; next++) {
        int order = first ? compare_tags(next->tag, first->tag) : -1;
        if (next->kind && (order < 0 || (order == 0 && next->stage < first->stage)))
            first = next;
    }
    return first;
}

static tactus_status merge(replay *self, source *sources, size_t count)
{
    tactus_verifier *verifier = self->verifier;
    tac_checker *checker = &verifier->checker;
    while (checker->verdict == TACTUS_OK && (self->at = earliest(sources, count))) {
        /* What the others did after one file stops short cannot be judged. */
        if (verifier->cut_short && (compare_tags(self->at->tag, self->last) > 0 || self->receiver))
            break;
        TAC_TRY(replay_row(self));
        TAC_TRY(advance(self));
    }
    if (!self->is_truncated)
        tac_check_settle(checker);
    if (verifier->cut_short)
        return TACTUS_OK;
    tac_check_end_instant(checker);
    tac_audit_move(checker, checker->tag.time);
    return TACTUS_OK;
}

tactus_status tactus_verifier_check_traces(tactus_verifier *verifier, const char *const *paths)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    if (!paths || !*paths)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT, "there is no trace to check");
    TAC_TRY(tac_verifier_begin(verifier));
    verifier->checker.forget = forget;
    verifier->checker.audits = true;
    size_t count = 0;
    while (paths[count])
        count++;
    source *sources = tac_allocate(count, sizeof *sources);
    replay self = {.verifier = verifier};
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < count && status == TACTUS_OK; i++) {
        self.at = &sources[i];
        status = open_source(&self, paths[i]);
    }
    if (status == TACTUS_OK)
        status = merge(&self, sources, count);
    for (size_t i = 0; i < count; i++)
        tac_csv_close(&sources[i].csv);
    free(sources);
    tac_buffer_release(&self.path);
    if (status != TACTUS_OK && verifier->checker.verdict == TACTUS_OK) {
        verifier->checker.verdict = status;
        verifier->checker.message = verifier->error;
    }
    return tactus_verifier_finish(verifier);
}
