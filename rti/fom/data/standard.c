#include "fom/data/standard.h"

#include <stddef.h>

#define BASIC(name, bits, endian, number) name "\tbasicData\t" #bits "\t" endian "\t" number
#define BOTH_ENDIANS(name, bits, number)                                                           \
    BASIC(name "BE", bits, "Big", number), BASIC(name "LE", bits, "Little", number)
#define SIMPLE(name, representation) name "\tsimpleData\t" representation
#define ENUMERATED(name, enumerators) name "\tenumeratedData\tHLAinteger32BE\t\t" enumerators
#define IS(name, value) "\t" name "\t\t" #value
#define LIST(name, element) name "\tarrayData\t" element "\tHLAvariableArray\tDynamic"
#define RECORD(name, fields) name "\tfixedRecordData\t\tHLAfixedRecord\t" fields
#define FIELD(name, type) "\t" name "\t" type "\t"

/* clang-format off */
const char *const TAC_STANDARD_DATA_TYPES[] = {
    BOTH_ENDIANS("HLAinteger16", 16, "signed"),
    BOTH_ENDIANS("HLAinteger32", 32, "signed"),
    BOTH_ENDIANS("HLAinteger64", 64, "signed"),
    BOTH_ENDIANS("HLAunsignedInteger16", 16, "unsigned"),
    BOTH_ENDIANS("HLAunsignedInteger32", 32, "unsigned"),
    BOTH_ENDIANS("HLAunsignedInteger64", 64, "unsigned"),
    BOTH_ENDIANS("HLAfloat32", 32, "float"),
    BOTH_ENDIANS("HLAfloat64", 64, "float"),
    BOTH_ENDIANS("HLAoctetPair", 16, "unsigned"),
    BASIC("HLAoctet", 8, "Big", "unsigned"),
    BASIC("HLAASCIIchar", 8, "Big", "character"),
    BASIC("HLAunicodeChar", 16, "Big", "character"),
    SIMPLE("HLAbyte", "HLAoctet"),
    SIMPLE("HLAinteger64Time", "HLAinteger64BE"),
    SIMPLE("HLAfloat64Time", "HLAfloat64BE"),
    SIMPLE("HLAcount", "HLAinteger32BE"),
    SIMPLE("HLAseconds", "HLAinteger32BE"),
    SIMPLE("HLAmsec", "HLAinteger32BE"),
    SIMPLE("HLAnormalizedFederateHandle", "HLAinteger32BE"),
    SIMPLE("HLAindex", "HLAinteger32BE"),
    ENUMERATED("HLAboolean", IS("HLAfalse", 0) IS("HLAtrue", 1)),
    ENUMERATED("HLAfederateState",
        IS("ActiveFederate", 1)
        IS("FederateSaveInProgress", 3)
        IS("FederateRestoreInProgress", 5)),
    ENUMERATED("HLAtimeState", IS("TimeGranted", 0) IS("TimeAdvancing", 1)),
    ENUMERATED("HLAownership", IS("Unowned", 0) IS("Owned", 1)),
    ENUMERATED("HLAresignAction",
        IS("DivestOwnership", 1)
        IS("DeleteObjectInstances", 2)
        IS("CancelPendingAcquisitions", 3)
        IS("DeleteObjectInstancesThenDivestOwnership", 4)
        IS("CancelPendingAcquisitionsThenDeleteObjectInstancesThenDivestOwnership", 5)
        IS("NoAction", 6)),
    ENUMERATED("HLAorderType", IS("Receive", 0) IS("TimeStamp", 1)),
    ENUMERATED("HLAswitch", IS("Enabled", 1) IS("Disabled", 0)),
    ENUMERATED("HLAsynchPointStatus",
        IS("NoActivity", 0)
        IS("AttemptingToRegisterSynchPoint", 1)
        IS("MovingToSynchPoint", 2)
        IS("WaitingForRestOfFederation", 3)),
    ENUMERATED("HLAnormalizedServiceGroup",
        IS("FederationManagement", 0)
        IS("DeclarationManagement", 1)
        IS("ObjectManagement", 2)
        IS("OwnershipManagement", 3)
        IS("TimeManagement", 4)
        IS("DataDistributionManagement", 5)
        IS("SupportServices", 6)),
    LIST("HLAASCIIstring", "HLAASCIIchar"),
    LIST("HLAunicodeString", "HLAunicodeChar"),
    LIST("HLAopaqueData", "HLAbyte"),
    "HLAtoken\tarrayData\tHLAbyte\tHLAfixedArray\t0",
    LIST("HLAhandle", "HLAbyte"),
    LIST("HLAtransportationName", "HLAunicodeChar"),
    LIST("HLAupdateRateName", "HLAunicodeChar"),
    LIST("HLAlogicalTime", "HLAbyte"),
    LIST("HLAtimeInterval", "HLAbyte"),
    LIST("HLAhandleList", "HLAhandle"),
    LIST("HLAinteractionSubList", "HLAinteractionSubscription"),
    LIST("HLAargumentList", "HLAunicodeString"),
    LIST("HLAobjectClassBasedCounts", "HLAobjectClassBasedCount"),
    LIST("HLAinteractionCounts", "HLAinteractionCount"),
    LIST("HLAsynchPointList", "HLAunicodeString"),
    LIST("HLAsynchPointFederateList", "HLAsynchPointFederate"),
    LIST("HLAmoduleDesignatorList", "HLAunicodeString"),
    RECORD("HLAinteractionSubscription",
        FIELD("HLAinteractionClass", "HLAhandle")
        FIELD("HLAactive", "HLAboolean")),
    RECORD("HLAobjectClassBasedCount",
        FIELD("HLAobjectClass", "HLAhandle")
        FIELD("HLAcount", "HLAcount")),
    RECORD("HLAinteractionCount",
        FIELD("HLAinteractionClass", "HLAhandle")
        FIELD("HLAinteractionCount", "HLAcount")),
    RECORD("HLAsynchPointFederate",
        FIELD("HLAfederate", "HLAhandle")
        FIELD("HLAfederateSynchStatus", "HLAsynchPointStatus")),
    RECORD("HLAargument",
        FIELD("HLAargumentType", "HLAinteger32BE")
        FIELD("HLAargumentName", "HLAunicodeString")
        FIELD("HLAargumentValue", "HLAunicodeString")),
    NULL,
};
/* clang-format on */
