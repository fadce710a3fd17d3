"""The chart on which a vessel, or a block of its work, can be picked."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.ui.chart.picture import Ship
from baqcasp_desktop.ui.chart.view import BerthChart
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.plan.target import StopTarget

EDGE_PIXELS = 5


class PickableChart(BerthChart):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document

    def pick_block(self, block: Block) -> None:
        assert self.content.picture
        grid, names = self.content.picture.schedule.grid, self.content.picture.schedule.resources
        crane, who = names.cranes[block.crane], names.operators[block.operator]
        moment = grid.scale.time(block.start)
        self._document.select(Selection(grid.keys[block.vessel], crane, who, moment))

    def pick_at(self, point: QPointF, block_too: bool) -> None:
        picture, place = self.content.picture, self.frame.place(point)
        ship = self._ship_at(point)
        if (
            picture
            and ship
            and block_too
            and self.content.works_on(ship)
            and (block := picture.block_at(*place))
        ):
            self.pick_block(block)
        else:
            self._document.select(Selection(ship.call if ship else None))

    def pick_next_vessel(self, step: int) -> None:
        """In order of berthing."""
        if picture := self.content.picture:
            ships = sorted(picture.ships, key=lambda ship: (ship.area.start, ship.area.low))
            ship = ships[_next(ships, self.content.ship, step)]
            self._document.select(Selection(ship.call))
            self.bring_into_view(ship.area)

    def pick_next_block(self, step: int) -> None:
        picture, ship = self.content.picture, self.content.ship
        if not (picture and ship):
            self.pick_next_vessel(step)
            return
        blocks = [block for block in picture.schedule.blocks if block.vessel == ship.index]
        if blocks := sorted(blocks, key=lambda block: (block.start, block.section)):
            block = blocks[_next(blocks, self.content.block, step)]
            self.pick_block(block)
            self.bring_into_view(picture.block_area(block))

    def _ship_at(self, point: QPointF) -> Ship | None:
        picture, frame = self.content.picture, self.frame
        return (
            picture.ship_at(*frame.place(point)) if picture and frame.plot.contains(point) else None
        )

    def _edge_at(self, point: QPointF) -> Ship | None:
        """The vessel whose departure edge is there. The edge takes at most a quarter of its box."""
        picture, frame = self.content.picture, self.frame
        if not (picture and frame.plot.contains(point)):
            return None
        hours, metres = frame.place(point)
        near = EDGE_PIXELS / frame.per_hour
        ship = picture.ship_at(hours, metres) or picture.ship_at(hours - near, metres)
        if ship and ship.area.end - hours <= min(near, (ship.area.end - ship.area.start) / 4):
            return ship
        return None

    def stop_at(self, point: QPointF) -> StopTarget | None:
        """The stop of all cranes or of the channel at a point, with the ends that a drag moves."""
        if not (self.content.picture and self.frame.plot.contains(point)):
            return None
        hours, near = self.frame.place(point)[0], EDGE_PIXELS / self.frame.per_hour
        for stop in self.content.quay.general_stops:
            start, end, *_ = stop.area
            if start - near <= hours <= end + near:
                inside, row = (
                    min(near, (end - start) / 4),
                    self.content.quay.tables.downtime[stop.row],
                )
                return StopTarget(row, stop.area, hours < end - inside, hours > start + inside)
        return None


def _next(items: list, current: object, step: int) -> int:
    if current in items:
        return (items.index(current) + step) % len(items)
    return 0 if step > 0 else -1
