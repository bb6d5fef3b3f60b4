#include "shifting.h"

#include <math.h>
#include <string.h>

uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U + 1;
    return hash ^ hash >> 29;
}

uint64_t mix_text(uint64_t hash, const char *text)
{
    while (*text)
        hash = mix(hash, (unsigned char)*text++);
    return mix(hash, 0);
}

static void reschedule(mind *self, double time)
{
    static const double advances[] = {0, 0, 0.5, 0.5, 1, 1, 2, 0.1, 0.3, HUGE_VAL};
    uint64_t bits;
    memcpy(&bits, &time, sizeof bits);
    self->memory = mix(self->memory, bits);
    self->sigma = self->firings_left ? advances[self->memory % 10] : HUGE_VAL;
}

mind mind_new(uint64_t seed)
{
    mind self = {.memory = seed, .firings_left = 14};
    reschedule(&self, 0);
    return self;
}

int mind_speak(const mind *self, utterance *outputs)
{
    int count = (int)(self->memory >> 40 & 3);
    for (int i = 0; i < count; i++) {
        uint64_t value = mix(self->memory, (uint64_t)i);
        outputs[i] = (utterance){value, (int)(value >> 8 & 1), value % 6 ? 0 : 0.5};
    }
    return count;
}

void mind_fire(mind *self, double now)
{
    self->firings_left--;
    reschedule(self, now);
}

void mind_hear(mind *self, uint64_t value, int port)
{
    self->memory = mix(self->memory, value + (uint64_t)port);
}

void mind_react(mind *self, double elapsed)
{
    reschedule(self, elapsed);
}

size_t pick_by_names(const char *const *names, size_t count)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++)
        hash = mix_text(hash, names[i]);
    return count ? hash % count : 0;
}
