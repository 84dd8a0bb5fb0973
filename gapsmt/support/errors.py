"""The one exception that bad input raises."""


class GapsmtError(Exception):
    """Something the user can put right. The message names the cause and the fix."""
