#include "federate/fixture.h"

SUITE(synchronization);

static void register_for_all(tactus_federate *federate, const char *point)
{
    OK(tactus_register_federation_synchronization_point(federate, point, NO_TAG, NULL, 0));
}

Test(synchronization, a_point_passes_when_all_have_achieved_it_and_lists_the_failed)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", CONSTRAINED);
    OK(tactus_register_federation_synchronization_point(a, "go", (tactus_bytes){"tag", 3}, NULL,
                                                        0));
    HEARS(a, "point go OK; announce go #tag");
    HEARS(b, "announce go #tag");
    OK(tactus_synchronization_point_achieved(a, "go", true));
    HEARS(a, "");
    OK(tactus_synchronization_point_achieved(b, "go", false));
    HEARS(a, "synchronized go !b");
    HEARS(b, "synchronized go !b");
}

Test(synchronization, a_label_is_taken_until_its_point_is_passed)
{
    tactus_federate *a = joined("a", 0);
    register_for_all(a, "go");
    register_for_all(a, "go");
    HEARS(a, "point go OK; announce go; point go SynchronizationPointLabelNotUnique");
    OK(tactus_synchronization_point_achieved(a, "go", true));
    register_for_all(a, "go");
    HEARS(a, "synchronized go; point go OK; announce go");
}

Test(synchronization, a_point_is_achieved_once_and_only_after_its_announcement)
{
    tactus_federate *a = joined("a", 0);
    joined("b", 0);
    register_for_all(a, "go");
    FAILS(a, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
          tactus_synchronization_point_achieved(a, "go", true), "'go'", "not been announced");
    heard(a);
    OK(tactus_synchronization_point_achieved(a, "go", true));
    FAILS(a, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
          tactus_synchronization_point_achieved(a, "go", true), "'go'", "already");
}

Test(synchronization, a_point_for_a_set_concerns_its_members_alone)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    tactus_federate_handle set[] = {handle_of(b), handle_of(b), {99}};
    OK(tactus_register_federation_synchronization_point(a, "go", NO_TAG, set, 3));
    OK(tactus_register_federation_synchronization_point(a, "go", NO_TAG, set, 2));
    HEARS(a, "point go SynchronizationSetMemberNotJoined; point go OK");
    tactus_federate *late = joined("late", 0);
    HEARS(b, "announce go");
    OK(tactus_synchronization_point_achieved(b, "go", true));
    HEARS(b, "synchronized go");
    HEARS(a, "");
    HEARS(late, "");
    free_early(b);
    OK(tactus_register_federation_synchronization_point(a, "go", NO_TAG, set, 1));
    HEARS(a, "point go SynchronizationSetMemberNotJoined");
}

Test(synchronization, a_point_for_all_waits_for_a_late_joiner)
{
    tactus_federate *a = joined("a", 0);
    register_for_all(a, "go");
    heard(a);
    tactus_federate *late = joined("late", 0);
    OK(tactus_synchronization_point_achieved(a, "go", true));
    HEARS(a, "");
    HEARS(late, "announce go");
    OK(tactus_synchronization_point_achieved(late, "go", true));
    HEARS(a, "synchronized go");
}

Test(synchronization, one_that_resigns_or_dies_stops_holding_a_point)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    tactus_federate *c = joined("c", 0);
    register_for_all(a, "one");
    register_for_all(a, "two");
    heard(a);
    OK(tactus_synchronization_point_achieved(a, "one", true));
    OK(tactus_synchronization_point_achieved(a, "two", true));
    free_early(b);
    HEARS(a, "");
    world_kill(link_of(c));
    HEARS(a, "lost c; synchronized one; synchronized two");
}
