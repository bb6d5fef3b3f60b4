"""The services of <tactus/directed.h>. With no interaction classes, a declaration is for all that
the FOM directs at the object class."""

from collections.abc import Mapping

from ._convert import Buffer, C, NULL, Names, c_time
from ._native import ffi, lib
from ._objects import ObjectManagement
from .messages import Retraction


class DirectedInteractions(ObjectManagement):
    def publish_object_class_directed_interactions(self, object_class: str,
                                                   interactions: Names | None = None) -> None:
        """Adds to the classes that the federate may send to objects of the class."""
        self._declare(lib.tactus_publish_object_class_directed_interactions, object_class,
                      interactions)

    def unpublish_object_class_directed_interactions(self, object_class: str,
                                                     interactions: Names | None = None) -> None:
        """The reverse."""
        self._declare(lib.tactus_unpublish_object_class_directed_interactions, object_class,
                      interactions)

    def subscribe_object_class_directed_interactions(
            self, object_class: str, interactions: Names | None = None, *,
            universally: bool = False) -> None:
        """Receives those for the objects of which the federate owns an attribute, or `universally`
        for all that it knows, through the callback receive_directed_interaction."""
        self._declare(lib.tactus_subscribe_object_class_directed_interactions_universally
                      if universally else lib.tactus_subscribe_object_class_directed_interactions,
                      object_class, interactions)

    def unsubscribe_object_class_directed_interactions(self, object_class: str,
                                                       interactions: Names | None = None) -> None:
        """Stops their delivery at once."""
        self._declare(lib.tactus_unsubscribe_object_class_directed_interactions, object_class,
                      interactions)

    def send_directed_interaction(self, interaction_class: str, name: str,
                                  values: Mapping[str, object] | None = None,
                                  time: float | None = None, *, user_tag: Buffer = b"",
                                  retractable: bool = False) -> Retraction | None:
        """Sends an interaction to the named object. Returns as send_interaction does."""
        known = self._known.interactions.by_name[interaction_class]
        encoded = known.encode(values) if values else []
        return self._send(user_tag, retractable, lib.tactus_send_directed_interaction, known.handle,
                          self._object_handle(name), encoded, len(encoded), c_time(time))

    def _declare(self, function: C, object_class: str, interactions: Names | None) -> None:
        names = [interactions] if isinstance(interactions, str) else interactions or ()
        handles = [self._interaction_handle(name) for name in names]
        array = NULL if interactions is None else ffi.new("tactus_interaction_class[]", handles)
        self._call(function, self._known.objects.by_name[object_class].handle, array, len(handles))
