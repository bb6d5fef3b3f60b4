/* Data types reach every federate with the model. */
#include "federate/fixture.h"

SUITE(values);

static const char MODULE[] =
    "<objectModel><objects><objectClass name='Tree'><attribute name='height' dataType='Metres'/>"
    "</objectClass></objects><interactions><interactionClass name='Chat'>"
    "<parameter name='words' dataType='HLAASCIIstring'/></interactionClass></interactions>"
    "<dataTypes><simpleDataTypes><simpleData name='Metres' representation='HLAinteger16BE'/>"
    "</simpleDataTypes></dataTypes></objectModel>";

Test(values, a_federate_knows_the_types_that_a_later_one_brings)
{
    tactus_federate *early = joined("early", 0);
    tactus_value *value = NULL;
    FAILS(early, NAME_NOT_FOUND, tactus_value_new_for_attribute(early, tree, height, &value),
          "no module gives height a data type");
    OK(tactus_join_federation_execution(connected(), OPTIONS(tactus_join_options, .name = "late",
                                                             .fom = model_of(MODULE, "m.xml"))));
    heard(early);

    const char *shown = NULL;
    OK(tactus_value_new_for_attribute(early, tree, height, &value));
    OK(tactus_value_decode(value, "\xff\xfe", 2));
    OK(tactus_value_get_text(value, NULL, &shown));
    IS(shown, "-2");
    tactus_value_free(value);
    OK(tactus_value_new_for_parameter(early, chat, words, &value));
    OK(tactus_value_get_json(value, NULL, &shown));
    IS(shown, "\"\"");
    tactus_value_free(value);

    tactus_fom *copy = NULL;
    tactus_fom_member member = {.size = sizeof member};
    OK(tactus_copy_fom(early, &copy));
    OK(tactus_fom_get_member(copy, TACTUS_FOM_OBJECTS, height.id, &member));
    IS(member.data_type, "Metres");
    tactus_fom_free(copy);
}
