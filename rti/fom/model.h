/* The object model, as the two state machines see it.
 *
 * Ids count from 1 and index the arrays directly; item 0 is unused. Merging only appends, so an id,
 * and the address of a name, stay valid for the model's life. A parent's id is below its
 * children's. A member has one id, in the class that declares it and in every subclass. */
#ifndef TAC_FOM_MODEL_H
#define TAC_FOM_MODEL_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/map.h"
#include "base/set.h"
#include "fom/data/table.h"

enum {
    TAC_ROOT_CLASS = 1,         /* HLAobjectRoot or HLAinteractionRoot */
    TAC_PRIVILEGE_TO_DELETE = 1 /* the attribute that every model has on its root */
};

#define TAC_MANAGER "HLAmanager" /* the top of the management object model, in each tree */

/* What no model exceeds, however it was made. The counts are for each tree. */
enum {
    TAC_FOM_MOST_CLASSES = 65535,
    TAC_FOM_MOST_MEMBERS = 262143,
    TAC_FOM_MOST_DIMENSIONS = 1023,
    TAC_FOM_MOST_RATES = 1023,
    TAC_FOM_MOST_DIRECTED = 1023,     /* interaction classes that one object class names */
    TAC_FOM_MOST_AVAILABLE = 1 << 22, /* a module's pairs of an item and one of its dimensions */
    TAC_FOM_MOST_MODULES = 1024,      /* that the management object model lists */
    TAC_FOM_DEEPEST_CLASS = 64,
    TAC_FOM_LONGEST_NAME = 255,
    TAC_FOM_LONGEST_FULL_NAME = 1023,
    TAC_FOM_LONGEST_LABEL = 300,
    TAC_FOM_LARGEST_FILE = 32 << 20
};

typedef struct tac_fom_place {
    const char *file; /* null for what the RTI supplies */
    uint32_t line;
} tac_fom_place;

/* What modules may state of an item, and must then agree on. */
typedef enum tac_fom_trait {
    TAC_FOM_DATA_TYPE,
    TAC_FOM_ORDER,
    TAC_FOM_TRANSPORT,
    TAC_FOM_TRAIT_COUNT
} tac_fom_trait;

typedef struct tac_fom_statement {
    const char *value; /* as IEEE 1516-2010 spells it; null while no module states it */
    tac_fom_place place;
} tac_fom_statement;

typedef struct tac_fom_facts {
    tac_fom_place place; /* where the item first appears */
    tac_fom_statement traits[TAC_FOM_TRAIT_COUNT];
} tac_fom_facts;

/* A merge may change `timestamp_order`, once: when a module states what earlier ones left open. */
typedef struct tac_fom_class {
    char *name;           /* in full, with the root */
    uint32_t parent;      /* zero for the root */
    bool timestamp_order; /* what an interaction class prefers */
    bool managed;         /* it is HLAmanager, or below that */
    uint8_t depth;
    const char *last_name;
    uint32_t first_child, last_child, next_sibling;
    uint32_t first_member, last_member; /* of its own */
    tac_map children, members;          /* ids by name */
    tac_set dimensions; /* an interaction class's, or those of every attribute here and below */
    /* An object class's directed interactions, by name, since a later module may define them. */
    TAC_VECTOR(tac_fom_statement) directed;
    tac_fom_facts facts;
} tac_fom_class;

/* A subclass may declare a name that it also inherits. That is a second member, which hides the
 * first from tac_fom_find_member. */
typedef struct tac_fom_member {
    char *name;
    uint32_t owner;       /* the class that declares it */
    bool timestamp_order; /* what an attribute prefers */
    uint32_t next_member; /* of its owner */
    tac_set dimensions;   /* available to an attribute */
    tac_fom_facts facts;
} tac_fom_member;

typedef struct tac_fom_tree {
    TAC_VECTOR(tac_fom_class) classes;
    TAC_VECTOR(tac_fom_member) members;
    bool of_objects;
    tac_map texts; /* owns every file name and value in the facts, once each */
} tac_fom_tree;

enum { TAC_FOM_UPPER_BOUND, TAC_FOM_UNSPECIFIED, TAC_FOM_DIMENSION_TRAIT_COUNT };

/* A module may mention a dimension that a later one defines. The object tree owns its texts. */
typedef struct tac_fom_dimension {
    const char *name;
    bool defined;
    tac_fom_place place; /* of its first definition, or else of its first mention */
    uint64_t upper_bound;
    tactus_range unspecified; /* for a region that lacks the dimension; zeros if it is excluded */
    tac_fom_statement traits[TAC_FOM_DIMENSION_TRAIT_COUNT];
} tac_fom_dimension;

/* Something that modules state, and that Tactus does not act on. */
typedef struct tac_fom_remark {
    tac_fom_place place; /* where it is first stated; the object tree owns the file's name */
    size_t count;
    char text[];
} tac_fom_remark;

/* Each text once. They are not packed, so only a model that has read files has any. */
typedef struct tac_fom_remarks {
    TAC_VECTOR(tac_fom_remark *) all;
    tac_map by_text;
} tac_fom_remarks;

