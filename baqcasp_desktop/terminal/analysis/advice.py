"""What would help: each remedy tried by a short search, against the same search without it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

from baqcasp_desktop.terminal.analysis.advice_candidates import Remedy, remedies
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import explain, lost_hours
from baqcasp_desktop.terminal.analysis.trials import Trials
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import hours_in_port
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr

BLAMED, LEAST_BLAME = 3, 1.0
"""So many causes head the Why page. Those that lose under so many hours need no answer."""
MOST_PAIRS = 2
_GANG = (Cause.CRANES, Cause.OPERATORS, Cause.TRUCKS)


@dataclass(frozen=True)
class Suggestion:
    remedy: Remedy
    schedule: Schedule | None
    """The plan with the remedy, if one was found."""
    saved: float
    """Hours of the objective against the best plan with no remedy. 0 if within the noise."""
    pair: tuple[Remedy, ...] = ()
    """The two remedies that it is made of, if it is."""


@dataclass(frozen=True)
class Advice:
    schedule: Schedule
    unchanged: Schedule
    """The best plan that the same search found with the data as it is."""
    noise: float
    """The hours by which searches of the same data differ, at the most."""
    lost: dict[Cause, float]
    """What the Why page blames."""
    suggestions: tuple[Suggestion, ...]
    """Those that save most come first."""

    @property
    def search_gain(self) -> float:
        return round(self.schedule.objective - self.unchanged.objective, 6)

    @property
    def headline(self) -> str:
        best = self.suggestions[0]
        if not best.saved:
            return tr("No saving was found with any of these changes.")
        text = tr("{remedy}: this helps most, and saves {hours}.")
        return text.format(remedy=best.remedy.title, hours=_hours(best.saved))

    @property
    def in_vain(self) -> list[Cause]:
        """What the Why page blames, though none of its remedies saves anything."""
        alone = [each for each in self.suggestions if not each.pair]
        tried = {each.remedy.cause for each in alone if each.schedule}
        helped = {each.remedy.cause for each in alone if each.saved}
        blamed = [cause for cause, hours in self.lost.items() if hours >= LEAST_BLAME][:BLAMED]
        return [cause for cause in blamed if cause in tried - helped]

    @property
    def story(self) -> tuple[str, ...]:
        """How both pages are right about each of those causes."""
        blame = tr("Why blames {cause} for {hours}, yet easing only that shows no gain. {how}")
        return tuple(
            blame.format(cause=cause.in_text, hours=_hours(self.lost[cause]), how=self._how(cause))
            for cause in self.in_vain
        )

    def _how(self, cause: Cause) -> str:
        saved = {each.remedy.title: each.saved for each in self.suggestions}
        pairs = [
            (each, next(other for other in each.pair if other.cause is not cause))
            for each in self.suggestions
            if each.schedule and any(part.cause is cause for part in each.pair)
        ]
        for both, other in pairs:
            if both.saved > (alone := saved.get(other.title, 0)) + self.noise:
                text = tr("Another limit binds next, {other}: easing both saves {hours}.")
                if alone:
                    text += " " + tr("The other alone saves {alone}.")
                hours = _hours(both.saved)
                return text.format(other=other.cause.in_text, hours=hours, alone=_hours(alone))
        if self.noise:
            text = tr("The search could not tell: a gain of up to {hours} is lost in its noise.")
            return text.format(hours=_hours(self.noise))
        text = tr("Other limits take those hours, or the search was too brief to win them.")
        if pairs:
            others = tr(" or ").join(other.cause.in_text for _, other in pairs)
            text += " " + tr("It adds nothing to easing {others} either.").format(others=others)
        return text

    @property
    def cautions(self) -> tuple[str, ...]:
        told = []
        if self.search_gain > 0:
            text = tr("More search alone saves {hours}, which is not counted in any change.")
            told.append(text.format(hours=_hours(self.search_gain)))
        if self.noise:
            text = tr("Searches of the same data differ by {hours}, so no smaller gain is shown.")
            told.append(text.format(hours=_hours(self.noise)))
        told.append(
            tr("A brief search can miss a gain: a longer time limit gives steadier figures.")
        )
        problem, plan = self.schedule.grid.problem, self.schedule.plan
        if abs(self.schedule.objective - hours_in_port(problem, plan)) > 1e-6:
            told.append(tr("Hours are weighted as when optimising, by priority and other costs."))
        return tuple(told)


def _hours(hours: float) -> str:
    return formats.hours(round(hours, 1) or hours)


def advise(
    schedule: Schedule,
    options: Options,
    cancelled: Callable[[], bool] = lambda: False,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Advice | None:
    """None if cancelled."""
    explanations = explain(schedule)
    lost, tried = lost_hours(explanations), remedies(schedule, explanations)
    trials = Trials(schedule, options, len(tried) + MOST_PAIRS, cancelled, on_progress)
    plain = trials.unchanged()
    found = trials.each([remedy.inputs for remedy in tried])
    noise = _spread(plain)
    # A search of the unchanged data begins at its best and hardly varies, so it understates that.
    if leader := min(filter(None, found), key=_objective, default=None):
        repeated = trials.again(leader)
        found[found.index(leader)] = repeated[(len(repeated) - 1) // 2]
        noise = max(noise, _spread(repeated))
    unchanged = trials.best_without(min(plain, key=_objective), found)
    singles = [Suggestion(*trial, 0.0) for trial in zip(tried, found, strict=True)]
    advice = _ranked(Advice(schedule, unchanged, noise, lost, tuple(singles)))
    pairs = list(islice(_pairs(advice), MOST_PAIRS))
    found = trials.each([each.remedy.inputs for each in pairs])
    pairs = [replace(each, schedule=plan) for each, plan in zip(pairs, found, strict=True)]
    unchanged = trials.best_without(unchanged, found)
    if cancelled():
        return None
    return _ranked(replace(advice, unchanged=unchanged, suggestions=(*singles, *pairs)))


def _objective(schedule: Schedule) -> float:
    return schedule.objective


def _spread(schedules: list[Schedule]) -> float:
    return round(max(map(_objective, schedules)) - min(map(_objective, schedules)), 6)


def _ranked(advice: Advice) -> Advice:
    """With the hours saved filled in. A pair that adds nothing to one of its parts goes last."""

    def saved(trial: Schedule | None) -> float:
        hours = round(advice.unchanged.objective - trial.objective, 6) if trial else 0.0
        return hours if hours > advice.noise else 0.0

    suggestions = [replace(each, saved=saved(each.schedule)) for each in advice.suggestions]
    alone = {each.remedy.title: each.saved for each in suggestions}

    def rank(each: Suggestion) -> tuple[float, ...]:
        needless = any(each.saved <= alone.get(r.title, 0) + advice.noise for r in each.pair)
        return each.schedule is None, needless, -each.saved, -advice.lost.get(each.remedy.cause, 0)

    return replace(advice, suggestions=tuple(sorted(suggestions, key=rank)))


def _pairs(advice: Advice) -> Iterator[Suggestion]:
    """For each cause that is blamed in vain: its remedy, and that of what then loses most."""
    partners = []
    for cause in advice.in_vain:
        first = next(each for each in advice.suggestions if each.remedy.cause is cause)
        if first.schedule is None:
            continue
        explanations = explain(first.schedule)
        lost = lost_hours(explanations)
        # Made from the first one's plan, these remedies have both changes.
        others = {r.cause: r for r in reversed(remedies(first.schedule, explanations))}
        order = sorted(others.keys() - {cause}, key=lambda c: (-lost.get(c, 0), c not in _GANG, c))
        partners.append([(first.remedy, others[other]) for other in order])
    seen = set()
    for first_remedy, second in filter(None, chain.from_iterable(zip_longest(*partners))):
        if (causes := frozenset((first_remedy.cause, second.cause))) not in seen:
            seen.add(causes)
            title = f"{first_remedy.title} + {second.title[0].lower()}{second.title[1:]}"
            both = Remedy(first_remedy.cause, title, tr("Both together."), second.inputs)
            yield Suggestion(both, None, 0.0, (first_remedy, second))
