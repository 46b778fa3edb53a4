"""The table of worksheet functions.

The xlwings module, the VBA and Basic wrappers and docs/functions.md all come from it. To add a
function, write it with `@function` in one of these modules. The first formula waits for them to
load, so planning, progress and reports are reached through `rx`, or imported where they are used.
"""

from recruitxl.excel.calling.arguments import ARGUMENTS
from recruitxl.excel.calling.function import Function
from recruitxl.excel.functions import countries, data, forecasts, leading, planning, recruit

__all__ = ["ARGUMENTS", "FUNCTIONS", "Function"]

FUNCTIONS = {
    entry.name: entry
    for module in (recruit, leading, forecasts, data, planning, countries)
    for entry in vars(module).values()
    if isinstance(entry, Function)
}