/* These are bits of a packed model, so a new one goes last. */
typedef enum tac_fom_switch {
    TAC_SWITCH_SCOPE,
    TAC_SWITCH_CLASS_RELEVANCE, /* these three are in the order of tac_relevance */
    TAC_SWITCH_ATTRIBUTE_RELEVANCE,
    TAC_SWITCH_INTERACTION_RELEVANCE,
    TAC_SWITCH_AUTO_PROVIDE,
    TAC_SWITCH_CONVEY_REGIONS,
    TAC_SWITCH_CONVEY_PRODUCER,
    TAC_SWITCH_SERVICE_REPORTING,
    TAC_SWITCH_EXCEPTION_REPORTING,
    TAC_FOM_SWITCHES,
    TAC_FOM_ADVISORIES = TAC_SWITCH_AUTO_PROVIDE /* how many come first */
} tac_fom_switch;

/* The switches that a manager has set, as bits. The others are as the model has them. */
typedef struct tac_switches {
    uint16_t set, on;
} tac_switches;

typedef enum tac_fom_choice {
    TAC_FOM_RESIGN_ACTION,
    TAC_FOM_TIME_TYPE,
    TAC_FOM_CHOICES
} tac_fom_choice;

/* An update rate. The object tree owns its texts. */
typedef struct tac_fom_rate {
    const char *name;
    double hertz; /* finite, and above zero */
    tac_fom_place place;
} tac_fom_rate;

/* A module as it was read, for the management object model to give out. */
typedef struct tac_fom_module {
    char *designator;
    char *text; /* in UTF-8 */
    bool is_mim;
} tac_fom_module;

struct tactus_fom {
    tac_fom_tree objects, interactions;
    tac_data_table data_types;
    TAC_VECTOR(tac_fom_dimension) dimensions;
    tac_map dimension_ids;                        /* by name */
    tac_set defaulted_dimensions;                 /* those that are not excluded when unspecified */
    bool switches[TAC_FOM_SWITCHES];              /* some module turns it on */
    tac_fom_place switches_off[TAC_FOM_SWITCHES]; /* where one first turns it off; not packed */
    tac_fom_statement choices[TAC_FOM_CHOICES];   /* read through fom/settings.h */
    TAC_VECTOR(tac_fom_rate) rates;               /* a merge only appends */
    tac_fom_remarks remarks;
    TAC_VECTOR(tac_fom_module) modules; /* neither merged nor packed */
    TAC_VECTOR(char *) warnings;        /* those that tactus_fom_get_warnings last gave */
    tac_error error;                    /* of the last public call that failed */
};

/* A model that holds the two roots and the privilege to delete, which prefers timestamp order. */
tactus_fom *tac_fom_new(void);
void tac_fom_free(tactus_fom *fom);

/* Reads a module and merges it in. On failure the model is unchanged. */
tactus_status tac_fom_load(tactus_fom *fom, const char *path, tac_error *error);

/* The same for a file's bytes, with `label` in place of its path. */
tactus_status tac_fom_load_bytes(tactus_fom *fom, tactus_bytes bytes, const char *label,
                                 tac_error *error);

/* Adds all of `other`. On InconsistentFDD the model is unchanged. What is new is appended in the
 * order of `other`'s ids, so merging a later state of a model into an earlier one, or into a new
 * one, reproduces its ids. */
tactus_status tac_fom_merge(tactus_fom *fom, const tactus_fom *other, tac_error *error);

/* Appends the model as MessagePack, with the files that its items came from. */
void tac_fom_pack(const tactus_fom *fom, tac_buffer *buffer);

/* Merges a packed model, and trusts nothing in it. On failure the model is unchanged. */
tactus_status tac_fom_merge_packed(tactus_fom *fom, tactus_bytes packed, tac_error *error);

/* Finds a class by its full name, with or without the root, or by a last part that is unique. Fails
 * with NameNotFound, and a message that offers the near or the ambiguous names. */
tactus_status tac_fom_find_class(const tac_fom_tree *tree, const char *name, uint32_t *id,
                                 tac_error *error);

/* Finds a member that the class declares or inherits. Fails with NameNotFound. */
tactus_status tac_fom_find_member(const tac_fom_tree *tree, uint32_t class_id, const char *name,
                                  uint32_t *id, tac_error *error);

static inline bool tac_switch_is_on(const tactus_fom *fom, tac_switches switches,
                                    tac_fom_switch which)
{
    return switches.set >> which & 1 ? switches.on >> which & 1 : fom->switches[which];
}

static inline void tac_switch_set(tac_switches *switches, tac_fom_switch which, bool on)
{
    switches->set |= 1U << which;
    switches->on = (uint16_t)((switches->on & ~(1U << which)) | (unsigned)on << which);
}

static inline bool tac_fom_has_class(const tac_fom_tree *tree, uint64_t class_id)
{
    return class_id > 0 && class_id < tree->classes.count;
}

static inline bool tac_fom_is_managed(const tac_fom_tree *tree, uint32_t class_id)
{
    return class_id < tree->classes.count && tree->classes.items[class_id].managed;
}

/* Whether `class_id` is `ancestor` or descends from it. */
static inline bool tac_fom_is_a(const tac_fom_tree *tree, uint32_t class_id, uint32_t ancestor)
{
    while (class_id > ancestor)
        class_id = tree->classes.items[class_id].parent;
    return class_id == ancestor;
}

static inline bool tac_fom_has_member(const tac_fom_tree *tree, uint32_t class_id, uint32_t member)
{
    return member > 0 && member < tree->members.count &&
           tac_fom_is_a(tree, class_id, tree->members.items[member].owner);
}

static inline bool tac_fom_is_best_effort(const tac_fom_facts *facts)
{
    const char *name = facts->traits[TAC_FOM_TRANSPORT].value;
    return name && strcmp(name, "HLAbestEffort") == 0;
}

#endif
