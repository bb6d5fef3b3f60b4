/* The management object model: its classes, and a writer for their values.
 *
 * Classes and members go by name, so it makes no difference whether they were declared here or by
 * a module such as the standard MIM. A path starts below HLAmanager. */
#ifndef TAC_FOM_MANAGEMENT_H
#define TAC_FOM_MANAGEMENT_H

#include "fom/model.h"

#define TAC_MOM_REPORT(name) "HLAfederate.HLAreport.HLAreport" name

#define TAC_MOM_FEDERATE_DIMENSION "HLAfederate"
#define TAC_MOM_GROUP_DIMENSION "HLAserviceGroup"

/* The MOM joins a model in steps, so that the handles of a federation that only watches do not
 * depend on the rest. */
typedef enum tac_mom_extent {
    TAC_MOM_NONE,
    TAC_MOM_WATCHING,
    TAC_MOM_WHOLE, /* of the 2010 edition */
    TAC_MOM_HLA4
} tac_mom_extent;

/* Appends what the model lacks of the MOM. False, with no change, if it has no room. */
bool tac_mom_declare(tactus_fom *fom, tac_mom_extent extent);
/* How much of the MOM a look-up of this name needs. */
tac_mom_extent tac_mom_extent_with_class(const tac_fom_tree *tree, const char *name);
tac_mom_extent tac_mom_extent_with_member(const tac_fom_tree *tree, uint32_t class_id,
                                          const char *name);
/* Whether a module declares the MOM's own classes, and no others. */
bool tac_mom_is_mim(const tactus_fom *module);
/* These two give zero for what the model lacks. The member may be inherited. */
uint32_t tac_mom_class(const tac_fom_tree *tree, const char *path);
uint32_t tac_mom_member(const tac_fom_tree *tree, uint32_t class_id, const char *name);

/* A message's list of values, as it is being written. */
typedef struct tac_mom_draft {
    const tac_fom_tree *tree;
    uint32_t class_id;
    const tac_set *wanted; /* the members to write; null for all */
    uint32_t member;       /* the one that is being written, or zero */
    uint32_t items;        /* of its list, if it is one */
    tac_buffer value, values;
} tac_mom_draft;

/* Starts the next value. Returns false if it is to be left out; writing it then does no harm. */
bool tac_mom_value(tac_mom_draft *draft, const char *name);
/* The same for a list, of which each element starts with tac_mom_item. */
bool tac_mom_list(tac_mom_draft *draft, const char *name);
void tac_mom_item(tac_mom_draft *draft);

/* Each appends to the value. A number is any 32-bit type, and stops at the greatest. */
void tac_mom_number(tac_mom_draft *draft, uint64_t number);
void tac_mom_handle(tac_mom_draft *draft, uint64_t id);
void tac_mom_time(tac_mom_draft *draft, uint64_t time);
void tac_mom_text(tac_mom_draft *draft, const char *text);

/* A whole value, as in TAC_MOM_PUT(draft, "HLAactive", number, true). */
#define TAC_MOM_PUT(draft, name, kind, value)                                                      \
    (tac_mom_value((draft), (name)) ? tac_mom_##kind((draft), (value)) : (void)0)

/* A whole HLAhandleList. */
void tac_mom_put_handles(tac_mom_draft *draft, const char *name, const tac_set *ids);
/* An element of a list of counts by class, unless the count is zero. */
void tac_mom_count_item(tac_mom_draft *draft, uint32_t class_id, uint64_t count);

/* The finished list, which lives until the draft is released. */
tactus_bytes tac_mom_finish(tac_mom_draft *draft);
void tac_mom_release(tac_mom_draft *draft);

/* Whether a module has declared the MOM with the data types of HLA 4. */
bool tac_mom_has_hla4_types(const tactus_fom *fom);
/* Inside the RTI, values are as the 2010 edition encodes them. These append a message's list of
 * values with those that HLA 4 encodes otherwise converted. What is malformed is left as it is. */
void tac_mom_to_hla4(const tac_fom_tree *tree, tactus_bytes values, tac_buffer *output);
void tac_mom_from_hla4(const tac_fom_tree *tree, tactus_bytes values, tac_buffer *output);

/* HLAreportMOMexception, about an interaction that the federate `sender` has sent. */
tac_mom_draft tac_mom_exception(const tactus_fom *fom, uint32_t sender, uint32_t class_id,
                                const char *reason, bool parameter_error);

#endif
