/* Object models as .fed text, as XML and packed, and values of their data types. */
#include "fuzz.h"

#include "fom/model.h"

#include <tactus/fom.h>
#include <tactus/value.h>

const char FUZZ_MODULE[] =
    "<objectModel><objects><objectClass name='HLAobjectRoot'><objectClass name='Vehicle'>\n"
    "<attribute name='position' dataType='Route' order='TimeStamp' dimensions='X'/>\n"
    "<objectClass><name>Car</name><attribute><name>wheels</name><order>Receive</order>"
    "<transportation>HLAreliable</transportation></attribute></objectClass>\n"
    "</objectClass></objectClass></objects>\n"
    "<interactions><interactionClass name='HLAinteractionRoot'>\n"
    "<interactionClass name='Event' order='TimeStamp' dimensions='X'><parameter name='text'/>"
    "</interactionClass></interactionClass></interactions>\n"
    "<dimensions><dimension name='X' upperBound='100' value='[0..10)'/></dimensions>\n"
    "<dataTypes><all>\n"
    "<basicData name='Int24' size='24' endian='Little' interpretation='Integer in [-2^23, "
    "2^23-1]'/>"
    "<simpleData name='Metres' representation='HLAfloat32BE'/>\n"
    "<enumeratedData name='Shape' representation='HLAoctet'><enumerator name='Dot' values='1'/>"
    "<enumerator name='Line' values='2'/><enumerator name='Box' values='0x10, "
    "7'/></enumeratedData>\n"
    "<variantRecordData name='Figure' discriminant='Shape' dataType='Shape' "
    "encoding='HLAvariantRecord'><alternative name='Size' enumerator='Dot' dataType='Int24'/>"
    "<alternative name='Length' enumerator='[Line .. Box]' "
    "dataType='Metres'/></variantRecordData>\n"
    "<variantRecordData name='Open' discriminant='Shape' dataType='Shape' "
    "encoding='RPRextendedVariantRecord'><alternative name='Id' enumerator='Dot' dataType='Id'/>"
    "</variantRecordData>\n"
    "<arrayData name='Figures' dataType='Figure' cardinality='Dynamic' "
    "encoding='HLAvariableArray'/>"
    "<arrayData name='Grid' dataType='HLAfloat64LE' cardinality='2, 2' encoding='HLAfixedArray'/>\n"
    "<arrayData name='Id' dataType='HLAASCIIchar' cardinality='Dynamic' "
    "encoding='RPRnullTerminatedArray'/>\n"
    "<arrayData name='Rest' dataType='HLAinteger16BE' cardinality='[1..3]' "
    "encoding='RPRlengthlessArray'/>\n"
    "<fixedRecordData name='Route'><field name='Name' dataType='HLAunicodeString'/>"
    "<field name='Figures' dataType='Figures'/></fixedRecordData>\n"
    "<fixedRecordData name='Series'><field name='N' dataType='HLAoctet'/>"
    "<field name='Terms' dataType='Rest' nameNotes='a'/></fixedRecordData>\n"
    "</all></dataTypes>\n"
    "<notes><note name='a' semantics='RPRlengthlessArrayLength=N*N + 1'/></notes></objectModel>\n";

static const char FED[] =
    "; A comment\n"
    "(FED (Federation Demo) (FEDversion v1.3)\n"
    " (spaces (space Map (dimension X) (dimension Y)))\n"
    " (objects (class ObjectRoot (attribute privilegeToDelete reliable timestamp)\n"
    "  (class Vehicle (attribute position best_effort receive Map)\n"
    "   (class Car (attribute wheels reliable timestamp)))))\n"
    " (interactions (class InteractionRoot reliable receive\n"
    "  (class Event reliable timestamp Map (parameter text)))))\n";

static const struct {
    const char *name, *json;
} TYPES[] = {
    {"Route", "{\"Name\":\"é\",\"Figures\":[{\"Shape\":\"Dot\",\"Size\":-2},{\"Shape\":9}]}"},
    {"Figure", "{\"Shape\":\"Box\",\"Length\":0.1}"},
    {"Open", "{\"Shape\":\"Dot\",\"Id\":\"ab\"}"},
    {"Grid", "[1,2.5,\"-inf\",4]"},
    {"Series", "{\"N\":1,\"Terms\":[5,6]}"},
    {"HLAopaqueData", "\"ff00\""},
    {"HLAunsignedInteger64BE", "7"},
    {"HLAboolean", "true"},
};

static tactus_fom *load(const char *text)
{
    tactus_fom *fom = tactus_fom_new();
    FUZZ_CHECK(tactus_fom_load_text(fom, text, strlen(text), "seed") == TACTUS_OK);
    return fom;
}

/* What a value encodes to decodes, and then encodes the same. */
static void check_value(tactus_value *value)
{
    const char *text = NULL;
    tactus_bytes bytes;
    tactus_value_get_text(value, NULL, &text);
    if (tactus_value_encode(value, &bytes) != TACTUS_OK)
        return;
    tac_buffer first = {0};
    tac_buffer_append(&first, bytes.data, bytes.size);
    FUZZ_CHECK(tactus_value_decode(value, first.data, first.size) == TACTUS_OK);
    FUZZ_CHECK(tactus_value_encode(value, &bytes) == TACTUS_OK);
    FUZZ_CHECK(tac_bytes_equal(bytes, tac_buffer_bytes(&first)));
    tac_buffer_release(&first);
}

