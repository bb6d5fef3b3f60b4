/* What the option standard adds to objects, ownership and regions is saved too. */
#include "save/support.h"

SAVE_SUITE(standard_objects);

static const char MODULE[] =
    "<objectModel><objects><objectClass name='Vehicle'><attribute name='position' dimensions='X'/>"
    "</objectClass></objects><dimensions><dimension name='X' upperBound='9'/></dimensions>"
    "<switches><automaticResignAction resignAction='NoAction'/></switches></objectModel>";

Test(standard_objects, a_restore_keeps_passive_regions_unasked_divestitures_and_the_directive)
{
    OK(tactus_fom_load_text(the_model, MODULE, sizeof MODULE - 1, "module.xml"));
    tactus_federate *a = taking_part(joined("a", PUBLISHES | STANDARD));
    tactus_federate *b = taking_part(joined("b", STANDARD));
    tactus_object bus = named_object(a, vehicle, "bus");
    tactus_attribute_region view = {.attributes = &position, .count = 1};
    tactus_dimension x = {1};
    OK(tactus_create_region(b, &x, 1, &view.region));
    OK(tactus_set_range_bounds(b, view.region, x, (tactus_range){0, 1}));
    OK(tactus_commit_region_modifications(b, &view.region, 1));
    OK(tactus_subscribe_object_class_attributes_passively_with_regions(b, vehicle, &view, 1));
    OK(tactus_negotiated_attribute_ownership_divestiture(a, bus, &label, 1, NO_TAG));
    HEARS(b, "a:new Vehicle bus");
    save_all("one", ALL(a, b));
    OK(tactus_set_automatic_resign_directive(a, TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST));
    restore_all("one", ALL(a, b));

    FAILS(a, NO_ACQUISITION_PENDING, tactus_confirm_divestiture(a, bus, &label, 1, NO_TAG),
          "not been asked");
    OK(tactus_enable_attribute_relevance_advisory_switch(a));
    HEARS(a, "");
    OK(tactus_subscribe_object_class_attributes_with_regions(b, vehicle, &view, 1));
    HEARS(a, "on bus position");
    OK(tactus_publish_object_class_attributes(b, vehicle, &position, 1));
    world_kill(link_of(a));
    free_early(a);
    HEARS(b, "lost a");
}
