/* HLA 1.3 OMT files. */
#include "fom/dimensions.h"
#include "fom/support.h"

TestSuite(omt, .timeout = 120);

#define OMT(body) "(DIF HLA-OMT v1.3 (TYPE Single))\n(ObjectModel (Name \"Depot\")\n" body ")"

static const char DEPOT[] =
    OMT("(Class (ID 2) (Name \"Tanker\" [3, 4]) (SuperClass 1) (Attribute (Name \"Fuel\")))\n"
        "(Class (ID 1) (Name \"Truck\") (Description \"A 2\\\" (or so;\nlorry\")\n"
        "  (Attribute (Name \"Load\") (DataType \"double\") (DeliveryCategory \"reliable\")\n"
        "    (MessageOrdering \"timestamp\") (RoutingSpace \"Yard\")))\n"
        "(RoutingSpace (Name \"Yard\") (Dimension (Name \"Lane\")))\n"
        "(Interaction (ID 1) (Name \"Call\") (MessageOrdering \"timestamp\") (Parameter (Name "
        "\"Who\")))\n"
        "(Interaction (ID 5) (Name \"Shout\") (SuperInteraction 1))");

Test(omt, gives_classes_in_any_order_with_their_members_orders_and_spaces)
{
    tactus_fom *fom = model_of(DEPOT);
    assert_model(fom, "Truck\nTruck.Tanker\nTruck:Load TimeStamp HLAreliable\nTanker:Fuel\n"
                      "Call TimeStamp\nCall.Shout\nCall:Who\n");
    cr_assert(tac_fom_is_available(fom, 2, 2, 1) && !tac_fom_is_available(fom, 3, 3, 1));
    cr_assert_eq(fom->objects.members.items[2].facts.place.line, 6);
    tactus_fom_free(fom);
    fom = model_of(";; saved by the tool\n(OMDT v1.3.5.17) (ObjectModel (Class (Name \"A\")))");
    cr_assert_eq(fom->objects.classes.count, 3);
    tactus_fom_free(fom);
}

Test(omt, a_fault_is_named_with_its_line)
{
    assert_unreadable(OMT("(Class (ID 1) (Name \"A\") (SuperClass 9))"),
                      "bad:3: no object class has the ID 9");
    assert_unreadable(OMT("(Class (ID 1) (Name \"A\") (SuperClass 1))"), "descends from itself");
    assert_unreadable(OMT("(Class (ID 1) (Name \"A\"))\n(Class (ID 1) (Name \"B\"))"),
                      "bad:4: an earlier object class has the ID 1");
    assert_unreadable(OMT("(Class (Name \"A\") (Atribute (Name \"a\")))"),
                      "did you mean \"Attribute\"");
    assert_unreadable(OMT("(Interaction (Name \"A\") (RoutingSpace \"S\"))"), "no routing space");
    assert_unreadable(OMT("(Class (Name \"A))"), "bad:3: the OMT file ends before this quote");
    assert_unreadable(OMT("(Class (Name \"A\")"), "bad:2: the OMT file ends before this list");
    assert_unreadable(OMT(") (Class (Name \"A\")"), "bad:3: this list is outside");
    assert_unreadable("(DIF HLA-OMT v1.3)", "the OMT file has no \"(ObjectModel\"");
}

Test(omt, a_damaged_file_is_read_or_refused_with_a_place)
{
    unsigned seed = 1, refused = 0;
    for (int round = 0; round < 2000; round++) {
        size_t size = 0;
        uint8_t *damaged = mutate(tac_text_bytes(DEPOT), &seed, &size);
        tactus_fom *fom = tactus_fom_new();
        if (tac_fom_load_bytes(fom, (tactus_bytes){damaged, size}, "bad", &fom->error)) {
            cr_assert(strncmp(fom->error.message, "bad:", 4) == 0, "%s", fom->error.message);
            refused++;
        }
        tactus_fom_free(fom);
        free(damaged);
    }
    cr_assert(refused > 200 && refused < 2000);
}
