/* The model's dimensions, and those that are available to each attribute and interaction class. */
#ifndef TAC_FOM_DIMENSIONS_H
#define TAC_FOM_DIMENSIONS_H

#include "fom/model.h"

/* A dimension as a module writes it. All of its text is borrowed. */
typedef struct tac_fom_dimension_declaration {
    const char *name;
    tac_fom_place place;
    bool defined; /* it is a row of the dimension table, and no mere mention */
    tac_fom_statement traits[TAC_FOM_DIMENSION_TRAIT_COUNT];
} tac_fom_dimension_declaration;

/* Checks a declaration, and adds it or joins it to an earlier one. Fails with ErrorReadingFDD or
 * InconsistentFDD. */
tactus_status tac_fom_declare_dimension(tactus_fom *fom,
                                        const tac_fom_dimension_declaration *declaration,
                                        uint32_t *id, tac_error *error);

/* The two passes of a merge. The second follows that of the class trees. */
tactus_status tac_fom_check_dimensions(const tactus_fom *fom, const tactus_fom *other,
                                       tac_error *error);
void tac_fom_add_dimensions(tactus_fom *fom, const tactus_fom *other);

/* The pairs of an item and a dimension that is available to it. */
size_t tac_fom_count_available(const tac_fom_tree *tree);

/* Fails with NameNotFound, also for one that is mentioned and that no module defines. */
tactus_status tac_fom_find_dimension(const tactus_fom *fom, const char *name, uint32_t *id,
                                     tac_error *error);

static inline bool tac_fom_has_dimension(const tactus_fom *fom, uint32_t id)
{
    return id < fom->dimensions.count && fom->dimensions.items[id].defined;
}

/* Whether regions of the object class's attribute may have the dimension. With `attribute` zero,
 * the class is an interaction class. */
static inline bool tac_fom_is_available(const tactus_fom *fom, uint32_t class_id,
                                        uint32_t attribute, uint32_t dimension)
{
    if (!attribute)
        return tac_set_has(&fom->interactions.classes.items[class_id].dimensions, dimension);
    if (tac_set_has(&fom->objects.members.items[attribute].dimensions, dimension))
        return true;
    while (class_id && !tac_set_has(&fom->objects.classes.items[class_id].dimensions, dimension))
        class_id = fom->objects.classes.items[class_id].parent;
    return class_id;
}

#endif
