"""What the bridge raises. Each message is written for a planner, and is the whole story."""


class InputError(ValueError):
    """A file or a setting cannot be used. Nothing was written."""


class NoFeasiblePlanError(Exception):
    """No plan found meets every limit, date and budget. Nothing was written."""
