"""How much work an exact search may do on one sentence."""

from gapsmt.support.errors import GapsmtError

HYPOTHESES = 1_000_000
"""That the search may score."""
LOOK_UPS = 200_000_000
"""That its heuristic may make in the n-gram models."""


class BudgetError(GapsmtError):
    """An exact search stopped before it had proved any translation the best."""


class Budget:
    def __init__(self, most: int, unit: str) -> None:
        self._most, self._unit, self._spent = most, unit, 0

    def spend(self, amount: int = 1) -> None:
        self._spent += amount
        if self._spent > self._most:
            raise BudgetError(
                f"The exact search ran past its budget of {self._most:,} {self._unit} for one "
                "sentence, and has no proven result. Give it shorter sentences, or use "
                "--strategy beam or multistack."
            )
