/* What a module states and Tactus does not act on. */
#include "fom/support.h"

TestSuite(warnings, .timeout = 120);

/* `parts` has a piece of each warning, in order, and ends with null. */
static void assert_warns(tactus_fom *fom, const char *const *parts)
{
    const char *const *warnings = NULL;
    size_t count = 0, i = 0;
    cr_assert_eq(tactus_fom_get_warnings(fom, &warnings, &count), TACTUS_OK);
    for (; parts[i]; i++)
        cr_assert(i < count && strstr(warnings[i], parts[i]), "\"%s\", not \"%s\"",
                  i < count ? warnings[i] : "", parts[i]);
    cr_assert_eq(count, i, "%s", i < count ? warnings[i] : "");
    tactus_fom_free(fom);
}

#define WARNS(fom, ...) assert_warns((fom), (const char *const[]){__VA_ARGS__, NULL})
#define SWITCH(name, value) "<" name " isEnabled='" value "'/>"
#define WITH(fields) MODULE(OBJECTS(CLASS("A", ATTRIBUTE("a", fields))))

/* clang-format off */
static const char *const CASES[][2] = {
    {MODULE(TAG("switches", SWITCH("autoProvide", "true"))), "autoProvide acts only where"},
    {MODULE(TAG("switches", SWITCH("autoProvide", "maybe"))), "neither true nor false"},
    {MODULE(TAG("switches", "<automaticResignAction resignAction='Flee'/>")), "Flee is unknown"},
    {MODULE(TAG("time", TAG("timeStamp", TAG("dataType", "Ticks")))), "Ticks is passed over"},
    {"<objectModel><switches serviceReporting='Enabled'/></objectModel>", "serviceReporting acts only"},
    {MODULE(TAG("switches", SWITCH("conveyProducingFederate", "false"))), "stays on"},
    {MODULE(TAG("switches", SWITCH("atributeScopeAdvisory", "true"))), "atributeScopeAdvisory is unknown"},
    {MODULE(TAG("switches", TAG("attributeScopeAdvisory", "true"))), "its text is not read"},
    {MODULE(TAG("switches", "<automaticResignAction resignAction='NoAction'/>")), "NoAction holds only for"},
    {MODULE(TAG("time", TAG("timeStamp", TAG("dataType", "HLAinteger64Time")))), "HLAinteger64Time holds only if"},
    {MODULE(TAG("tags", TAG("sendReceiveTag", TAG("dataType", "HLAoctet")))), "tags are not checked"},
    {MODULE(TAG("synchronizations", TAG("synchronizationPoint", TAG("label", "go")))), "synchronization points"},
    {MODULE(TAG("transportations", ITEM("transportation", "Fast", ""))), "transportation Fast is not provided"},
    {MODULE(TAG("serviceUtilization", "<connect isUsed='false'/>")), "serviceUtilization"},
    {MODULE(TAG("dimensions", ITEM("dimension", "X", TAG("normalization", "linear")))), "normalization"},
    {MODULE(OBJECTS(CLASS("A", ITEM("directedInteraction", "I", "")))), "directed interaction cannot be used"},
    {MODULE(OBJECTS(CLASS("A", TAG("order", "TimeStamp")))), "\"order\" in objectClass is passed over"},
    {MODULE("<v:extra xmlns:v='urn:vendor'/>"), "\"extra\" in objectModel is passed over"},
    {MODULE(OBJECTS(CLASS("HLAmanager", CLASS("HLAfederate", ATTRIBUTE("HLAtimeOfDay", ""))))), "not served"},
    {WITH(TAG("sharing", "Neither")), "sharing is not enforced"},
    {WITH(TAG("ownership", "NoTransfer")), "ownership is not enforced"},
    {WITH(TAG("updateType", "Periodic")), "updateType is not enforced"},
    {WITH(TAG("valueRequired", "true")), "valueRequired is not enforced"},
    {WITH(TAG("transportation", "HLAreliabel")), "HLAreliabel is unknown"},
    {WITH(TAG("dimensions", TAG("dimension", "X"))), "no module defines the dimension \"X\""},
    {WITH(TAG("dataType", "HLAfloat46BE")), "\"HLAfloat46BE\": did you mean \"HLAfloat64BE\""},
    {MODULE(INTERACTIONS(INTERACTION("I", PARAMETER("p", TAG("dataType", "Gone"))))), "data type \"Gone\""},
    {TYPES(RECORD("R", FIELD("X", "Gone"))), "data type R: no module declares the data type \"Gone\""},
    {TYPES(RECORD("R", ITEM("feild", "X", ""))), "\"feild\" in fixedRecordData is passed over"},
    {TYPES(ENUMERATED("E", "HLAoctet", IS("A", "1") IS("B", "256"))), "enumerator B: 256 is outside"},
    {TYPES(ENUMERATED("HLAboolean", "HLAoctet", IS("HLAtrue", "1"))), "differs from the standard's"},
    {TYPES(ITEM("basicData", "B", TAG("size", "16") TAG("endian", "Litle"))), "counts as Big"},
    {TYPES(RECORD("", "")), "this data type has no name"},
    {"<!DOCTYPE objectModel [<!ATTLIST attribute order CDATA 'TimeStamp'>]><objectModel/>", "default for order"},
    {"(FED (Federation F) (FEDversion v1.3) (Federate \"f\" \"Public\"))", "\"Federate\" in FED is passed over"},
    {"(FED (objects (class A reliable timestamp)))", "of an object class are passed over"},
    {"(FED (objects (class Manager (class Federate))))", "of HLA 1.3 is not served"},
    {"(DIF) (ObjectModel (ComplexDataType (Name \"T\")))", "data types are not taken from an OMT file"},
};

