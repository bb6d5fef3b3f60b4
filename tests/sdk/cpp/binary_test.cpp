/* The layout that programs built on other RTIs' headers count on. This file compiles on those too.
 */
#include <RTI/RTI1516.h>
#include <RTI/encoding/BasicDataElements.h>
#include <RTI/encoding/HLAvariableArray.h>
#include <RTI/encoding/HLAvariantRecord.h>
#include <RTI/time/HLAfloat64Time.h>
#include <RTI/time/HLAinteger64TimeFactory.h>
#include <criterion/criterion.h>
#include <cstring>

using namespace rti1516e;

/* A virtual function's place in its table, from the pointer to it. */
template <class Member> static size_t slot(Member member)
{
    size_t offset;
    std::memcpy(&offset, &member, sizeof offset);
    return offset / sizeof(void *);
}

static void expect_numbers(std::initializer_list<size_t> numbers, const char *expected)
{
    std::string found;
    for (size_t number : numbers)
        found += std::to_string(number) + ' ';
    cr_assert(found == expected, "%s", found.c_str());
}

Test(cpp_binary, virtual_functions_keep_their_places)
{
    using R = RTIambassador;
    using F = FederateAmbassador;
    expect_numbers({slot(&R::connect), slot(&R::federateSaveBegun), slot(&R::unpublishObjectClass),
                    slot(&R::localDeleteObjectInstance), slot(&R::confirmDivestiture),
                    slot(&R::timeAdvanceRequest), slot(&R::createRegion), slot(&R::getOrderType),
                    slot(&R::evokeCallback), slot(&R::decodeRegionHandle)},
                   "2 17 28 49 58 71 86 117 139 152 ");
    expect_numbers({slot(&F::connectionLost), slot(&F::federationRestored),
                    slot(&F::attributesInScope), slot(&F::attributeIsNotOwned),
                    slot(&F::requestRetraction)},
                   "2 17 39 56 61 ");
    expect_numbers({slot(&LogicalTime::toString), slot(&LogicalTimeInterval::toString),
                    slot(&HLAfloat64Time::getTime), slot(&HLAinteger64TimeFactory::makeLogicalTime),
                    slot(&DataElement::hash), slot(&HLAoctet::get), slot(&HLAvariableArray::get),
                    slot(&HLAvariantRecord::getVariant)},
                   "19 20 21 11 11 14 18 20 ");
}

Test(cpp_binary, classes_keep_their_sizes)
{
    expect_numbers({sizeof(FederateHandle), sizeof(MessageRetractionHandle),
                    sizeof(VariableLengthData), sizeof(RangeBounds), sizeof(HLAfloat64Time),
                    sizeof(HLAoctet), sizeof(SupplementalReflectInfo) - sizeof(RegionHandleSet),
                    sizeof(NotConnected) - sizeof(std::wstring)},
                   "8 8 8 16 16 16 16 8 ");
}
