"""A CP-SAT model in which every variable has a value to start from."""

from collections.abc import Iterable
from typing import Any

from ortools.sat.python import cp_model


class HintedModel(cp_model.CpModel):
    def flag(self, hint: bool) -> Any:
        variable = self.new_bool_var("")
        self.add_hint(variable, hint)
        return variable

    def amount(self, most: int, hint: int) -> Any:
        variable = self.new_int_var(0, most, "")
        self.add_hint(variable, hint)
        return variable

    def one_of(self, values: Iterable[int], hint: int) -> Any:
        variable = self.new_int_var_from_domain(cp_model.Domain.from_values([*values]), "")
        self.add_hint(variable, hint)
        return variable