static const char HEEDED[] = MODULE(
    TAG("modelIdentification", TAG("name", "Clean") TAG("poc", TAG("pocName", "Nobody")))
    TAG("objects", CLASS("HLAobjectRoot", TAG("sharing", "Neither") CLASS("A", TAG("sharing", "PublishSubscribe")
        ATTRIBUTE("a", TAG("dataType", "Metres") TAG("updateType", "Conditional") TAG("semantics", "Any")
                       TAG("ownership", "DivestAcquire") TAG("transportation", "HLAreliable")))))
    TAG("time", TAG("timeStamp", TAG("dataType", "HLAfloat64Time")))
    TAG("tags", TAG("sendReceiveTag", TAG("dataType", "NA")))
    TAG("transportations", ITEM("transportation", "HLAreliable", TAG("reliable", "Yes")))
    TAG("switches", SWITCH("autoProvide", "false") SWITCH("attributeScopeAdvisory", "true")
                    "<automaticResignAction resignAction='CancelThenDeleteThenDivest'/>")
    "<updateRates/>"
    TAG("dataTypes", TAG("simpleDataTypes",
        ITEM("simpleData", "Metres", TAG("representation", "HLAfloat64BE") TAG("units", "m"))
        ITEM("simpleData", "HLAASCIIchar", TAG("representation", "HLAoctet")))));
/* clang-format on */

Test(warnings, each_thing_that_is_not_acted_on_gets_one)
{
    for (size_t i = 0; i < TAC_COUNT(CASES); i++)
        WARNS(model_of(CASES[i][0]), CASES[i][1]);
}

Test(warnings, what_is_acted_on_or_only_describes_gets_none)
{
    WARNS(model_of(HEEDED), NULL);
}

Test(warnings, a_repeated_one_is_given_once_with_its_first_place_and_its_count)
{
    tactus_fom *fom = tactus_fom_new();
    load(fom, "one", "\n" WITH(TAG("sharing", "Neither")));
    load(fom, "two", WITH(TAG("sharing", "Publish")));
    WARNS(fom, "one:2: sharing is not enforced: any federate may publish and subscribe (here and "
               "in 1 more place)");
}

Test(warnings, they_are_about_the_merged_model)
{
    tactus_fom *fom = model_of(WITH(TAG("dataType", "Metres")));
    load(fom, "off", MODULE(TAG("switches", SWITCH("attributeScopeAdvisory", "false"))));
    load(fom, "types", HEEDED);
    load(fom, "first", "(FED (interactions (class InteractionRoot reliable receive)))");
    load(fom, "second", "(FED (interactions (class InteractionRoot reliable timestamp)))");
    WARNS(fom, "second:1: HLAinteractionRoot is TimeStamp here, and Receive at first:1",
          "off:1: the switch attributeScopeAdvisory starts on");
}
