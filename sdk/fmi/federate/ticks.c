/* Clocks and clocked variables between FMUs. A step may hold many ticks, and a federate can only
 * stamp them with its end. So each round in which a clock ticks is an update of its own, whose tag
 * gives the true moment, before the update that every step has. */
#include "base/number.h"
#include "fmi/federate/group.h"

static const char mark[] = "tick ";

static tactus_status gather_tick(tac_fmu_group *self, tac_fmu_connection *output)
{
    tactus_fmu *fmu = output->fmu;
    for (size_t i = 0; self->ticking == fmu && i < self->tick_count; i++)
        if (&fmu->connections.items[self->ticks[i].connection] == output) {
            tac_copy_value(&fmu->value, &self->ticks[i].value);
            return tac_group_gather(self, output, false);
        }
    return TACTUS_OK;
}

tactus_status tac_group_publish_ticks(tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self) {
        const tac_samples *log = &member->fmu->events.log;
        self->ticking = member->fmu;
        for (size_t i = 0; member->is_due && i < log->count; i += self->tick_count) {
            tac_moment moment = log->items[i].moment;
            self->ticks = &log->items[i];
            self->tick_count = 1;
            while (i + self->tick_count < log->count &&
                   self->ticks[self->tick_count].moment.time == moment.time &&
                   self->ticks[self->tick_count].moment.round == moment.round)
                self->tick_count++;
            char number[TAC_NUMBER_TEXT_SIZE], tag[2 * TAC_NUMBER_TEXT_SIZE];
            (void)snprintf(tag, sizeof tag, "%s%s %u", mark, tac_format_double(moment.time, number),
                           moment.round);
            TAC_TRY(tac_group_publish(self, gather_tick, tag));
        }
    }
    return TACTUS_OK;
}

void tac_group_hear_tick(tac_fmu_connection *input, tactus_bytes tag)
{
    if (!tac_events_are_sampled(input) || tag.size <= strlen(mark) ||
        memcmp(tag.data, mark, strlen(mark)) != 0)
        return;
    char *text = tac_copy_bytes(tag.data, tag.size), *space = strrchr(text, ' ');
    tac_moment moment = {.round = (uint32_t)strtoul(space + 1, NULL, 10)};
    *space = '\0';
    if (tac_parse_double(text + strlen(mark), &moment.time) && isfinite(moment.time))
        tac_events_receive(input, moment, false);
    free(text);
}

tactus_status tac_group_carry_ticks(tac_fmu_group *self, tac_fmu_connection *link)
{
    tactus_fmu *source = link->source->fmu;
    for (size_t i = 0; tac_events_are_sampled(link) && i < source->events.log.count; i++) {
        const tac_sample *sample = &source->events.log.items[i];
        if (&source->connections.items[sample->connection] != link->source)
            continue;
        tac_copy_value(&source->value, &sample->value);
        TAC_TRY(tac_group_convey(self, link));
        tac_events_receive(link, sample->moment, false);
    }
    return TACTUS_OK;
}