/* Declarations get their meaning only when a value is made. */
static void make_values(tactus_fom *fom)
{
    for (size_t i = 0; i < TAC_COUNT(TYPES) && fom->data_types.declarations.count; i++) {
        tactus_value *value = NULL;
        if (tactus_value_new(fom, TYPES[i].name, &value) == TACTUS_OK)
            tactus_value_get_schema(value, &(const char *){0});
        tactus_value_free(value);
    }
}

/* A model that was accepted survives the trip to the executive. Frees it. */
static bool check_model(tactus_fom *fom, tactus_status status)
{
    FUZZ_CHECK(status == TACTUS_OK ? true : fom->objects.classes.count == 2 && *fom->error.message);
    if (status == TACTUS_OK) {
        tac_buffer packed = {0}, again = {0};
        tactus_fom *copy = tac_fom_new();
        tac_fom_pack(fom, &packed);
        FUZZ_CHECK(!tac_fom_merge_packed(copy, tac_buffer_bytes(&packed), &copy->error));
        tac_fom_pack(copy, &again);
        FUZZ_CHECK(tac_bytes_equal(tac_buffer_bytes(&packed), tac_buffer_bytes(&again)));
        make_values(copy);
        FUZZ_CHECK(!tactus_fom_get_warnings(fom, &(const char *const *){0}, &(size_t){0}));
        tac_buffer_release(&packed);
        tac_buffer_release(&again);
        tac_fom_free(copy);
    }
    tac_fom_free(fom);
    return status == TACTUS_OK;
}

bool fuzz_fed(tactus_bytes input)
{
    tactus_fom *fom = tac_fom_new();
    return check_model(fom, tac_fom_load_bytes(fom, input, "input", &fom->error));
}

/* The format is told by content, so only the seeds differ. */
bool fuzz_xml(tactus_bytes input)
{
    return fuzz_fed(input);
}

bool fuzz_packed(tactus_bytes input)
{
    tactus_fom *fom = tac_fom_new();
    return check_model(fom, tac_fom_merge_packed(fom, input, &fom->error));
}

void sow_fed(fuzz_sink *sink)
{
    fuzz_sow_text(sink, FED);
    fuzz_sow_text(
        sink,
        "(DIF HLA-OMT v1.3) (ObjectModel (RoutingSpace (Name \"S\") (Dimension (Name \"X\")))\n"
        "(Class (ID 2) (Name \"Car\") (SuperClass 1)) (Class (ID 1) (Name \"Vehicle\")\n"
        "(Attribute (Name \"at\") (MessageOrdering \"timestamp\") (RoutingSpace \"S\"))))");
}

void sow_xml(fuzz_sink *sink)
{
    fuzz_sow_text(sink, FUZZ_MODULE);
    sink(tac_text_bytes("<?xml version='1.0' encoding='ISO-8859-1'?><objectModel><objects>"
                        "<objectClass name='Z\xfcge'/></objects></objectModel>"));
}

void sow_packed(fuzz_sink *sink)
{
    const char *const modules[] = {FED, FUZZ_MODULE};
    for (size_t i = 0; i < TAC_COUNT(modules); i++) {
        tactus_fom *fom = load(modules[i]);
        tac_buffer packed = {0};
        tac_fom_pack(fom, &packed);
        sink(tac_buffer_bytes(&packed));
        tac_buffer_release(&packed);
        tactus_fom_free(fom);
    }
}

typedef enum form { ENCODED, JSON, TEXT, PATH, FORMS } form;

static tactus_value *value_of(size_t type)
{
    static tactus_fom *fom;
    tactus_value *value = NULL;
    fom = fom ? fom : load(FUZZ_MODULE);
    FUZZ_CHECK(tactus_value_new(fom, TYPES[type].name, &value) == TACTUS_OK);
    FUZZ_CHECK(tactus_value_set_json(value, NULL, TYPES[type].json) == TACTUS_OK);
    return value;
}

/* The first byte picks the type, and the form in which the rest gives a value of it. */
bool fuzz_value(tactus_bytes input)
{
    uint64_t choice = fuzz_take_number(&input, 1);
    tactus_value *value = value_of(choice / FORMS % TAC_COUNT(TYPES));
    char *text = tac_copy_bytes(input.data, input.size);
    tactus_status status = choice % FORMS == JSON   ? tactus_value_set_json(value, NULL, text)
                           : choice % FORMS == TEXT ? tactus_value_set_text(value, NULL, text)
                           : choice % FORMS == PATH
                               ? tactus_value_set_integer(value, text, 2)
                               : tactus_value_decode(value, input.data, input.size);
    check_value(value);
    free(text);
    tactus_value_free(value);
    return status == TACTUS_OK;
}

void sow_value(fuzz_sink *sink)
{
    tac_buffer seed = {0};
    for (unsigned choice = 0; choice < FORMS * TAC_COUNT(TYPES); choice++) {
        tactus_value *value = value_of(choice / FORMS);
        const char *text = choice % FORMS == JSON ? TYPES[choice / FORMS].json : "Figures[0].Shape";
        if (choice % FORMS == TEXT)
            FUZZ_CHECK(tactus_value_get_text(value, NULL, &text) == TACTUS_OK);
        tactus_bytes bytes = tac_text_bytes(text);
        if (choice % FORMS == ENCODED)
            FUZZ_CHECK(tactus_value_encode(value, &bytes) == TACTUS_OK);
        fuzz_put_number(&seed, choice, 1);
        tac_buffer_append(&seed, bytes.data, bytes.size);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_clear(&seed);
        tactus_value_free(value);
    }
    tac_buffer_release(&seed);
}
