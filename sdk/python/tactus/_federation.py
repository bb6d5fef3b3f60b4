"""The services of <tactus/federation.h>, and the helpers that join and synchronize."""

from ._connection import Connection
from ._convert import (Buffer, Names, Options, Path, Paths, c_bytes, c_enum, c_required_enum,
                       c_text, c_texts, c_time, seconds)
from ._native import ffi, lib
from .enums import BestEffort, GaltAlgorithm, OnLoss, ResignAction, Routes, TimeType
from .fom import Fom


class FederationManagement(Connection):
    def join(self, name: str | None = None, *, address: str | None = None,
             federation: str | None = None, type: str | None = None, fom_modules: Paths = (),
             fom: Fom | None = None, lookahead: float | None = None,
             constrained: bool | None = None, time_type: TimeType | str | None = None,
             roster: Names = (), on_loss: OnLoss | str | None = None, key_file: Path | None = None,
             executive_key_file: Path | None = None, timeout: float | None = None,
             resolution: float | None = None,
             standard: bool = False, immediate_callbacks: bool = False, speed: float | None = None,
             catch_up: bool = True, best_effort: BestEffort | str | None = None) -> None:
        """Connects if need be, joins, and waits until the time policy holds.

        With a lookahead the federate regulates, and is constrained unless told otherwise. If the
        federation does not exist it is created, and goes away with its last federate.
        """
        regulating = lookahead is not None
        setup = Options("tactus_setup", name=name, federation=federation, type=type,
                        fom_modules=c_texts(fom_modules), fom=fom._pointer if fom else None,
                        time_type=c_enum(TimeType, time_type), roster=c_texts(roster),
                        on_loss=c_enum(OnLoss, on_loss), speed=speed, no_catch_up=not catch_up,
                        best_effort=c_enum(BestEffort, best_effort),
                        regulating=regulating, lookahead=c_time(lookahead), resolution=resolution,
                        constrained=regulating if constrained is None else constrained)
        with self._lock:
            status = lib.tactus_get_link(self._pointer, ffi.new("tactus_link_kind *"))
        if status == lib.TACTUS_NOT_CONNECTED:
            self.connect(address, connect_timeout=timeout, key_file=key_file,
                         executive_key_file=executive_key_file, standard=standard,
                         immediate_callbacks=immediate_callbacks)
        self._call(lib.tactus_join, setup.pointer, seconds(timeout))

    def wait_until_ready(self, timeout: float | None = None) -> None:
        """Says that the subscriptions are made, and waits until the whole roster has said so."""
        self._call(lib.tactus_wait_until_ready, seconds(timeout))

    def synchronize(self, label: str, timeout: float | None = None) -> None:
        """A barrier for all joined federates."""
        self._call(lib.tactus_synchronize, c_text(label), seconds(timeout))

    def create_federation_execution(
            self, name: str | None = None, *, fom_modules: Paths = (), fom: Fom | None = None,
            time_type: TimeType | str | None = None, roster: Names = (), until: float | None = None,
            routes: Routes | str | None = None, least_direct_size: int = 0,
            galt: GaltAlgorithm | str | None = None, on_loss: OnLoss | str | None = None,
            restore_label: str | None = None, save_label: str | None = None,
            save_time: float | None = None, resolution: float | None = None,
            speed: float | None = None, catch_up: bool = True,
            best_effort: BestEffort | str | None = None) -> None:
        """Creates a federation, which stays until it is destroyed."""
        options = Options("tactus_federation_options", name=name, fom_modules=c_texts(fom_modules),
                          fom=fom._pointer if fom else None, time_type=c_enum(TimeType, time_type),
                          roster=c_texts(roster), until=c_time(until),
                          routes=c_enum(Routes, routes),
                          least_direct_size=least_direct_size, galt=c_enum(GaltAlgorithm, galt),
                          on_loss=c_enum(OnLoss, on_loss),
                          restore_label=restore_label, save_label=save_label,
                          save_time=c_time(save_time), resolution=resolution, speed=speed,
                          no_catch_up=not catch_up, best_effort=c_enum(BestEffort, best_effort))
        self._call(lib.tactus_create_federation_execution, options.pointer)

    def destroy_federation_execution(self, name: str | None = None) -> None:
        """Destroys a federation that has no federates."""
        self._call(lib.tactus_destroy_federation_execution, c_text(name))

    def join_federation_execution(self, name: str | None = None, *, federation: str | None = None,
                                  type: str | None = None, fom_modules: Paths = (),
                                  fom: Fom | None = None,
                                  best_effort: BestEffort | str | None = None) -> None:
        """Joins a federation that exists, with no time policy."""
        options = Options("tactus_join_options", name=name, federation=federation, type=type,
                          fom_modules=c_texts(fom_modules), fom=fom._pointer if fom else None,
                          best_effort=c_enum(BestEffort, best_effort))
        self._call(lib.tactus_join_federation_execution, options.pointer)

    def resign_federation_execution(
            self, action: ResignAction | str = ResignAction.CANCEL_THEN_DELETE_THEN_DIVEST) -> None:
        """Leaves the federation. All that the federate has sent is still delivered."""
        self._call(lib.tactus_resign_federation_execution, c_required_enum(ResignAction, action))
        self._forget_federation()

    def set_automatic_resign_directive(self, action: ResignAction | str) -> None:
        """Sets what the executive does if this federate dies."""
        self._call(lib.tactus_set_automatic_resign_directive, c_required_enum(ResignAction, action))

    def get_automatic_resign_directive(self) -> ResignAction:
        """The action that was last set."""
        return ResignAction(
            self._get("tactus_resign_action", lib.tactus_get_automatic_resign_directive))

    def register_federation_synchronization_point(self, label: str, federates: Names = (), *,
                                                  user_tag: Buffer = b"") -> None:
        """Registers a point for the named federates; with none, for all."""
        names = [federates] if isinstance(federates, str) else federates
        handles = [self._federate_handle(name) for name in names]
        self._call(lib.tactus_register_federation_synchronization_point, c_text(label),
                   c_bytes(user_tag), handles, len(handles))

    def synchronization_point_achieved(self, label: str, successfully: bool = True) -> None:
        """Reports that the federate has reached the point."""
        self._call(lib.tactus_synchronization_point_achieved, c_text(label), successfully)

    @property
    def name(self) -> str:
        """The federate's name in the federation."""
        return self._get_text(lib.tactus_get_federate_name, self._federate_handle(None))

    def copy_fom(self) -> Fom:
        """The joined federation's object model."""
        fom = Fom()
        fom._adopt(self._get("tactus_fom *", lib.tactus_copy_fom))
        return fom
