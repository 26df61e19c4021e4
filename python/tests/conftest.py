"""The tests find this repository's femdft on the PATH, as a user's scripts do."""

import os
from pathlib import Path

import pytest

import femdft

COMMAND = Path(__file__).resolve().parents[2] / "bin" / "femdft.js"


@pytest.fixture(autouse=True)
def surroundings(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "femdft").symlink_to(COMMAND)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(Path(femdft.__file__).parents[1]), prepend=os.pathsep)
    monkeypatch.setenv("FEMDFT_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("ASE_FEMDFT_COMMAND", raising=False)
    monkeypatch.chdir(tmp_path)
