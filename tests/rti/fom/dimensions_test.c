#include "fom/dimensions.h"
#include "fom/support.h"

TestSuite(dimensions, .timeout = 120);

#define DIMENSION(name, bound, value)                                                              \
    ITEM("dimension", name, TAG("upperBound", bound) TAG("value", value))
#define TABLE(body) TAG("dimensions", body)
#define USES(name) TABLE(TAG("dimension", name))

static uint32_t dimension(const tactus_fom *fom, const char *name)
{
    uint32_t id = 0;
    tac_error error;
    cr_assert_eq(tac_fom_find_dimension(fom, name, &id, &error), TACTUS_OK, "%s", error.message);
    return id;
}

static bool is_available(tactus_fom *fom, const char *class_name, const char *attribute,
                         const char *name)
{
    tactus_fom_tree tree = attribute ? TACTUS_FOM_OBJECTS : TACTUS_FOM_INTERACTIONS;
    uint32_t class_id = 0, member = 0;
    cr_assert_eq(tactus_fom_find_class(fom, tree, class_name, &class_id), TACTUS_OK);
    cr_assert(!attribute || !tactus_fom_find_member(fom, tree, class_id, attribute, &member));
    return tac_fom_is_available(fom, class_id, member, dimension(fom, name));
}

/* The model as another federate gets it. */
static tactus_fom *sent(tactus_fom *fom)
{
    tac_buffer packed = {0};
    tactus_fom *copy = tac_fom_new();
    tac_fom_pack(fom, &packed);
    cr_assert_eq(tac_fom_merge_packed(copy, tac_buffer_bytes(&packed), &copy->error), TACTUS_OK);
    cr_assert(same_model(fom, copy));
    tac_buffer_release(&packed);
    tac_fom_free(fom);
    return copy;
}

/* clang-format off */
static const char *const DIALECTS[] = {
    MODULE(OBJECTS(CLASS("A", ATTRIBUTE("a", TABLE(TAG("dimension", "Y") TAG("dimension", "X")))
                              CLASS("B", "")) CLASS("C", ATTRIBUTE("c", TABLE(""))))
           INTERACTIONS(INTERACTION("I", USES("Y") INTERACTION("J", "")))
           TABLE(DIMENSION("X", "100", "[2..5)") DIMENSION("Y", "7", "Excluded"))
           TAG("switches", "<attributeScopeAdvisory isEnabled='true'/>")),
    "<objectModel><objects><objectClass name='A'><attribute name='a' dimensions='X, Y'/>"
    "<objectClass name='B'/></objectClass><objectClass name='C'>"
    "<attribute name='c' dimensions='NA'/></objectClass></objects><interactions>"
    "<interactionClass name='I' dimensions='Y'><interactionClass name='J'/></interactionClass>"
    "</interactions><dimensions><dimension name='X' upperBound='100' value='[ 2 .. 5 )'/>"
    "<dimension name='Y' upperBound='7' value='excluded'/></dimensions>"
    "<switches attributeScopeAdvisory='Enabled'/></objectModel>",
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2025'>"
    OBJECTS(CLASS("A", USES("X") USES("Y") ATTRIBUTE("a", "") CLASS("B", ""))
            CLASS("C", ATTRIBUTE("c", "")))
    INTERACTIONS(INTERACTION("I", USES("Y") INTERACTION("J", "")))
    TABLE(DIMENSION("X", "100", "[2..5)") DIMENSION("Y", "7", ""))
    TAG("switches", "<attributeScopeAdvisory isEnabled='1'/>") "</objectModel>",
    "(FED (spaces (space Plane (dimension X) (dimension Y)) (space Line (dimension Y)))"
    "(objects (class A (attribute a reliable receive Plane) (class B))"
    "(class C (attribute c reliable receive)))"
    "(interactions (class I reliable receive Line (class J reliable receive))))"};
/* clang-format on */

Test(dimensions, every_dialect_gives_them_and_they_survive_packing)
{
    tactus_fom *all = tac_fom_new();
    for (size_t i = 0; i < TAC_COUNT(DIALECTS); i++) {
        tactus_fom *fom = sent(model_of(DIALECTS[i]));
        bool is_xml = *DIALECTS[i] == '<';
        cr_assert(is_available(fom, "B", "a", "X") && is_available(fom, "A", "a", "Y"));
        cr_assert(!is_available(fom, "C", "c", "X") && !is_available(fom, "I", NULL, "X"));
        cr_assert(is_available(fom, "I", NULL, "Y"));
        cr_assert_eq(is_available(fom, "J", NULL, "Y"), strstr(DIALECTS[i], "2025") != NULL);
        const tac_fom_dimension *x = &fom->dimensions.items[dimension(fom, "X")];
        cr_assert_eq(x->upper_bound, is_xml ? 100 : TACTUS_LARGEST_BOUND);
        cr_assert(x->unspecified.lower == (is_xml ? 2 : 0) &&
                  x->unspecified.upper == (is_xml ? 5 : 0));
        cr_assert_eq(fom->dimensions.items[dimension(fom, "Y")].unspecified.upper, 0);
        cr_assert_eq(fom->switches[TAC_SWITCH_SCOPE], is_xml);
        tac_fom_free(fom);
        load(all, "next", DIALECTS[i]);
    }
    cr_assert_eq(all->dimensions.count, 3);
    tac_fom_free(all);
}

