#include "shifting_tree.h"

#include <stdio.h>
#include <string.h>

/* Who makes a change, and in which coupled model. */
typedef struct site {
    tree *tree;
    node *author; /* null before the run */
    node *at;
} site;

static int below(tree *self, int limit)
{
    uint64_t draw = mix(mix(self->story->seed, 0), ++self->draws);
    return (int)((mix(draw, 0) >> 16) % (uint64_t)limit);
}

static void write_path(const node *top, const node *model, char *text)
{
    if (model == top)
        return;
    write_path(top, model->parent, text);
    size_t length = strlen(text);
    (void)snprintf(text + length, TEXT_SIZE - length, "%s%s", length ? "." : "", model->name);
}

static edit *note(site here, edit_kind kind, const char *name)
{
    story *tale = here.tree->story;
    edit *noted = &tale->edits[tale->edit_count++];
    *noted =
        (edit){kind, here.author ? here.author->number : -1, here.author ? here.author->calls : 0};
    write_path(here.author ? here.author->parent : here.tree->nodes, here.at, noted->where);
    (void)snprintf(noted->first, sizeof noted->first, "%s", name);
    return noted;
}

static void name_plug(const node *inside, plug end, char text[12])
{
    (void)snprintf(text, 12, "%s%s%c", end.owner == inside ? "" : end.owner->name,
                   end.owner == inside ? "" : ".", 'x' + end.port);
}

static const node *holder_of(wire link)
{
    return link.from.output ? link.from.owner->parent : link.from.owner;
}

static void note_wire(site here, edit_kind kind, wire link)
{
    edit *noted = note(here, kind, "");
    name_plug(here.at, link.from, noted->first);
    name_plug(here.at, link.to, noted->second);
}

static void note_port(site here, edit_kind kind, plug port)
{
    note(here, kind, (char[]){(char)('x' + port.port), 0})->flag = port.output;
    port.owner->ports[port.output][port.port] = kind == ADD_PORT;
}

/* Names come from a small stock, so that a new model often takes that of a removed one. */
static node *add(site here, edit_kind kind)
{
    tree *self = here.tree;
    char name[8] = {(char)('a' + below(self, 10))};
    for (int i = 0; i < here.at->child_count; i++)
        if (strcmp(here.at->children[i]->name, name) == 0)
            return NULL;
    if (here.at->child_count == MOST_CHILDREN || self->node_count == MOST_NODES ||
        (kind == ADD_EXECUTIVE && here.at->executive))
        return NULL;
    node *added = &self->nodes[self->node_count];
    *added = (node){.parent = here.at, .number = self->node_count++, .atomic = kind != ADD_COUPLED};
    memcpy(added->name, name, sizeof name);
    here.at->children[here.at->child_count++] = added;
    note(here, kind, name)->node = added->number;
    if (kind == ADD_EXECUTIVE)
        here.at->executive = added;
    for (int i = 0; i < 2 * ATOMIC_PORTS; i++)
        if (added->atomic)
            added->ports[i % 2][i / 2] = true;
        else
            note_port((site){self, here.author, added}, ADD_PORT, (plug){added, i % 2, i / 2});
    return added;
}

static void couple(site here, wire link)
{
    tree *self = here.tree;
    if (link.from.owner == link.to.owner || self->wire_count == MOST_WIRES ||
        !link.from.owner->ports[link.from.output][link.from.port] ||
        !link.to.owner->ports[link.to.output][link.to.port])
        return;
    for (int i = 0; i < self->wire_count; i++)
        if (same_plug(self->wires[i].from, link.from) && same_plug(self->wires[i].to, link.to))
            return;
    self->wires[self->wire_count++] = link;
    note_wire(here, COUPLE, link);
}

/* In a split, a network's executive alone is coupled to its outputs, and stays so. */
static bool is_border(site here)
{
    return here.tree->story->split && here.at->parent == here.tree->nodes;
}

static plug any_plug(site here, bool is_source)
{
    int child = below(here.tree, here.at->child_count + 1);
    bool own = child == here.at->child_count;
    node *owner = own ? here.at : here.at->children[child];
    return (plug){owner, is_source != own, below(here.tree, owner->atomic ? ATOMIC_PORTS : PORTS)};
}

static void couple_any(site here)
{
    for (int i = 0; i < 3; i++) {
        wire link = {any_plug(here, true)};
        link.to = any_plug(here, false);
        if (!is_border(here) || link.to.owner != here.at)
            couple(here, link);
    }
}

static void uncouple_any(site here)
{
    tree *self = here.tree;
    for (int i = below(self, self->wire_count + 1); i < self->wire_count; i++) {
        wire link = self->wires[i];
        if (holder_of(link) != here.at || (is_border(here) && link.to.owner == here.at))
            continue;
        note_wire(here, UNCOUPLE, link);
        self->wires[i] = self->wires[--self->wire_count];
        return;
    }
}

static bool is_there(plug end)
{
    return !end.owner->removed && end.owner->ports[end.output][end.port];
}

static void drop_loose_wires(tree *self)
{
    for (int i = self->wire_count; i--;)
        if (!is_there(self->wires[i].from) || !is_there(self->wires[i].to))
            self->wires[i] = self->wires[--self->wire_count];
}

