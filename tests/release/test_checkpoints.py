"""Checkpoints of each format, saved in the middle of a job. The files are never made again."""

import shutil
from pathlib import Path

import pytest

import graywalk as gw
from graywalk.jobs.checkpoint_files import CheckpointFile

ROWS = [[pow(3, 7 * i + j * j, 101) % 5 - 2 for j in range(7)] for i in range(36)]
WEIGHTS = [(-1) ** k * k * k / 7 for k in range(18)]
JOBS = {
    "resonance": lambda file: gw.characteristic_polynomial(
        gw.named_arrangement("resonance", 7), checkpoint=file
    ),
    "no-symmetry": lambda file: gw.characteristic_polynomial(gw.Arrangement(ROWS), checkpoint=file),
    "distribution": lambda file: gw.distribution(gw.permutations(9), "descents", checkpoint=file),
    "total": lambda file: gw.total(gw.binary_strings(18), None, weights=WEIGHTS, checkpoint=file),
    "largest": lambda file: gw.largest(
        gw.binary_strings(18), None, 3, weights=WEIGHTS, checkpoint=file
    ),
}
STORED = sorted((Path(__file__).parent / "checkpoints").iterdir())


@pytest.mark.parametrize("stored", STORED, ids=[file.name for file in STORED])
def test_a_stored_job_goes_on(stored, tmp_path, monkeypatch):
    job, saves = JOBS[stored.stem], []
    monkeypatch.setattr(CheckpointFile, "save", lambda _, state: saves.append(state))
    assert job(shutil.copy(stored, tmp_path)) == job(None)
    assert saves and None not in saves, "it was finished already, or started again"
