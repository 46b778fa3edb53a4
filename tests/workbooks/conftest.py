"""One LibreOffice for all the tests of a file."""

import pytest

from recruitxl.excel.workbooks import calc
from tests.support import require

pytest.register_assert_rewrite("tests.workbooks.pack", "tests.workbooks.trials")


@pytest.fixture(scope="module")
def office():
    require(calc.available(), "LibreOffice with its Python bridge")
    with calc.Calc() as running:
        yield running
