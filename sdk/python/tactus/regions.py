"""Regions, and the services of <tactus/regions.h> that are about them alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ._catalogue import Class
from ._convert import C, NULL, Names, c_required_enum, c_text
from ._native import ffi, lib
from ._session import Session, attribute_array
from .enums import ServiceGroup, Transportation
from .messages import Message


@dataclass(frozen=True)
class Region:
    """A region's handle."""

    id: int


Regions: TypeAlias = Region | Iterable[Region]
AttributeRegions: TypeAlias = Regions | Mapping[Region, Names | None]
"""Regions for all of a call's attributes, or each region with attributes of its own."""
Bounds: TypeAlias = tuple[int, int]
"""From the first number up to, and not including, the second."""


def _listed(regions: Regions) -> list[Region]:
    return [regions] if isinstance(regions, Region) else list(regions)


def region_array(regions: Regions) -> tuple[C, int]:
    handles = [[region.id] for region in _listed(regions)]
    return handles, len(handles)


def attribute_region_array(owner: Class, attributes: Names | None,
                           regions: AttributeRegions) -> tuple[C, int]:
    if not isinstance(regions, Mapping):
        shared = attribute_array(owner, attributes)
        entries = [([region.id], *shared) for region in _listed(regions)]
    elif attributes is None:
        entries = [([region.id], *attribute_array(owner, own)) for region, own in regions.items()]
    else:
        raise TypeError("give attributes on their own or with each region, not both")
    return entries, len(entries)


class DataDistribution(Session):
    def create_region(self, ranges: Mapping[str, Bounds] | Names) -> Region:
        """Makes a region. Given dimensions with their ranges, it also sets and commits those."""
        names = [ranges] if isinstance(ranges, str) else ranges
        handles = [self._dimension(name) for name in names]
        region = Region(
            self._get("tactus_region", lib.tactus_create_region, handles, len(handles)).id)
        if isinstance(ranges, Mapping):
            try:
                for dimension, bounds in ranges.items():
                    self.set_range_bounds(region, dimension, bounds)
                self.commit_region_modifications(region)
            except Exception:
                self.delete_region(region)
                raise
        return region

    def set_range_bounds(self, region: Region, dimension: str, bounds: Bounds) -> None:
        """Sets a range, to take effect with the next commit."""
        lower, upper = bounds
        self._call(lib.tactus_set_range_bounds, [region.id], self._dimension(dimension),
                   (lower, upper))

    def get_range_bounds(self, region: Region, dimension: str) -> Bounds:
        """The range that was last set, committed or not."""
        bounds = self._get("tactus_range", lib.tactus_get_range_bounds, [region.id],
                           self._dimension(dimension))
        return bounds.lower, bounds.upper

    def commit_region_modifications(self, regions: Regions) -> None:
        """Puts the regions' ranges in force, all at once."""
        self._call(lib.tactus_commit_region_modifications, *region_array(regions))

    def delete_region(self, region: Region) -> None:
        """Deletes a region that is not in use."""
        self._call(lib.tactus_delete_region, [region.id])

    def associate_regions_for_updates(self, name: str, regions: AttributeRegions) -> None:
        """Adds to the regions that an object's attributes are updated in."""
        self._associate(lib.tactus_associate_regions_for_updates, name, regions)

    def unassociate_regions_for_updates(self, name: str, regions: AttributeRegions) -> None:
        """The reverse. An attribute that is left with no region has the default one again."""
        self._associate(lib.tactus_unassociate_regions_for_updates, name, regions)

    def get_dimension_upper_bound(self, dimension: str) -> int:
        """The dimension's values are from zero up to, and not including, this bound."""
        return int(
            self._get("uint64_t", lib.tactus_get_dimension_upper_bound, self._dimension(dimension)))

    def get_available_dimensions_for_class_attribute(self, object_class: str,
                                                     attribute: str) -> list[str]:
        """The dimensions that the attribute's regions may have."""
        known = self._known.objects.by_name[object_class]
        return self._dimensions(lib.tactus_get_available_dimensions_for_class_attribute,
                                known.handle, known.by_name[attribute].handle)

    def get_available_dimensions_for_object_class(self, object_class: str) -> list[str]:
        """The same for any of the class's attributes."""
        return self._dimensions(lib.tactus_get_available_dimensions_for_object_class,
                                self._known.objects.by_name[object_class].handle)

    def get_available_dimensions_for_interaction_class(self, interaction_class: str) -> list[str]:
        """The same for an interaction class."""
        return self._dimensions(lib.tactus_get_available_dimensions_for_interaction_class,
                                self._interaction_handle(interaction_class))

    def get_dimensions(self, region: Region) -> list[str]:
        """The dimensions that the region was created with."""
        return self._dimensions(lib.tactus_get_dimension_handle_set, [region.id])

    def normalize_federate_handle(self, federate: str) -> int:
        """The named federate's coordinate in the MOM's dimension HLAfederate."""
        handle = self._get("tactus_federate_handle", lib.tactus_get_federate_handle,
                           c_text(federate))
        return int(self._get("uint64_t", lib.tactus_normalize_federate_handle, handle))

    def normalize_object_class_handle(self, object_class: str) -> int:
        """A number for the class that is the same in every federate."""
        return int(self._get("uint64_t", lib.tactus_normalize_object_class_handle,
                             self._known.objects.by_name[object_class].handle))

    def normalize_interaction_class_handle(self, interaction_class: str) -> int:
        """The same for an interaction class."""
        return int(self._get("uint64_t", lib.tactus_normalize_interaction_class_handle,
                             self._interaction_handle(interaction_class)))

    def normalize_object_instance_handle(self, name: str) -> int:
        """The same for a known object."""
        return int(self._get("uint64_t", lib.tactus_normalize_object_instance_handle,
                             self._object_handle(name)))

    def normalize_service_group(self, group: ServiceGroup | str) -> int:
        """The group's coordinate in the dimension HLAserviceGroup."""
        return int(self._get("uint64_t", lib.tactus_normalize_service_group,
                             c_required_enum(ServiceGroup, group)))

    def _describe_carriage(self, message: Message, transportation: int, handles: bytes) -> None:
        """traffic.c calls this while the conveyed regions can be queried."""
        message.transportation = Transportation(transportation)
        message.regions = tuple(
            {name: self.get_range_bounds(region, name) for name in self.get_dimensions(region)}
            for region in map(Region, memoryview(handles).cast("Q")))

    def _associate(self, function: C, name: str, regions: AttributeRegions) -> None:
        handle = self._object_handle(name)
        self._call(function, handle, *attribute_region_array(self._class_of(handle), None, regions))

    def _dimension(self, name: str) -> C:
        return self._get("tactus_dimension", lib.tactus_get_dimension_handle, c_text(name))

    def _dimensions(self, function: C, *arguments: object) -> list[str]:
        handles = ffi.new("tactus_dimension[]", self._get("size_t", function, *arguments, NULL, 0))
        self._get("size_t", function, *arguments, handles, len(handles))
        return [self._get_text(lib.tactus_get_dimension_name, handle) for handle in handles]
