"""Why a schedule is as it is."""

from mdfa_bridge._reasons.chain import driving_chain, limiting_resources

__all__ = ["driving_chain", "limiting_resources"]
