"""The cost of the periods that a vessel spends short of cranes."""

from collections import defaultdict

from pulp import lpSum

from solver.bounds.alone import idle_cost, past_shortage
from solver.exact.model import Model, Rows, Term


def short_of_cranes(model: Model) -> Rows:
    """Adds each vessel's missing cranes to the model's cost, less what the past has settled."""
    settled = past_shortage(model.problem)
    for vessel, window in model.windows.items():
        least, terms = window.stay.ship.min_cranes, window.stay.terms
        worked = _bays_worked(model, vessel)
        to_come: dict[int, Term] = {}
        missing = []
        for t in reversed(range(terms.earliest + terms.berthing, max(worked, default=-1) + 1)):
            # A vessel that wants one crane needs only to know whether any bay is to come.
            for key in {bay if least > 1 else 0 for bay in worked[t]}:
                later, to_come[key] = to_come.get(key, 0), model.share()
                yield to_come[key] >= later
            for bay, works in worked[t].items():
                yield to_come[bay if least > 1 else 0] >= works
            missing.append(short := model.amount())
            has = short + lpSum(worked[t].values())
            waits = 1 - model.berthed(vessel, t - terms.berthing)
            wanted = lpSum(to_come.values())
            if len(to_come) > least:
                many = model.crew_choice()
                yield has >= least * (many - waits)
                wanted -= (len(to_come) - least) * many
            yield has >= wanted - len(to_come) * waits
        model.cost += idle_cost(model.problem, vessel) * (lpSum(missing) / least - settled[vessel])


def _bays_worked(model: Model, vessel: int) -> dict[int, dict[int, Term]]:
    """By period and bay, the frozen past included."""
    past, terms = model.problem.past, model.windows[vessel].stay.terms
    worked: dict[int, dict[int, Term]] = defaultdict(dict)
    for t, slots in model.by_period.items():
        for slot in slots:
            if slot.vessel == vessel:
                worked[t][slot.bay] = slot.worked
    if call := past.calls.get(vessel):
        for task in past.work:
            if task.period >= call.berth and 0 <= task.section - call.section < len(terms.bays):
                worked[task.period][task.section - call.section] = 1
    return worked
