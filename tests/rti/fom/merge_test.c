#include "fom/support.h"

#include <stdio.h>

TestSuite(merge, .timeout = 120);

static uint32_t class_id(const tac_fom_tree *tree, const char *name)
{
    uint32_t id = 0;
    tac_error error;
    cr_assert_eq(tac_fom_find_class(tree, name, &id, &error), TACTUS_OK, "%s", error.message);
    return id;
}

static uint32_t member_id(const tac_fom_tree *tree, const char *class_name, const char *name)
{
    uint32_t id = 0;
    tac_error error;
    cr_assert_eq(tac_fom_find_member(tree, class_id(tree, class_name), name, &id, &error),
                 TACTUS_OK, "%s", error.message);
    return id;
}

Test(merge, later_modules_add_to_classes_and_roots_and_move_nothing)
{
    tactus_fom *fom = model_of("(FED (objects (class A (attribute a) (class B))))");
    const char *name = fom->objects.classes.items[2].name;
    load(fom, "second",
         MODULE(OBJECTS(ATTRIBUTE("id", "") CLASS("C", CLASS("B", ""))
                            CLASS("A", ATTRIBUTE("b", "") ATTRIBUTE("a", "")))));
    assert_model(fom, "A\nA.B\nC\nC.B\nA:a\nHLAobjectRoot:id\nA:b\n");
    cr_assert_eq(fom->objects.classes.items[2].name, name);
    cr_assert_eq(member_id(&fom->objects, "A.B", "id"), 3);
    tactus_fom_free(fom);
}

Test(merge, scaffolding_takes_its_order_from_whichever_module_states_it)
{
    const char *modules[] = {MODULE(INTERACTIONS(INTERACTION("Fire", INTERACTION("Salvo", "")))),
                             "(FED (interactions (class Fire reliable timestamp)))"};
    for (int first = 0; first < 2; first++) {
        tactus_fom *fom = model_of(modules[first]);
        cr_assert_eq(fom->interactions.classes.items[2].timestamp_order, first == 1);
        load(fom, "second", modules[!first]);
        assert_model(fom, "Fire TimeStamp HLAreliable\nFire.Salvo\n");
        cr_assert(fom->interactions.classes.items[2].timestamp_order);
        cr_assert_not(fom->interactions.classes.items[3].timestamp_order);
        tactus_fom_free(fom);
    }
}