Test(dimensions, a_later_module_may_define_one_that_an_earlier_mentions)
{
    tactus_fom *fom = sent(model_of(MODULE(OBJECTS(CLASS("A", ATTRIBUTE("a", USES("Band")))))));
    uint32_t id = 0;
    cr_assert_eq(tac_fom_find_dimension(fom, "Band", &id, &fom->error), TACTUS_NAME_NOT_FOUND);
    cr_assert(strstr(fom->error.message, "though first:1 mentions it"));
    load(fom, "second", MODULE(TABLE(DIMENSION("Other", "2", "1") DIMENSION("Band", "9", "[3)"))));
    cr_assert_eq(dimension(fom, "Band"), 1);
    cr_assert(is_available(fom, "A", "a", "Band") && !is_available(fom, "A", "a", "Other"));
    cr_assert(fom->dimensions.items[1].unspecified.lower == 3 &&
              fom->dimensions.items[1].unspecified.upper == 4);
    tac_fom_free(fom);
}

Test(dimensions, modules_that_disagree_are_refused_with_both_places)
{
    tactus_fom *fom = model_of(MODULE(TABLE(DIMENSION("X", "10", "") DIMENSION("Y", "5", "1"))));
    load(fom, "same", MODULE(TABLE(DIMENSION("Y", "05", "[1..2)"))));
    assert_refused(fom, "b", MODULE(TABLE(DIMENSION("Z", "1", "") DIMENSION("X", "11", ""))),
                   TACTUS_INCONSISTENT_FDD,
                   "b:1: dimension X has upper bound 11, but first:1 gives it 10");
    assert_refused(fom, "b", MODULE(TABLE(DIMENSION("Y", "", "Excluded"))), TACTUS_INCONSISTENT_FDD,
                   "has value Excluded, but first:1 gives it [1..2)");
    assert_refused(fom, "b", MODULE(TABLE(DIMENSION("X", "", "[0..11)"))), TACTUS_INCONSISTENT_FDD,
                   "has value [0..11), but first:1 gives it upper bound 10");
    tac_fom_free(fom);
}

Test(dimensions, a_wrong_one_is_named_with_its_line)
{
    assert_unreadable(MODULE(TABLE("\n" DIMENSION("X", "0", ""))), "bad:2: dimension X has the up");
    assert_unreadable(MODULE(TABLE(DIMENSION("X", "9223372036854775808", ""))), "whole number");
    assert_unreadable(MODULE(TABLE(DIMENSION("X", "1.5", ""))), "whole number");
    assert_unreadable(MODULE(TABLE(DIMENSION("X", "9", "[3..3)"))), "neither Excluded nor");
    assert_unreadable(MODULE(TABLE(DIMENSION("X", "9", "[1..3]"))), "neither Excluded nor");
    assert_unreadable(MODULE(TABLE(DIMENSION("", "9", ""))), "this dimension has no name");
    assert_unreadable(MODULE(TABLE(ITEM("dimension", "X", TAG("uperBound", "3")))), "upperBound");
    assert_unreadable(MODULE(TABLE(ITEM("dimention", "X", ""))), "did you mean \"dimension\"");
    assert_unreadable(MODULE("<switches attributeScopeAdvisory='on'/>"), "neither true nor");
    assert_unreadable("(FED\n(interactions (class I reliable receive Plane)))",
                      "bad:2: the space \"Plane\" is not among");
}

Test(dimensions, any_change_to_their_bytes_is_refused_or_can_be_sent_on)
{
    tactus_fom *original = model_of(DIALECTS[0]);
    tac_buffer packed = {0};
    tac_fom_pack(original, &packed);
    unsigned seed = 1;
    int accepted = 0;
    for (int round = 0; round < 4000; round++) {
        size_t size;
        uint8_t *bytes = mutate(tac_buffer_bytes(&packed), &seed, &size);
        tactus_fom *fom = tac_fom_new();
        if (tac_fom_merge_packed(fom, (tactus_bytes){bytes, size}, &fom->error) == TACTUS_OK) {
            accepted++;
            fom = sent(fom);
        }
        tac_fom_free(fom);
        free(bytes);
    }
    cr_assert(accepted > 0 && accepted < 2000, "%d", accepted);
    tac_buffer_release(&packed);
    tac_fom_free(original);
}
