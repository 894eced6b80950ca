"""Taking turns in the library, and bringing the exceptions of callbacks back through it.

Ctrl-C can strike after any call. So what must be undone is done inside its `try`, and is undone by
assignment.
"""

from __future__ import annotations

import threading
import weakref
from typing import Any, Callable

from ._library import ffi
from .errors import Stopped


class _Place(threading.local):
    """Whether this thread is in a "callback", in a "hook", or in neither."""

    role = ""


_place = _Place()


class Family:
    """A mesh and all that is made from it, which the library lets one call use at a time."""

    def __init__(self) -> None:
        self._turn = threading.RLock()
        self._running = False
        self._raised: list[BaseException] = []
        self._closed: list[tuple[Any, Any]] = []
        self._hook_thread = 0
        # The library passes a gas from state to state, so its callback must outlive them all.
        self.gases: list[Any] = []
        # Once a state of the family is, callbacks need not give a pressure.
        self.isothermal = False
        self.scalars: tuple[str, ...] = ()
        self._lenders: set[Family] = set()
        self._borrowers: weakref.WeakSet[Family] = weakref.WeakSet()

    def run(self, action: Callable[[], None], only_reads: bool) -> None:
        """Runs `action` in its turn. If a callback fails meanwhile, raises its exception."""
        if _place.role:
            self._refuse_reentry(only_reads)  # before the wait, which would never end
        with self._turn:
            self._refuse_reentry(only_reads)
            outer = self._running, self._raised
            raised: list[BaseException] = []
            try:
                self._running, self._raised = True, raised
                action()
            except Exception as error:
                raised.append(error)
            finally:
                self._running, self._raised = outer
            self._destroy_closed()
        if raised:
            try:
                raise raised[0]
            finally:
                raised.clear()  # or a cycle through the traceback would keep handles alive

    def _refuse_reentry(self, only_reads: bool) -> None:
        if not self._running:
            return
        if _place.role != "hook" or self._hook_thread != threading.get_ident():
            raise RuntimeError("a callback or signal handler may not use a mesh that is at work, "
                               "or anything made from it")
        if not only_reads:
            raise RuntimeError("a hook may measure, export and write its state, but not change or "
                               "copy anything; do that in a loop over Stepper.steps")

    def callback(self, kind: str, body: Callable[..., None]) -> Any:
        """A C function of type `kind` that calls `body` with all arguments but the context."""
        role = "hook" if kind == "posdiv_hook_fn" else "callback"

        def enter(_context: Any, *arguments: Any) -> int:
            if self._raised:
                return -1
            if role == "hook":
                self._hook_thread = threading.get_ident()
            outer = _place.role
            try:
                _place.role = role
                body(*arguments)
            finally:
                _place.role = outer
            return 0

        # cffi does the catching, as Ctrl-C can strike before the first line of `enter`.
        def keep(_kind: type, error: BaseException, traceback: Any) -> int:
            for family in (self, *self._borrowers):
                if family._running:
                    family._raised.append(error.with_traceback(traceback))
            return 1 if isinstance(error, (Stopped, KeyboardInterrupt)) else -1

        return ffi.callback(kind, enter, error=-1, onerror=keep)

    def borrow_gases(self, lender: Family) -> None:
        """Lets this family's states use the gases of another's."""
        for family in {lender, *lender._lenders} - {self}:
            if family.gases:
                self._lenders.add(family)
                family._borrowers.add(self)

    def release(self, destroy: Any, cell: Any) -> None:
        """The garbage collector may close a handle on any thread, also during a call."""
        self._closed.append((destroy, cell))
        if not self._running:
            with self._turn:
                self._destroy_closed()

    def _destroy_closed(self) -> None:
        while self._closed and not self._running:
            destroy, cell = self._closed.pop()
            destroy(cell)
