/* The naive simulator's own tree of models, and random changes to it. */
#ifndef TESTS_DEVS_SHIFTING_TREE_H
#define TESTS_DEVS_SHIFTING_TREE_H

#include "shifting.h"

enum { MOST_CHILDREN = 8, MOST_WIRES = 400 };

typedef struct node {
    char name[8];
    struct node *parent, *executive, *children[MOST_CHILDREN];
    int number, child_count, calls;
    bool atomic, removed, selects, started, due;
    bool ports[2][PORTS]; /* inputs, then outputs */
    mind mind;
    double last_time, next_time;
} node;

typedef struct plug {
    node *owner;
    bool output;
    int port;
} plug;

typedef struct wire {
    plug from, to;
} wire;

typedef struct tree {
    story *story;
    uint64_t draws;
    node nodes[MOST_NODES];
    wire wires[MOST_WIRES];
    int node_count, wire_count;
} tree;

static inline bool same_plug(plug a, plug b)
{
    return a.owner == b.owner && a.output == b.output && a.port == b.port;
}

void tree_plant(tree *self);
/* Makes a few valid changes in the executive's network, and notes them in the story. */
void tree_change(tree *self, node *executive);
/* Notes a change that must be refused. */
void tree_blunder(tree *self, node *executive);
uint64_t tree_digest(const tree *self, const node *top);

#endif
