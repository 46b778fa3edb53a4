"""The public name of `recruitxl.analysis.simulation`, so that it can be imported from."""

import sys

from recruitxl.analysis import simulation
from recruitxl.analysis.simulation import *  # noqa: F403

sys.modules[__name__] = simulation
