from concurrent.futures import wait

import pytest

from bcp.parallel.coordinator import _Coordinator


@pytest.fixture
def all_ready(monkeypatch):
    """Every worker has started when the root is lent, so all but one are idle meanwhile."""
    search = _Coordinator.search

    def once_ready(self):
        wait([worker.answer for worker in self._workers.values()])
        search(self)

    monkeypatch.setattr(_Coordinator, "search", once_ready)