Test(merge, a_conflict_names_the_item_and_the_two_lines_that_disagree_and_changes_nothing)
{
    tactus_fom *fom = model_of("(FED (objects (class A (attribute a reliable receive)))\n"
                               "(interactions (class I reliable receive (parameter p))))");
    load(fom, "types",
         MODULE(OBJECTS(CLASS("A", ATTRIBUTE("a", "\n\n" TAG("dataType", "Metre"))))
                    INTERACTIONS(INTERACTION("I", PARAMETER("p", TAG("dataType", "Metre"))))));
    static const char *const cases[][2] = {
        {"(FED (objects (class New) (class A\n(attribute a reliable timestamp))))",
         "late:2: attribute HLAobjectRoot.A.a has order TimeStamp, but first:1 gives it Receive"},
        {"(FED (objects (class A (attribute a best_effort receive))))",
         "has transport HLAbestEffort, but first:1 gives it HLAreliable"},
        {MODULE(OBJECTS(CLASS("A", ATTRIBUTE("a", TAG("dataType", "Foot"))))),
         "has data type Foot, but types:3 gives it Metre"},
        {"(FED (objects (class New)) (interactions (class I reliable timestamp)))",
         "late:1: interaction class HLAinteractionRoot.I has order TimeStamp, but first:2 gives"},
        {MODULE(INTERACTIONS(INTERACTION("I", PARAMETER("p", TAG("dataType", "Foot"))))),
         "parameter HLAinteractionRoot.I.p has data type Foot"},
        {"(FED (objects (class B (attribute b reliable receive)\n(attribute b reliable "
         "timestamp))))",
         "late:2: attribute HLAobjectRoot.B.b has order TimeStamp, but late:1 gives it Receive"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        assert_refused(fom, "late", cases[i][0], TACTUS_INCONSISTENT_FDD, cases[i][1]);
    tactus_fom_free(fom);
}

Test(merge, the_privilege_to_delete_is_member_one_under_every_name_and_takes_a_stated_order)
{
    const char *names[] = {"HLAprivilegeToDeleteObject", "HLAprivilegeToDelete",
                           "privilegeToDelete", "PrivilegeToDeleteObject"};
    for (size_t i = 0; i < TAC_COUNT(names); i++) {
        char *text = tac_format(
            "(FED (objects (class ObjectRoot (attribute %s reliable receive))))", names[i]);
        tactus_fom *fom = model_of("(FED (objects (class A)))");
        cr_assert(fom->objects.members.items[TAC_PRIVILEGE_TO_DELETE].timestamp_order);
        load(fom, "second", text);
        load(fom, "third", MODULE(OBJECTS("")));
        assert_model(fom, "A\n");
        cr_assert_not(fom->objects.members.items[TAC_PRIVILEGE_TO_DELETE].timestamp_order);
        cr_assert_eq(member_id(&fom->objects, "A", names[i]), TAC_PRIVILEGE_TO_DELETE);
        tactus_fom_free(fom);
        free(text);
    }
}

Test(merge, modules_may_disagree_about_the_interaction_root_and_the_first_wins)
{
    tactus_fom *fom = model_of("(FED (interactions (class InteractionRoot reliable timestamp)))");
    load(fom, "second", "(FED (interactions (class InteractionRoot best_effort receive)))");
    cr_assert(fom->interactions.classes.items[TAC_ROOT_CLASS].timestamp_order);
    tactus_fom_free(fom);
}

Test(merge, a_name_repeated_in_a_subclass_hides_the_inherited_member)
{
    tactus_fom *fom = model_of("(FED (objects (class A (attribute x reliable receive) (class Other)"
                               "(class B (attribute x reliable timestamp) (class C)))))");
    cr_assert_eq(member_id(&fom->objects, "A", "x"), 2);
    cr_assert_eq(member_id(&fom->objects, "Other", "x"), 2);
    cr_assert_eq(member_id(&fom->objects, "C", "x"), 3);
    tactus_fom_free(fom);
}

static const char FLEET[] =
    "(FED (objects (class Vehicle (attribute Speed) (class Car (attribute Doors))"
    "(class Truck) (class Plane)) (class Toy (class Car) (class Plane)) (class Plane)))";

Test(merge, a_class_is_found_by_its_full_name_before_its_last_part)
{
    tactus_fom *fom = model_of(FLEET);
    const struct {
        const char *name;
        uint32_t id;
    } cases[] = {{"HLAobjectRoot", 1},
                 {"ObjectRoot", 1},
                 {"HLAobjectRoot.Vehicle.Car", 3},
                 {"ObjectRoot.Toy.Car", 7},
                 {"Vehicle.Car", 3},
                 {"Truck", 4},
                 {"Plane", 9}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        cr_assert_eq(class_id(&fom->objects, cases[i].name), cases[i].id, "%s", cases[i].name);
    tactus_fom_free(fom);
}

Test(merge, a_name_that_is_not_found_comes_with_what_was_meant)
{
    tactus_fom *fom = model_of(FLEET);
    static const char *const cases[][3] = {
        {"Car", NULL, "more than one object class is called \"Car\": write Vehicle.Car or Toy.Car"},
        {"truk", NULL, "the FOM has no object class \"truk\": did you mean \"Vehicle.Truck\"?"},
        {"Toy.Cra", NULL, "the FOM has no object class \"Toy.Cra\": did you mean \"Toy.Car\"?"},
        {"Vehicle.", NULL, "the FOM has no object class \"Vehicle.\""},
        {"", NULL, "the FOM has no object class \"\""},
        {"Truck", "speed",
         "object class HLAobjectRoot.Vehicle.Truck has no attribute \"speed\": did you mean "
         "\"Speed\"?"},
        {"Vehicle", "Doors",
         "object class HLAobjectRoot.Vehicle has no attribute \"Doors\": its subclass Vehicle.Car "
         "has"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        uint32_t id = 0;
        tactus_status status = tactus_fom_find_class(fom, TACTUS_FOM_OBJECTS, cases[i][0], &id);
        if (cases[i][1])
            status = tactus_fom_find_member(fom, TACTUS_FOM_OBJECTS, id, cases[i][1], &id);
        cr_assert_eq(status, TACTUS_NAME_NOT_FOUND);
        cr_assert_str_eq(tactus_fom_error_message(fom), cases[i][2]);
    }
    tactus_fom_free(fom);
}

/* Quadratic work on this many classes would not end within the suite's timeout. */
Test(merge, the_largest_model_loads_and_takes_not_one_class_more)
{
    tac_buffer text = {0};
    append_text(&text, "(FED (objects (class ObjectRoot");
    for (int i = 1; i < TAC_FOM_MOST_CLASSES; i++) {
        char item[64];
        (void)snprintf(item, sizeof item, "(class C%d) (attribute a%d)", i, i);
        append_text(&text, item);
    }
    append_text(&text, ")))");
    tactus_fom *fom = model_of(buffer_text(&text));
    cr_assert_eq(class_id(&fom->objects, "C65534"), TAC_FOM_MOST_CLASSES);
    assert_refused(fom, "more", "(FED (objects (class C1) (class More)))", TACTUS_INCONSISTENT_FDD,
                   "more:1: the modules together have more than 65535 object classes");
    tactus_fom_free(fom);
    tac_buffer_release(&text);
}
