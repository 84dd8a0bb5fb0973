"""Opening a bank of either kind."""

from pathlib import Path

from gapsmt.bank.bank import Bank, BankLayout
from gapsmt.bank.indexed import SETTINGS_FILE, IndexedBank
from gapsmt.bank.scored import ScoredBank


def load_bank(folder: Path, layout: BankLayout) -> Bank:
    """Training makes an indexed bank. An imported one is scored, like those of format 1."""
    return (IndexedBank if (folder / SETTINGS_FILE).exists() else ScoredBank).load(folder, layout)
