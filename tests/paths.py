"""Where the tests find their data."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
SHARED = ROOT.parent / "shared"
PLANS = SHARED / "plans"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the sample data in ../shared is absent")
