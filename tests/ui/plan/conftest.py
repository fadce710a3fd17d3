import pytest

from baqcasp_desktop.terminal.tables.inputs import BerthPin
from tests.schedules import BRAVO, planned, roomy
from tests.ui.plan.desk import ALPHA_AT_0, Desk


@pytest.fixture
def desk(qtbot):
    return Desk(qtbot, planned(roomy(), ALPHA_AT_0, BerthPin(BRAVO, mark=300.0)))
