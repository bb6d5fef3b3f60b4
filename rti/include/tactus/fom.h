/* Object models on their own: load and merge FOM modules, and walk the result, with no federation.
 *
 * A module is IEEE 1516-2000, 2010 or 2025 XML, or an HLA 1.3 .fed or OMT file, whatever its name.
 * A model serves one thread at a time. Null in place of a pointer, an unknown tree or a wrong
 * `size` gives InvalidArgument. The text that a model gives out lives as long as the model. */
#ifndef TACTUS_FOM_H
#define TACTUS_FOM_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* A model has two trees of classes. In each, classes and members (attributes or parameters) have
 * ids that count from 1 with no gaps. Loading more modules changes no id. */
typedef enum tactus_fom_tree {
    TACTUS_FOM_OBJECTS = 1,
    TACTUS_FOM_INTERACTIONS = 2
} tactus_fom_tree;

/* The id of HLAobjectRoot, and of HLAinteractionRoot. */
#define TACTUS_FOM_ROOT 1

/* What the modules declare. The two roots and the privilege to delete are not counted. */
typedef struct tactus_fom_counts {
    size_t size; /* set it to sizeof(tactus_fom_counts) */
    size_t object_classes;
    size_t attributes;
    size_t interaction_classes;
    size_t parameters;
} tactus_fom_counts;

/* Here and in a member, an id of zero means none. */
typedef struct tactus_fom_class {
    size_t size;           /* set it to sizeof(tactus_fom_class) */
    const char *name;      /* in full, with the root */
    const char *last_name; /* its last part */
    uint32_t parent;
    uint32_t first_child;
    uint32_t next_sibling;
    uint32_t first_member; /* of those that it declares itself */
    tactus_order order;    /* an interaction class's; receive order if no module states one */
    const char *transport; /* an interaction class's; null if no module states one */
    const char *file;      /* where it first appears; null for a root */
    size_t line;
} tactus_fom_class;

typedef struct tactus_fom_member {
    size_t size; /* set it to sizeof(tactus_fom_member) */
    const char *name;
    uint32_t owner;        /* the class that declares it */
    uint32_t next_member;  /* of that class */
    const char *data_type; /* null if no module states one */
    tactus_order order;    /* an attribute's; receive order if no module states one */
    const char *transport; /* an attribute's; null if no module states one */
    const char *file;      /* where it first appears; null for the privilege to delete */
    size_t line;
} tactus_fom_member;

/* A model of the two roots and the privilege to delete. Never null. */
TACTUS_API tactus_fom *tactus_fom_new(void);

/* Copies the joined federation's model, whose ids are those of the federate's handles. The caller
 * frees it. */
TACTUS_API tactus_status tactus_copy_fom(tactus_federate *federate, tactus_fom **fom);

/* Frees the model; nothing if it is null. */
TACTUS_API void tactus_fom_free(tactus_fom *fom);

/* Why the last call that failed on this model did so. It lives until the next call that fails. */
TACTUS_API const char *tactus_fom_error_message(const tactus_fom *fom);

/* Reads a module and merges it in. Fails with CouldNotOpenFDD, with ErrorReadingFDD, which names
 * the file and line, or with InconsistentFDD, which names the item and both places. */
TACTUS_API tactus_status tactus_fom_load_file(tactus_fom *fom, const char *path);

/* As tactus_fom_load_file, for a file's `size` bytes in memory. `label` stands for its path. */
TACTUS_API tactus_status tactus_fom_load_text(tactus_fom *fom, const void *text, size_t size,
                                              const char *label);

/* Lists what the loaded modules state and Tactus will not act on, and the flaws of their data
 * types. Each is a line that starts with "FILE:LINE: ". They live until the next call of this
 * function. A copy of a federation's model has only those that need no file. */
TACTUS_API tactus_status tactus_fom_get_warnings(tactus_fom *fom, const char *const **warnings,
                                                 size_t *count);

/* Counts the model's classes and members. */
TACTUS_API tactus_status tactus_fom_get_counts(tactus_fom *fom, tactus_fom_counts *counts);

/* Describes a class. Fails with ObjectClassNotDefined or InteractionClassNotDefined. */
TACTUS_API tactus_status tactus_fom_get_class(tactus_fom *fom, tactus_fom_tree tree, uint32_t id,
                                              tactus_fom_class *description);

/* Describes a member. Fails with AttributeNotDefined or InteractionParameterNotDefined. */
TACTUS_API tactus_status tactus_fom_get_member(tactus_fom *fom, tactus_fom_tree tree, uint32_t id,
                                               tactus_fom_member *description);

/* Finds a class by its full name, with or without the root, or by a last part that no other class
 * has. Fails with NameNotFound. */
TACTUS_API tactus_status tactus_fom_find_class(tactus_fom *fom, tactus_fom_tree tree,
                                               const char *name, uint32_t *id);

/* Finds a member that the class declares or inherits. Fails with NameNotFound, or as
 * tactus_fom_get_class does. */
TACTUS_API tactus_status tactus_fom_find_member(tactus_fom *fom, tactus_fom_tree tree,
                                                uint32_t class_id, const char *name, uint32_t *id);

TACTUS_END_DECLARATIONS

#endif
