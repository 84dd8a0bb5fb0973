import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "experiments" / "paper.py"


def test_the_quick_reproduction_runs_and_resumes(shared, tmp_path):
    command = [sys.executable, SCRIPT, shared / "data", tmp_path, "--quick"]
    first = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Table 2" in first and "| Mean |" in first and "% of them with gaps" in first
    assert (tmp_path / "figure-3.png").read_bytes().startswith(b"\x89PNG")

    kept, lost = tmp_path / "hansard-quick.B2.0.json", tmp_path / "hansard-quick.B2.1.json"
    written = kept.stat().st_mtime_ns
    lost.unlink()
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == first
    assert kept.stat().st_mtime_ns == written
