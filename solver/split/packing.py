"""Puts a ship's work and cranes into the kernel's arrays, and reads the jobs back out."""

import math
from collections.abc import Iterator
from itertools import accumulate, groupby

import numpy as np
from numpy.typing import NDArray

from solver.kernel.split_arrays import CHAIN, CRANE, NEVER, PIECE, SplitData
from solver.labels import translatable
from solver.split.chains import Chain, make_chains
from solver.split.model import Job, SplitError, SplitProblem

BREAK_MINUTES = 60
"""A crane that lacks a gang for no longer than this keeps its bay."""
NOISE = 1e-7


class PackedShip:
    def __init__(self, problem: SplitProblem, visit_cost: float, turn_cost: float) -> None:
        self.problem, self.chains = problem, make_chains(problem)
        self.pieces = [piece for chain in self.chains for piece in chain.pieces]
        self.rail = [c for c, crane in enumerate(problem.cranes) if any(crane.rates)]
        """The cranes that have a gang at some time. The kernel counts only these."""
        self.index = {chain: index for index, chain in enumerate(self.chains)}
        allowed, barred = self._access()
        cranes = [problem.cranes[c] for c in self.rail]
        steady = all(len(set(crane.rates)) == 1 and not any(crane.lost) for crane in cranes)
        steady &= all(len(crane.rates) * problem.period_minutes == problem.end for crane in cranes)
        end = 0 if steady else problem.end
        rates, minutes = self._by_minute(end)
        output = np.zeros((2, len(cranes), end + 1))
        np.cumsum([rates * minutes / 60, minutes], axis=2, out=output[:, :, 1:])
        amounts = np.arange(int(output.max()) + 1)
        self.stops = _next(rates == 0, NEVER)
        """By crane and minute before the end: the first minute from then on with no gang."""
        manned = _next(rates > 0, end)
        bays = [chain.bay for chain in self.chains] + [c.bay for c in cranes if c.bay is not None]
        distances = np.arange(max(bays) - min(bays) + problem.room * len(problem.cranes) + 1)
        way = np.ceil(problem.set_up + problem.travel * distances - NOISE) * (distances > 0)
        ends = list(accumulate(len(chain.pieces) for chain in self.chains))
        after = np.full((len(ends), max(len(chain.after) for chain in self.chains) + 1), -1)
        follows = np.zeros((len(ends), len(ends)), np.bool_)
        for row, chain in enumerate(self.chains):
            earlier = [self.index[other] for other in chain.after]
            after[row, : len(earlier)], follows[row, earlier] = earlier, True
        self.data = SplitData(
            pieces=self._piece_table(),
            chains=np.array(
                [(b.bay, e - len(b.pieces), e) for b, e in zip(self.chains, ends, strict=True)],
                CHAIN,
            ),
            cranes=np.array(
                [
                    (problem.room * c, crane.ready, NEVER if crane.bay is None else crane.bay)
                    for c, crane in zip(self.rail, cranes, strict=True)
                ],
                CRANE,
            ),
            after=after,
            follows=follows,
            allowed=allowed,
            barred=barred,
            way=way.astype(np.int64),
            output=output,
            minute_of=np.array([[row.searchsorted(amounts) for row in kind] for kind in output]),
            pace=np.array([[60 / max(crane.rates) for crane in cranes], [1.0] * len(cranes)]),
            manned=manned,
            leaves=_next(manned - np.arange(end) > BREAK_MINUTES, NEVER),
            end=end,
            deadline=NEVER if problem.open_ended else problem.end,
            fixed=sum(chain.first for chain in self.chains),
            visit_cost=float(visit_cost),
            turn_cost=float(turn_cost),
        )

    def place(self, chain: Chain, crane: int) -> int:
        """As `TIMING` has it."""
        return chain.bay - self.problem.room * self.rail[crane]

    def _access(self) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
        """`SplitData.allowed` and `barred`."""
        problem, bays = self.problem, np.array([[chain.bay] for chain in self.chains])
        allowed = np.ones((len(bays), len(self.rail)), np.bool_)
        barred = np.zeros((*allowed.shape, 2), np.int64)
        for column, crane in enumerate(problem.cranes[c] for c in self.rail):
            if crane.reach:
                low, high = np.array([(reach.start, reach.stop) for reach in crane.reach]).T
                manned = np.greater(crane.rates, 0)
                beyond = ((bays < low) | (bays >= high)) & manned
                periods = np.array([beyond.argmax(1), len(low) - beyond[:, ::-1].argmax(1)])
                barred[:, column] = (periods * beyond.any(1)).T * problem.period_minutes
                allowed[:, column] = (~beyond & manned).any(1)
        for chain, cranes in zip(self.chains, allowed, strict=True):
            pin, step = chain.pin, chain.pieces[0].step
            if pin and pin.crane not in self.rail:
                raise SplitError(translatable("{crane} has no gang on this ship."), step, pin.crane)
            if pin:
                cranes &= np.equal(self.rail, pin.crane)
            if pin and not cranes.any():
                raise SplitError(translatable("{crane} cannot reach bay {bay}."), step, pin.crane)
            if not cranes.any():
                raise SplitError(translatable("No crane with a gang can reach bay {bay}."), step)
        return allowed, barred

    def _by_minute(self, end: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """By crane and minute: the rate, and the share of the minute that is worked."""
        length = self.problem.period_minutes
        rates, lost = np.zeros((2, len(self.rail), self.problem.end // length))
        for row, crane in enumerate(self.problem.cranes[c] for c in self.rail):
            rates[row, : len(crane.rates)], lost[row, : len(crane.lost)] = crane.rates, crane.lost
        period, minute = np.divmod(np.arange(end), length)
        rates = rates.take(period, axis=1)
        return rates, np.clip(minute + 1 - lost.take(period, axis=1), 0, 1) * (rates > 0)

    def _piece_table(self) -> np.ndarray:
        """Each step of moves ends on a whole minute, so only fixed times are timed together."""
        table = np.zeros(len(self.pieces) + 1, PIECE)
        steps = np.array([piece.step for piece in self.pieces])
        timed = np.array([not step.moves for step in self.problem.steps])[steps]
        table["before"][1:] = np.cumsum([piece.amount for piece in self.pieces])
        table["timed"][:-1] = timed
        run_ends = np.append(np.diff(np.where(timed, -1, steps)) != 0, True)
        table["run_end"][:-1] = _next(run_ends[None], 0)[0] + 1
        return table

    def jobs(self, cranes: list[int], timings: np.ndarray) -> tuple[Job, ...]:
        """In order of time. A step that a crane goes straight on with stays one job."""
        queues: list[list[Job]] = [[] for _ in self.rail]
        for c, (first, last, t, *_) in zip(cranes, timings[: len(cranes)].tolist(), strict=True):
            queue = queues[c]
            for step, pieces in groupby(self.pieces[first:last], lambda piece: piece.step):
                for job in self._worked(step, c, sum(piece.amount for piece in pieces), t):
                    t = job.end
                    if queue and (queue[-1].step, queue[-1].end) == (step, job.start):
                        queue[-1] = queue[-1]._replace(moves=queue[-1].moves + job.moves, end=t)
                    else:
                        queue.append(job)
        return tuple(sorted((job for queue in queues for job in queue), key=lambda job: job.start))

    def _worked(self, step: int, c: int, amount: int, t: int) -> Iterator[Job]:
        """Part of a step from minute `t` on, as one job for each stretch with a gang."""
        data, timed = self.data, int(not self.problem.steps[step].moves)
        output, done, counted = data.output[timed, c], 0.0, 0
        while counted < amount:
            start = int(data.manned[c, t]) if t < data.end else t
            stop = int(self.stops[c, start]) if start < data.end else NEVER
            so_far = output[min(start, data.end)]
            wanted = so_far + amount - done - NOISE
            t = int(output.searchsorted(wanted))
            if t > data.end:
                t = max(start, data.end) + math.ceil((wanted - output[-1]) * data.pace[timed, c])
            done = amount if t <= stop else done + output[stop] - so_far
            moves, t = int(done + NOISE / 2) - counted, min(t, stop)
            if moves or timed:
                yield Job(step, self.rail[c], 0 if timed else moves, start, t)
            counted += moves


def _next(flags: NDArray[np.bool_], default: int) -> NDArray[np.int64]:
    """By row and column: the first column from there on whose flag is set, or else `default`."""
    columns = np.where(flags, np.arange(flags.shape[1]), NEVER)
    found = np.minimum.accumulate(columns[:, ::-1], axis=1)[:, ::-1]
    return np.ascontiguousarray(np.where(found == NEVER, default, found))
