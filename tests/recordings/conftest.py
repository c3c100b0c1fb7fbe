import logging

import pytest

from tests.recordings.samples import save


@pytest.fixture
def saved(tmp_path):
    """saved(content) gives the path of a file whose name says nothing of its gesture."""
    return lambda content, name="take1.csv": save(tmp_path / "data" / name, content)


@pytest.fixture
def said(caplog, monkeypatch):
    """What was logged, even if an earlier test pointed the log at the terminal."""
    monkeypatch.setattr(logging.getLogger("myosteer"), "propagate", True)
    caplog.set_level(logging.INFO, "myosteer")
    return caplog
