"""The fit and its test in words, the same for the window and for `baqcasp learn`."""

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.records.fitting import (
    ENOUGH_CALLS,
    LEAST_CALLS,
    LEAST_FOR_TEST,
    FitTest,
)
from baqcasp_desktop.terminal.tables.stay_fit import StayFit
from baqcasp_desktop.translation import tr


def error_sentence(test: FitTest | None, past_calls: int) -> str:
    if test is None:
        text = tr(
            "To see how true the stays come, import at least {least} past calls with their moves. "
            "So far there are {count}."
        )
        return text.format(least=LEAST_FOR_TEST, count=past_calls)
    text = tr(
        "On the last {count} calls, planned stays are off by {after} on average with the fit, "
        "and by {before} without it."
    )
    return text.format(
        count=len(test.calls),
        after=formats.hours(round(test.mean_error_h(test.after_h), 1)),
        before=formats.hours(round(test.mean_error_h(test.before_h), 1)),
    )


def basis_sentence(fit: StayFit | None) -> str:
    """Says what the fit rests on, and what too few calls leave out."""
    if fit is None:
        text = tr(
            "Nothing is fitted. That takes at least {least} calls with their moves, and the "
            "times at which they berthed and sailed."
        )
        return text.format(least=LEAST_CALLS)
    text = tr("Fitted to {past:,} past calls, of which the recent ones count most.")
    if fit.published_calls:
        text = tr("Fitted to {published} stays that the line-up publishes, and to any past calls.")
    if fit.past_calls + fit.published_calls < ENOUGH_CALLS:
        text += " " + tr("With fewer than {enough} calls, only the hours and the pace are fitted.")
    return text.format(past=fit.past_calls, published=fit.published_calls, enough=ENOUGH_CALLS)
