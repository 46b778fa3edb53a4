"""The public name of `recruitxl.analysis.planning`, so that it can be imported from."""

import sys

from recruitxl.analysis import planning
from recruitxl.analysis.planning import *  # noqa: F403

sys.modules[__name__] = planning
