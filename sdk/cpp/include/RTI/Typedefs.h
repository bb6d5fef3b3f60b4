/* The collections and records that services and callbacks pass. */
#ifndef TACTUS_RTI_TYPEDEFS_H
#define TACTUS_RTI_TYPEDEFS_H

#include <RTI/Enums.h>
#include <RTI/Handle.h>
#include <map>
#include <set>
#include <vector>

namespace rti1516e {

typedef std::set<AttributeHandle> AttributeHandleSet;
typedef std::set<ParameterHandle> ParameterHandleSet;
typedef std::set<FederateHandle> FederateHandleSet;
typedef std::set<DimensionHandle> DimensionHandleSet;
typedef std::set<RegionHandle> RegionHandleSet;

typedef std::map<AttributeHandle, VariableLengthData> AttributeHandleValueMap;
typedef std::map<ParameterHandle, VariableLengthData> ParameterHandleValueMap;

typedef std::pair<AttributeHandleSet, RegionHandleSet> AttributeHandleSetRegionHandleSetPair;
typedef std::vector<AttributeHandleSetRegionHandleSetPair>
    AttributeHandleSetRegionHandleSetPairVector;

typedef std::pair<FederateHandle, SaveStatus> FederateHandleSaveStatusPair;
typedef std::vector<FederateHandleSaveStatusPair> FederateHandleSaveStatusPairVector;

class RTI_EXPORT FederateRestoreStatus {
public:
    FederateRestoreStatus(const FederateHandle &before, const FederateHandle &after,
                          RestoreStatus progress);

    FederateHandle preRestoreHandle;
    FederateHandle postRestoreHandle;
    RestoreStatus status;
};
typedef std::vector<FederateRestoreStatus> FederateRestoreStatusVector;

class RTI_EXPORT FederationExecutionInformation {
public:
    FederationExecutionInformation(const std::wstring &federation, const std::wstring &timeType);

    std::wstring federationExecutionName;
    std::wstring logicalTimeImplementationName;
};
typedef std::vector<FederationExecutionInformation> FederationExecutionInformationVector;

class RTI_EXPORT SupplementalReflectInfo {
public:
    SupplementalReflectInfo();
    SupplementalReflectInfo(const FederateHandle &producer);
    SupplementalReflectInfo(const RegionHandleSet &regions);
    SupplementalReflectInfo(const FederateHandle &producer, const RegionHandleSet &regions);

    bool hasProducingFederate;
    bool hasSentRegions;
    FederateHandle producingFederate;
    RegionHandleSet sentRegions;
};

class RTI_EXPORT SupplementalReceiveInfo {
public:
    SupplementalReceiveInfo();
    SupplementalReceiveInfo(const FederateHandle &producer);
    SupplementalReceiveInfo(const RegionHandleSet &regions);
    SupplementalReceiveInfo(const FederateHandle &producer, const RegionHandleSet &regions);

    bool hasProducingFederate;
    bool hasSentRegions;
    FederateHandle producingFederate;
    RegionHandleSet sentRegions;
};

class RTI_EXPORT SupplementalRemoveInfo {
public:
    SupplementalRemoveInfo();
    SupplementalRemoveInfo(const FederateHandle &producer);

    bool hasProducingFederate;
    FederateHandle producingFederate;
};

} // namespace rti1516e

#endif
