/* Dynamic-structure DEVS by the book: every step searches the whole tree, and every value follows
 * the couplings one by one. */
#include "shifting_tree.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_LETTERS = 20000 };

typedef struct letter {
    plug at;
    node *sender;
    uint64_t value;
    double time;
    int rank, sequence;
} letter;

typedef struct oracle {
    tree tree;
    double now;
    node *atomics[MOST_NODES]; /* in order of rank */
    int atomic_count, sequence, rounds;
    letter delayed[MOST_LETTERS], delivered[MOST_LETTERS];
    int delayed_count, delivered_count;
} oracle;

static void list_atomics(oracle *self, node *top)
{
    if (!top->parent)
        self->atomic_count = 0;
    if (top->atomic)
        self->atomics[self->atomic_count++] = top;
    for (int i = 0; i < top->child_count; i++)
        list_atomics(self, top->children[i]);
}

static void schedule(const oracle *self, node *model)
{
    model->last_time = self->now;
    model->next_time = self->now + model->mind.sigma;
    model->due = model == model->parent->executive;
    self->tree.story->expected.memory[model->number] = model->mind.memory;
}

static void start_newcomers(oracle *self)
{
    list_atomics(self, self->tree.nodes);
    for (int i = 0; i < self->atomic_count; i++) {
        node *model = self->atomics[i];
        if (model->started)
            continue;
        model->started = true;
        model->mind = mind_new(mix(self->tree.story->seed, (uint64_t)model->number));
        schedule(self, model);
    }
}

static bool restructure_once(oracle *self)
{
    story *tale = self->tree.story;
    node *last = NULL;
    if (self->rounds + 1 == tale->bad_round)
        tale->expected.structure = tree_digest(&self->tree, self->tree.nodes);
    for (int i = 0; i < self->atomic_count; i++) {
        node *executive = self->atomics[i];
        if (!executive->due || executive->removed)
            continue;
        executive->due = false;
        executive->calls++;
        tree_change(&self->tree, last = executive);
    }
    if (last && ++self->rounds == tale->bad_round) {
        tree_blunder(&self->tree, last);
        tale->failed = true;
        return false;
    }
    start_newcomers(self);
    return last;
}

static void route(oracle *self, letter sent)
{
    if (sent.at.owner->atomic && !sent.at.output) {
        cr_assert_lt(self->delivered_count, MOST_LETTERS);
        while (self->atomics[sent.rank] != sent.sender)
            sent.rank++;
        self->delivered[self->delivered_count++] = sent;
    }
    if (!sent.at.owner->parent)
        self->tree.story->expected.results += mix(sent.value, 'x' + (uint64_t)sent.at.port);
    plug from = sent.at;
    for (int i = 0; i < self->tree.wire_count; i++)
        if (same_plug(self->tree.wires[i].from, from)) {
            sent.at = self->tree.wires[i].to;
            route(self, sent);
        }
}

static void speak(oracle *self, node *model)
{
    utterance outputs[3];
    for (int i = 0, count = mind_speak(&model->mind, outputs); i < count; i++) {
        letter sent = {{model, true, outputs[i].port}, model, outputs[i].value,
                       self->now + outputs[i].delay,   0,     self->sequence++};
        if (outputs[i].delay > 0)
            self->delayed[self->delayed_count++] = sent;
        else
            route(self, sent);
    }
}

static bool deliver_delayed(oracle *self)
{
    bool any = false;
    for (int i = self->delayed_count; i--;) {
        letter sent = self->delayed[i];
        if (sent.time != self->now || sent.sender->removed)
            continue;
        self->delayed[i] = self->delayed[--self->delayed_count];
        route(self, sent);
        any = true;
    }
    return any;
}

static node *select_in(const oracle *self, node *top)
{
    if (top->atomic)
        return top->next_time == self->now ? top : NULL;
    node *choices[MOST_CHILDREN];
    const char *names[MOST_CHILDREN];
    size_t count = 0;
    for (int i = 0; i < top->child_count; i++)
        if ((choices[count] = select_in(self, top->children[i])))
            names[count++] = top->children[i]->name;
    return count ? choices[top->selects ? pick_by_names(names, count) : 0] : NULL;
}

static int compare_letters(const void *left, const void *right)
{
    const letter *a = left, *b = right;
    return a->rank != b->rank           ? a->rank - b->rank
           : a->sequence != b->sequence ? a->sequence - b->sequence
                                        : a->at.port - b->at.port;
}

static void transition(oracle *self, node *model, bool fires)
{
    if (fires) {
        mind_fire(&model->mind, self->now);
        schedule(self, model);
    }
    bool heard = false;
    for (int i = 0; i <= self->delivered_count; i++) {
        bool is_end = i == self->delivered_count;
        if (!is_end && self->delivered[i].at.owner == model) {
            mind_hear(&model->mind, self->delivered[i].value, self->delivered[i].at.port);
            heard = true;
        }
        if (heard && (is_end || self->tree.story->classic)) {
            mind_react(&model->mind, self->now - model->last_time);
            schedule(self, model);
            heard = false;
        }
    }
}

static void step(oracle *self)
{
    bool classic = self->tree.story->classic, fires[MOST_NODES] = {false};
    self->delivered_count = 0;
    const node *selected = deliver_delayed(self) ? NULL : select_in(self, self->tree.nodes);
    for (int i = 0; i < self->atomic_count; i++) {
        node *model = self->atomics[i];
        fires[i] = classic ? model == selected : model->next_time == self->now;
        if (fires[i])
            speak(self, model);
    }
    qsort(self->delivered, (size_t)self->delivered_count, sizeof(letter), compare_letters);
    for (int i = 0; i < self->atomic_count; i++)
        transition(self, self->atomics[i], fires[i]);
}

static double next_time(const oracle *self)
{
    double time = HUGE_VAL;
    for (int i = 0; i < self->atomic_count; i++)
        time = fmin(time, self->atomics[i]->next_time);
    for (int i = 0; i < self->delayed_count; i++)
        if (!self->delayed[i].sender->removed)
            time = fmin(time, self->delayed[i].time);
    return time;
}

void tell_story(story *tale)
{
    oracle *self = calloc(1, sizeof *self);
    cr_assert_not_null(self);
    self->tree.story = tale;

    tree_plant(&self->tree);
    start_newcomers(self);
    for (;;) {
        while (restructure_once(self))
            continue;
        self->now = next_time(self);
        if (tale->failed || self->now > SHIFTING_END)
            break;
        step(self);
    }
    if (!tale->failed)
        tale->expected.structure = tree_digest(&self->tree, self->tree.nodes);
    free(self);
}
