#include "fom/support.h"

TestSuite(public_model, .timeout = 120);

Test(public_model, null_a_wrong_size_and_an_unknown_id_are_errors)
{
    tactus_fom *fom = tactus_fom_new();
    tactus_fom_counts counts = {0};
    tactus_fom_class item = {.size = sizeof item};
    tactus_fom_member member = {.size = sizeof member};
    uint32_t id;
    const tactus_fom_tree objects = TACTUS_FOM_OBJECTS, interactions = TACTUS_FOM_INTERACTIONS;
    const tactus_status invalid[] = {tactus_fom_load_file(NULL, "x"),
                                     tactus_fom_load_file(fom, NULL),
                                     tactus_fom_load_text(fom, NULL, 1, "x"),
                                     tactus_fom_load_text(fom, "(FED)", 5, NULL),
                                     tactus_fom_get_counts(NULL, &counts),
                                     tactus_fom_get_counts(fom, NULL),
                                     tactus_fom_get_counts(fom, &counts),
                                     tactus_fom_get_class(NULL, objects, 1, &item),
                                     tactus_fom_get_class(fom, 0, 1, &item),
                                     tactus_fom_get_member(fom, objects, 1, NULL),
                                     tactus_fom_find_class(fom, objects, NULL, &id),
                                     tactus_fom_find_member(fom, objects, 1, "x", NULL)};
    for (size_t i = 0; i < TAC_COUNT(invalid); i++)
        cr_assert_eq(invalid[i], TACTUS_INVALID_ARGUMENT, "call %zu", i);
    cr_assert_eq(tactus_fom_get_class(fom, objects, 0, &item), TACTUS_OBJECT_CLASS_NOT_DEFINED);
    cr_assert_eq(tactus_fom_find_member(fom, interactions, 2, "x", &id),
                 TACTUS_INTERACTION_CLASS_NOT_DEFINED);
    cr_assert_eq(tactus_fom_get_member(fom, objects, 2, &member), TACTUS_ATTRIBUTE_NOT_DEFINED);
    cr_assert_eq(tactus_fom_get_member(fom, interactions, 1, &member),
                 TACTUS_INTERACTION_PARAMETER_NOT_DEFINED);
    cr_assert_eq(tactus_fom_load_file(fom, "/"), TACTUS_COULD_NOT_OPEN_FDD);
    cr_assert_str_not_empty(tactus_fom_error_message(NULL));
    tactus_fom_free(NULL);
    tactus_fom_free(fom);
}

Test(public_model, a_struct_from_a_newer_header_gets_zeros_in_its_new_fields)
{
    tactus_fom *fom = model_of("(FED (objects (class A)))");
    struct {
        tactus_fom_counts counts;
        size_t data_types;
    } newer = {{.size = sizeof newer}, 7};
    cr_assert_eq(tactus_fom_get_counts(fom, &newer.counts), TACTUS_OK);
    cr_assert(newer.counts.size == sizeof newer && newer.counts.object_classes == 1 &&
              newer.data_types == 0);
    tactus_fom_free(fom);
}
