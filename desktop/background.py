"""Work that must not hold up the window, and of which only the latest is wanted."""

import threading
from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.reporting import Progress, warnings_to


class _Outdated(Exception):
    """Raised in work whose result nobody wants any longer."""


class Background(QObject):
    """`done` and `failed` come on the main thread, and only for the work that was started last."""

    done = pyqtSignal(object)
    failed = pyqtSignal(str)
    _ended = pyqtSignal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted: object | None = None
        self._threads: list[threading.Thread] = []
        self._ended.connect(self._deliver)

    @property
    def is_busy(self) -> bool:
        return self._wanted is not None

    def start(self, work: Callable[[Progress], Any]) -> None:
        self._wanted = ticket = object()

        def progress(share: float) -> None:
            if self._wanted is not ticket:
                raise _Outdated

        def run() -> None:
            try:
                with warnings_to(lambda _: None):  # a beam's own warnings are kept with it
                    outcome = work(progress)
            except Exception as error:
                outcome = error
            self._ended.emit(ticket, outcome)

        self._threads = [*filter(threading.Thread.is_alive, self._threads)]
        self._threads.append(threading.Thread(target=run, name="SatBeam", daemon=True))
        self._threads[-1].start()

    def cancel(self) -> None:
        self._wanted = None

    def close(self) -> None:
        self.cancel()
        for thread in self._threads:
            thread.join()

    def _deliver(self, ticket: object, outcome: Any) -> None:
        if ticket is not self._wanted:
            return
        self._wanted = None
        if not isinstance(outcome, Exception):
            self.done.emit(outcome)
            return
        self.failed.emit(str(outcome))
        if not isinstance(outcome, SatBeamError):
            raise outcome  # a fault of ours, which QGIS shows with its traceback