static void mark_removed(node *model)
{
    model->removed = true;
    for (int i = 0; i < model->child_count; i++)
        mark_removed(model->children[i]);
}

static void remove_or_move(site here, edit_kind kind)
{
    node **children = here.at->children;
    int position = below(here.tree, here.at->child_count + 1);
    if (position == here.at->child_count)
        return;
    node *child = children[position];
    if (child == here.at->executive && (kind == REMOVE || is_border(here)))
        return;
    note(here, kind, child->name);
    for (; kind == MOVE_TO_FRONT && position; position--) {
        children[position] = children[position - 1];
        children[position - 1] = child;
    }
    if (kind != REMOVE)
        return;
    for (here.at->child_count--; position < here.at->child_count; position++)
        children[position] = children[position + 1];
    mark_removed(child);
    drop_loose_wires(here.tree);
}

static void change_port(site here, edit_kind kind)
{
    plug port = {here.at, below(here.tree, 2)};
    port.port = below(here.tree, PORTS);
    if (is_there(port) == (kind == ADD_PORT) || is_border(here))
        return;
    for (int i = 0; here.author && here.at == here.author->parent && i < here.tree->wire_count; i++)
        if (same_plug(port.output ? here.tree->wires[i].from : here.tree->wires[i].to, port))
            return;
    note_port(here, kind, port);
    drop_loose_wires(here.tree);
}

static void change(site here, edit_kind kind)
{
    site inside = {here.tree, here.author, kind <= ADD_COUPLED ? add(here, kind) : NULL};
    if (inside.at && kind == ADD_COUPLED)
        change(inside, below(here.tree, 2) ? ADD_EXECUTIVE : ADD_ATOMIC);
    if (kind <= ADD_COUPLED || kind == COUPLE)
        couple_any(here);
    else if (kind == UNCOUPLE)
        uncouple_any(here);
    else if (kind == REMOVE || kind == MOVE_TO_FRONT)
        remove_or_move(here, kind);
    else if (kind == ADD_PORT || kind == REMOVE_PORT)
        change_port(here, kind);
    else if (kind == SET_SELECT)
        note(here, kind, "")->flag = here.at->selects = !here.at->selects;
    else
        note(here, kind, "");
}

static node *any_coupled(tree *self, node *top)
{
    int child = below(self, top->child_count + 1);
    bool stays = child == top->child_count || top->children[child]->atomic;
    return stays ? top : any_coupled(self, top->children[child]);
}

static void plant_networks(tree *self)
{
    site root = {self, NULL, self->nodes};
    for (int i = 0; i < 5; i++) {
        site inside = {self, NULL, add(root, i % 2 ? ADD_ATOMIC : ADD_COUPLED)};
        node *gate = inside.at && !inside.at->atomic ? add(inside, ADD_EXECUTIVE) : NULL;
        for (int port = 0; gate && port < ATOMIC_PORTS; port++) {
            couple(inside, (wire){{inside.at, false, port}, {gate, false, port}});
            couple(inside, (wire){{gate, true, port}, {inside.at, true, port}});
        }
    }
    for (int i = 0; i < 6; i++)
        couple_any(root);
}

void tree_plant(tree *self)
{
    self->nodes[self->node_count++] = (node){.name = "top"};
    note_port((site){self, NULL, self->nodes}, ADD_PORT, (plug){self->nodes, true, 0});
    if (self->story->split) {
        plant_networks(self);
        return;
    }
    for (int i = 0; i < 24; i++) {
        site here = {self, NULL, any_coupled(self, self->nodes)};
        change(here, i == 8 ? ADD_EXECUTIVE : (edit_kind)below(self, REMOVE));
    }
}

void tree_change(tree *self, node *executive)
{
    static const edit_kind common[] = {ADD_ATOMIC, ADD_ATOMIC, COUPLE, REMOVE, REMOVE};
    for (int i = below(self, 4); i-- && self->story->edit_count < MOST_EDITS - 100;) {
        site here = {self, executive, any_coupled(self, executive->parent)};
        int choice = below(self, EDIT_KINDS + 5);
        change(here, choice < EDIT_KINDS ? (edit_kind)choice : common[choice - EDIT_KINDS]);
    }
}

void tree_blunder(tree *self, node *executive)
{
    note((site){self, executive, executive->parent}, REMOVE, "nobody");
}

uint64_t tree_digest(const tree *self, const node *top)
{
    uint64_t hash = mix_text(0, top->name), sum = 0;
    for (int i = 0; i < 2 * PORTS; i++)
        if (top->ports[i % 2][i / 2])
            sum += mix_text((uint64_t)(i % 2), (char[]){(char)('x' + i / 2), 0});
    for (int i = 0; i < self->wire_count; i++) {
        wire link = self->wires[i];
        if (holder_of(link) == top)
            sum += mix(mix_text(mix_text('x' + (uint64_t)link.from.port, link.from.owner->name),
                                link.to.owner->name),
                       'x' + (uint64_t)link.to.port);
    }
    for (int i = 0; i < top->child_count; i++)
        hash = mix(hash, tree_digest(self, top->children[i]));
    return mix(hash, sum);
}
