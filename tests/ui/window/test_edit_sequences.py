"""Whatever a planner does, in whatever order, nothing is lost and no bad plan passes as good."""

from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.model import TableModel
from baqcasp_desktop.ui.tabs.duties import duties, time_span
from solver import NoPlanError, check
from tests.terminals import at, terminal
from tests.ui.window.desk import QUICK, planned

TEXTS = st.sampled_from(
    [
        "",
        "0",
        "2",
        "30",
        "120",
        "-5",
        "1e9",
        "06:00",
        "2027-01-11 09:30",
        "TBA",
        "QC1",
        "=<b>",
        "9; 9",
    ]
)
KEYS, PICKS = st.sampled_from(list(TABLES)), st.integers(0, 13)


class Planner(RuleBasedStateMachine):
    def __init__(self, start, path):
        super().__init__()
        self.start, self.path, self.document = start, path, Document()
        self.document.reset(start)
        self.models = {key: TableModel(self.document, table) for key, table in TABLES.items()}

    def take(self, make):
        with suppress(DataError, NoPlanError):
            self.document.edit_schedule("plan", make())

    @rule(key=KEYS, row=PICKS, column=PICKS, text=TEXTS)
    def type_in(self, key, row, column, text):
        model = self.models[key]
        rows = 1 if key == "settings" else model.rowCount() + 1
        model.type_into("type", {(row % rows, column % model.columnCount()): text})

    @rule(row=st.integers(0, 2), moves=st.integers(0, 400))
    def change_moves(self, row, moves):
        self.models["vessels"].type_into("type", {(row, 4): str(moves)})

    @rule(key=st.sampled_from(["vessels", "cranes", "operators"]), name=st.sampled_from("XYZ"))
    def rename(self, key, name):
        self.models[key].type_into("rename", {(0, 0): name})

    @rule(key=KEYS.filter(lambda key: key != "settings"), row=PICKS)
    def delete(self, key, row):
        if count := self.models[key].rowCount():
            self.models[key].delete([row % count])

    @rule()
    def optimise(self):
        self.take(
            lambda: optimising.optimise(self.document.inputs, QUICK, self.document.schedule)[0]
        )

    @rule(call=PICKS, section=st.integers(0, 5))
    def pin(self, call, section):
        inputs, before = self.document.inputs, self.document.schedule
        pin = BerthPin(before.grid.keys[call % len(before.grid.keys)], 50.0 * section)
        pins = (*(other for other in inputs.pins if other.call != pin.call), pin)
        self.take(lambda: optimising.restaffed(Inputs(inputs.tables, pins, inputs.freeze), before))

    @rule(hours=st.integers(1, 9), roll=st.booleans())
    def freeze_or_roll_forward(self, hours, roll):
        inputs, schedule = self.document.inputs, self.document.schedule
        state = replanning.standings(inputs, schedule, at(hours))
        past = replanning.freeze_at(schedule, at(hours), state)
        if roll:
            self.document.edit_inputs("roll", replanning.rolled_forward(inputs, past))
        else:
            self.document.edit_inputs("freeze", replanning.frozen(inputs, schedule, past))

    @precondition(lambda self: self.document.undo_stack.canUndo())
    @rule(and_redo=st.booleans())
    def undo(self, and_redo):
        before = self.document.project
        self.document.undo_stack.undo()
        assert self.document.project != before
        if and_redo:
            self.document.undo_stack.redo()
            assert self.document.project is before

    @rule(carry_on_from_file=st.booleans())
    def save_and_load(self, carry_on_from_file):
        save_project(self.document.project, self.path)
        loaded = load_project(self.path)
        assert loaded == self.document.project
        if carry_on_from_file:
            self.document.reset(loaded)
            self.start = loaded

    @invariant()
    def the_plan_is_valid_or_its_problems_are_listed(self):
        scenario = self.document.scenario
        if not any(fault.blocking for fault in optimising.problems(scenario)):
            plan = scenario.schedule.plan_for(scenario.inputs)
            assert check(grid_of(scenario.inputs).problem, plan) == []

    @invariant()
    def the_views_agree_with_the_document(self):
        scenario = self.document.scenario
        for key, model in self.models.items():
            assert model.rows == scenario.inputs.tables.rows(key)
        rostered = {row["operator"] for row in scenario.inputs.tables.operators} - {None}
        assert duties(scenario, *time_span(scenario)).keys() == rostered

    def teardown(self):
        self.document.undo_stack.setIndex(0)
        assert self.document.project == self.start


def test_random_edits_undos_saves_and_loads(tmp_path):
    start, path = planned(terminal()), tmp_path / "plan.baqcasp"
    run_state_machine_as_test(
        lambda: Planner(start, path), settings=settings(max_examples=25, stateful_step_count=20)
    )
