"""Each table's columns, declared once for the importer, the tabs, the exports and the project file.

The headers are those of the workbook, so saved files depend on them. Other words for the same
columns are listed under `resources/aliases`.
"""

from dataclasses import dataclass, replace
from typing import Any

from baqcasp_desktop.terminal.cells.kinds import Column, Kind


@dataclass(frozen=True)
class Table:
    key: str
    """The attribute of `Tables` that holds its rows."""
    sheet: str
    columns: tuple[Column, ...]
    required: bool = False
    """Whether a plan needs at least one row of it."""
    seldom: tuple[str, ...] = ()
    """The keys of columns that a tab shows only once they are used, or when asked."""
    internal: tuple[str, ...] = ()
    """The keys of columns that the program fills. The template leaves them out."""
    special: tuple[str, ...] = ()
    """The `seldom` columns that most terminals never need. A workbook has them only once used."""
    plain: bool = True
    """Whether the short template and the tabs show this table even while it is empty."""

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)


ALL_CRANES, CHANNEL = "All cranes", "Channel"
"""The two resources of Downtime that no table lists."""

_MARK: dict[str, Any] = {"unit": "m", "most": 20_000}
_DEPTH: dict[str, Any] = {"unit": "m", "most": 100}
_LOA: dict[str, Any] = {"unit": "m", "least": 1, "most": 1000}
_RATE: dict[str, Any] = {"least": 0.1, "most": 1000}
_DAILY = "A clock time (22:00) repeats every day; a date with a time means once."
_CRANES: dict[str, Any] = {"least": 1, "most": 100}
_PRIORITY: dict[str, Any] = {"default": 1.0, "least": 0.01, "most": 1000}
_WEIGHT: dict[str, Any] = {"most": 1000, "can_be_off": True}
_MINUTES: dict[str, Any] = {"unit": "min", "can_be_off": True}
_SPECIAL_SETTINGS = (
    "position_weight", "channel_depth_m", "keel_clearance_m", "port_code", "bollard_spacing_m",
    "usual_side", "port_bow", "pilots", "passage_min", "hatch_covers_min", "promises",
    "gang_shift_cost", "late_hour_cost", "gang_rate", "fit_stays",
)  # fmt: skip
_SPECIAL_OF_CALLS = ("quay", "preferred_m", "berths_allowed", "after_cargo_h", "atb")

# fmt: off
_QUAY = Column("quay", "Quay", Kind.TEXT,
               "With a Quays table: the quay of its metre marks. If blank: the first.")
_PREFERRED = Column("preferred_m", "Preferred at (m)", Kind.NUMBER,
                    "Where its low end should lie, such as beside its yard block. "
                    "Any other place costs extra.",
                    **_MARK)
_ALLOWED = Column("berths_allowed", "Berths allowed", Kind.TEXT,
                  "The berths or quays that it may lie at, as B1; B2. If blank: all.")
_MIN_CRANES = Column("min_cranes", "Min cranes", Kind.WHOLE,
                     "Each hour alongside with fewer cranes costs the Idle weight.",
                     default=1, **_CRANES)
_MAX_CRANES = Column("max_cranes", "Max cranes", Kind.WHOLE,
                     "The most cranes at once. If blank: its LOA over Ship length per crane.",
                     **_CRANES)
_PORT_BOW = Column("port_bow", "Bow when port side to", Kind.TEXT,
                   "Low if a ship with its port side to the quay points to 0 m, or else High.",
                   default="Low")

SETTINGS = Table("settings", "Terminal", (
    Column("name", "Name", Kind.TEXT, "The terminal's name, shown on plans and printouts."),
    Column("plan_start", "Plan start", Kind.MOMENT,
           "When the plan begins. If blank: the earliest ETA, down to the hour."),
    Column("time_zone", "Time zone", Kind.TEXT,
           "The terminal's time zone, as Europe/Madrid. Times from other zones are converted, "
           "and hours stay true when the clocks change."),
    Column("quay_m", "Quay length (m)", Kind.NUMBER,
           "The length of the quay. It is not used if there is a Quays table.",
           required=True, least=10, **_MARK),
    Column("section_m", "Section length (m)", Kind.NUMBER,
           "The quay is planned in sections of this length. One crane fits in each.",
           default=50.0, least=1, **_MARK),
    Column("period_min", "Period (min)", Kind.WHOLE, "The plan's time step: 15, 30 or 60.",
           default=60, unit="min", choices=(15, 30, 60)),
    Column("work_h", "Work stretch (h)", Kind.NUMBER, "How long an operator works between breaks.",
           default=2.0, unit="h", least=0.25, most=24),
    Column("break_h", "Break (h)", Kind.NUMBER, "How long a break lasts. 0 means no breaks.",
           default=1.0, unit="h", most=24, can_be_off=True),
    Column("truck_rate", "Truck moves per hour", Kind.NUMBER,
           "The containers that one truck carries in an hour.", default=5.0, **_RATE),
    Column("max_trucks", "Max trucks per crane", Kind.WHOLE,
           "The most trucks that can serve one crane.", default=8, least=1, most=100),
    Column("clearance_m", "Vessel clearance (m)", Kind.NUMBER,
           "The gap that is kept between two hulls, for the mooring lines.",
           default=15.0, unit="m", most=500, can_be_off=True),
    Column("berthing_min", "Berthing (min)", Kind.NUMBER,
           "From berthing until work can start.", default=45.0, most=1440, **_MINUTES),
    Column("unberthing_min", "Unberthing (min)", Kind.NUMBER,
           "From the last move until departure.", default=45.0, most=1440, **_MINUTES),
    Column("length_per_crane_m", "Ship length per crane (m)", Kind.NUMBER,
           "A ship with no Max cranes gets at most one crane for this much of its length. "
           "Write none for no limit.", default=75.0, unit="m", least=10, most=1000,
           can_be_off=True),
    Column("channel_draft_m", "Channel draft (m)", Kind.NUMBER,
           "Deeper vessels berth and depart only in a tide window. If blank: no limit.", **_DEPTH),
    Column("firm_h", "Firm hours (h)", Kind.NUMBER,
           "Optimise changes no place, time or crane order in the next so many hours, "
           "unless it must.", default=8.0, unit="h", most=168, can_be_off=True),
    Column("promises", "Promises", Kind.TEXT,
           "Keep: the berths and times that were published or sent to the lines are kept where "
           "possible. Write none to plan without them.", default="Keep", can_be_off=True),
    Column("lateness_weight", "Lateness weight", Kind.NUMBER,
           "What an hour past a requested or promised departure costs, on top of the hour itself.",
           default=1.0, **_WEIGHT),
    Column("usual_loa_m", "Usual LOA (m)", Kind.NUMBER,
           "The estimate for a ship of which nothing is known.",
           default=250.0, **_LOA),
    Column("usual_moves", "Usual moves", Kind.WHOLE,
           "The estimate for a call of which nothing is known.", default=600, most=100_000),
    Column("gang_rate", "Gang moves per hour", Kind.NUMBER,
           "The pace of a gang while there is no roster. "
           "If blank: fitted to the terminal's stays, or 25.", **_RATE),
    Column("fit_stays", "Fit stays", Kind.TEXT,
           "Yes: blank figures are estimated from the terminal's past or published stays. "
           "Write none to plan without that.", default="Yes", can_be_off=True),
    Column("crane_speed", "Crane travel (m/min)", Kind.NUMBER,
           "How fast a crane goes along the rail. Write none if travel takes no time.",
           default=45.0, least=0.1, most=1000, can_be_off=True),
    Column("set_up_min", "Crane set-up (min)", Kind.NUMBER,
           "The time that a working crane loses when it comes to a new place.",
           default=3.0, most=60, **_MINUTES),
    Column("handover_min", "Operator handover (min)", Kind.NUMBER,
           "The time that a working crane loses when its operator changes.",
           default=5.0, most=60, **_MINUTES),
    Column("longest_wait_h", "Longest wait (h)", Kind.NUMBER,
           "A call with no Berth by should berth within this time after its ETA. "
           "Write none for no limit.", default=24.0, unit="h", most=720, can_be_off=True),
    Column("idle_weight", "Idle weight", Kind.NUMBER,
           "What an hour alongside without a crane costs, on top of the hour itself. "
           "With 1, cranes stay on a ship once they have begun.", default=1.0, **_WEIGHT),
    Column("waiting_weight", "Waiting weight", Kind.NUMBER,
           "What an hour of waiting past Berth by costs, on top of the hour itself.",
           default=3.0, **_WEIGHT),
    Column("position_weight", "Position weight", Kind.NUMBER,
           "What each 100 m from a ship's preferred place costs, in hours.",
           default=0.5, **_WEIGHT),
    Column("gang_shift_cost", "Cost of a gang-shift", Kind.NUMBER,
           "What one gang costs for one shift, in your currency. It is only shown.", most=1e9),
    Column("late_hour_cost", "Cost of a late hour", Kind.NUMBER,
           "What a ship's hour past its promised departure costs. It is only shown.", most=1e9),
    Column("pilots", "Pilots", Kind.WHOLE,
           "The most ships that can berth or depart within one Passage. If blank: no limit.",
           least=1, most=100, can_be_off=True),
    Column("passage_min", "Passage (min)", Kind.NUMBER,
           "How long one berthing or departure keeps a pilot busy.",
           default=60.0, unit="min", least=1, most=1440),
    Column("hatch_covers_min", "Hatch covers (min)", Kind.NUMBER,
           "How long a crane needs to open the hatch covers of a bay, and again to close them.",
           default=10.0, most=120, **_MINUTES),
    Column("channel_depth_m", "Channel depth (m)", Kind.NUMBER,
           "Below chart datum. A ship passes when this plus the tide's height is enough for "
           "its draft. If blank: no limit.", **_DEPTH),
    Column("keel_clearance_m", "Under-keel clearance (m)", Kind.NUMBER,
           "The water that a ship needs under it in the channel.", default=0.0, **_DEPTH),
    Column("port_code", "Port code", Kind.TEXT,
           "This port's UN/LOCODE, to find its boxes in a stowage file. Several as AAXXX; AAYYY."),
    Column("bollard_spacing_m", "Bollard spacing (m)", Kind.NUMBER,
           "Numbers the bollards from 1 at 0 m. It is not used if there is a Bollards table.",
           unit="m", least=5, most=500),
    Column("usual_side", "Usual side", Kind.TEXT, "Port or Starboard, for calls with no Side."),
    _PORT_BOW,
), required=True, special=_SPECIAL_SETTINGS,
   seldom=("idle_weight", "waiting_weight", *_SPECIAL_SETTINGS))

VESSELS = Table("vessels", "Vessels", (
    Column("vessel", "Vessel", Kind.TEXT, "The vessel's name.", required=True),
    Column("voyage", "Voyage", Kind.TEXT, "Needed only if the same vessel calls twice."),
    Column("eta", "ETA", Kind.MOMENT, "Date and time of arrival. TBA sets the call aside.",
           required=True),
    Column("loa_m", "LOA (m)", Kind.NUMBER, "Length overall. If blank: estimated.", **_LOA),
    Column("moves", "Moves", Kind.WHOLE,
           "Containers to lift, not TEU. Or give Discharge and Load, Bay moves or a Stay. "
           "If all are blank: estimated.", most=100_000),
    Column("discharge", "Discharge", Kind.WHOLE, "Containers to discharge.", most=100_000),
    Column("load", "Load", Kind.WHOLE, "Containers to load.", most=100_000),
    Column("restows", "Restows", Kind.WHOLE, "Restow moves.", most=100_000),
    Column("bay_moves", "Bay moves", Kind.BAYS,
           "Its moves along the hull from the low metre mark up, as 120; 0; 85. "
           "If blank: they are shared evenly.",
           most=100_000),
    _MAX_CRANES,
    Column("priority", "Priority", Kind.NUMBER, "2 makes each of its hours count double.",
           **_PRIORITY),
    Column("draft_m", "Draft (m)", Kind.NUMBER, "Its deepest draft during the call.", **_DEPTH),
    Column("requested_departure", "Requested departure", Kind.MOMENT,
           "When the line wants it to leave. Later hours cost extra. "
           "If blank: its promised ETD."),
    Column("alongside_m", "Alongside at (m)", Kind.NUMBER,
           "If it is at the quay at Plan start: the metre mark of its low end.", **_MARK),
    Column("stay_h", "Stay (h)", Kind.NUMBER,
           "The least time at the quay. With no moves, the call takes the quay and no crane.",
           unit="h", least=0.1, most=720),
    Column("after_cargo_h", "After cargo (h)", Kind.NUMBER,
           "The time that it stays after its last move, such as for bunkers or repairs.",
           unit="h", most=720),
    _MIN_CRANES,
    Column("berth_by", "Berth by", Kind.MOMENT,
           "Waiting past this costs extra. "
           "If blank: its promised ETB, its service's window, or Longest wait."),
    _QUAY,
    _PREFERRED,
    _ALLOWED,
    Column("imo", "IMO", Kind.TEXT, "The ship's IMO number."),
    Column("line", "Line", Kind.TEXT, "The shipping line."),
    Column("service", "Service", Kind.TEXT, "The service that the call belongs to."),
    Column("side", "Side", Kind.TEXT, "The side alongside: Port or Starboard."),
    Column("berth", "Berth", Kind.TEXT, "The berth as published. It is kept where possible."),
    Column("etb", "ETB", Kind.MOMENT, "The berthing time as published. It is kept where possible."),
    Column("etd", "ETD", Kind.MOMENT, "The departure as published. It is kept where possible."),
    Column("atb", "ATB", Kind.MOMENT, "When it really berthed, if it has."),
    Column("cut_off", "Cut-off", Kind.MOMENT, "When the gate closes for its cargo."),
    Column("remarks", "Remarks", Kind.TEXT, "Anything else that people should know.",
           longest=2000),
    Column("berthed_loa_m", "Estimate at berthing (m)", Kind.NUMBER,
           "The estimated length with which it berthed, until LOA is filled in.", **_LOA),
    Column("left_moves", "Estimate left by bay", Kind.BAYS,
           "What Roll forward left of its estimated moves, or of the gang time for its own bays.",
           most=100_000),
    Column("left_stay_h", "Estimate left (h)", Kind.NUMBER,
           "What Roll forward left of its estimated stay. Used until Stay is filled in.",
           unit="h", most=720),
    Column("left_after_h", "Estimate left after cargo (h)", Kind.NUMBER,
           "What Roll forward left of the estimated hours after cargo.", unit="h", most=720),
    Column("berthed", "Berthed by the plan", Kind.MOMENT,
           "The berthing from which Roll forward counted the moves that were done."),
    Column("whole_moves", "Moves of the whole call", Kind.WHOLE,
           "Its moves before Roll forward took off those that were done.", most=100_000),
    Column("whole_stay_h", "Whole stay (h)", Kind.NUMBER,
           "Its Stay before Roll forward took off the hours that had passed.", unit="h", most=720),
    Column("stowage", "Stowage by bay", Kind.TEXT,
           "From the ship's own files: discharge/load/restows, as 02=30/12/0; 06=25/56/2.",
           longest=20_000),
    Column("left_bays", "Left by bay", Kind.TEXT,
           "What Roll forward left to do in each of the ship's own bays.", longest=20_000),
), required=True, internal=(
    "berthed_loa_m", "left_moves", "left_stay_h", "whole_moves", "whole_stay_h", "stowage",
    "left_bays", "left_after_h", "berthed",
), seldom=(
    "stay_h", "imo", "line", "service", "side", "berth", "etb", "etd", "cut_off", "remarks",
    "min_cranes", "berth_by", *_SPECIAL_OF_CALLS,
), special=_SPECIAL_OF_CALLS)

CRANES = Table("cranes", "Cranes", (
    Column("crane", "Crane", Kind.TEXT, "The crane's name. List cranes in rail order from 0 m.",
           required=True),
    Column("moves_per_hour", "Moves per hour", Kind.NUMBER,
           "The most that the crane can do. If blank: no limit.", **_RATE),
    Column("from_m", "From (m)", Kind.NUMBER, "Where its reach begins. If blank: 0 m.", **_MARK),
    Column("to_m", "To (m)", Kind.NUMBER, "Where its reach ends. If blank: the quay's end.",
           **_MARK),
    _QUAY,
), seldom=("quay",), special=("quay",))

OPERATORS = Table("operators", "Operators", (
    Column("operator", "Operator", Kind.TEXT, "The operator's name. One row for each shift.",
           required=True),
    Column("moves_per_hour", "Moves per hour", Kind.NUMBER, "The operator's usual rate.",
           required=True, **_RATE),
    Column("shift_start", "Shift start", Kind.CLOCK_OR_MOMENT, _DAILY, required=True),
    Column("shift_end", "Shift end", Kind.CLOCK_OR_MOMENT,
           "A clock time at or before the start means the next day.", required=True),
    Column("first_break", "First break", Kind.CLOCK_OR_MOMENT,
           "When the first break begins. If blank: staggered across the shift's crew."),
))

TRUCKS = Table("trucks", "Trucks", (
    Column("start", "From", Kind.CLOCK_OR_MOMENT,
           f"{_DAILY} With no From and To: at all times."),
    Column("end", "To", Kind.CLOCK_OR_MOMENT,
           "A clock time at or before the start means the next day."),
    Column("trucks", "Trucks", Kind.WHOLE,
           "The trucks in the pool. Where rows overlap, the later row holds.",
           required=True, most=10_000),
))

BERTHS = Table("berths", "Berths", (
    Column("berth", "Berth", Kind.TEXT, "The berth's name.", required=True),
    Column("from_m", "From (m)", Kind.NUMBER, "Where it begins.", required=True, **_MARK),
    Column("to_m", "To (m)", Kind.NUMBER, "Where it ends.", required=True, **_MARK),
    Column("depth_m", "Depth (m)", Kind.NUMBER, "The deepest draft it takes. If blank: no limit.",
           **_DEPTH),
    _QUAY,
), seldom=("quay",), special=("quay",))

DOWNTIME = Table("downtime", "Downtime", (
    Column("resource", "Resource", Kind.TEXT,
           "The name of a crane, an operator or a berth. Or write All cranes, or Channel.",
           required=True),
    Column("start", "From", Kind.MOMENT, "When it goes out of use.", required=True),
    Column("end", "To", Kind.MOMENT, "When it is back.", required=True),
    Column("parked_m", "Parked at (m)", Kind.NUMBER,
           "For a crane that cannot move meanwhile: where it stands.", **_MARK),
    Column("reason", "Reason", Kind.TEXT, "Why it is out of use, such as wind or fog."),
), seldom=("reason",), special=("reason",))

TIDES = Table("tides", "Tides", (
    Column("start", "From", Kind.MOMENT, "When the tide window opens.", required=True),
    Column("end", "To", Kind.MOMENT, "When it closes.", required=True),
))

TIDE_HEIGHTS = Table("tide_heights", "Tide heights", (
    Column("time", "Time", Kind.MOMENT, "The time of a high or low water, or of a reading.",
           required=True),
    Column("height_m", "Height (m)", Kind.NUMBER,
           "Above chart datum. It adds to Channel depth. If blank: the water is unknown there.",
           unit="m", least=-20, most=30),
), plain=False)

SHIPS = Table("ships", "Ships", (
    Column("vessel", "Ship", Kind.TEXT, "The ship's name.", required=True),
    Column("imo", "IMO", Kind.TEXT, "With it, the ship is found even if its name changes."),
    Column("loa_m", "LOA (m)", Kind.NUMBER, "Used for its calls that give no length.", **_LOA),
    Column("moves", "Usual moves", Kind.WHOLE, "For its calls that give no moves.", most=100_000),
    Column("service", "Service", Kind.TEXT, "Unknown ships of this service are estimated from it."),
))

QUAYS = Table("quays", "Quays", (
    Column("quay", "Quay", Kind.TEXT, "The quay's name. Each has its own metre marks from 0.",
           required=True),
    Column("length_m", "Length (m)", Kind.NUMBER, "Its length.", required=True, least=10, **_MARK),
    replace(_PORT_BOW, default=None, help="Low or High. If blank: as the terminal's setting."),
), seldom=("port_bow",), plain=False)

SERVICES = Table("services", "Services", (
    Column("service", "Service", Kind.TEXT,
           "As in the calls' Service column. One row for each window of the week.", required=True),
    Column("weekday", "Weekday", Kind.TEXT, "The day on which its window opens, as Mon."),
    Column("opens", "Time", Kind.CLOCK_OR_MOMENT, "When its window opens, as 06:00."),
    Column("window_h", "Window (h)", Kind.NUMBER, "How long its window lasts.",
           unit="h", least=0.25, most=168),
    Column("loa_m", "Usual LOA (m)", Kind.NUMBER, "For its calls that give no length.", **_LOA),
    Column("moves", "Usual moves", Kind.WHOLE, "For its calls that give no moves.", most=100_000),
    _QUAY,
    _PREFERRED,
    _MIN_CRANES,
    _MAX_CRANES,
    Column("priority", "Priority", Kind.NUMBER, "Used for its calls that give no priority.",
           **_PRIORITY),
    Column("berth_within_h", "Berth within (h)", Kind.NUMBER,
           "A call that arrives within the window should berth this long after the window "
           "opens. If blank: before it closes.",
           unit="h", most=168),
    _ALLOWED,
    Column("line", "Line", Kind.TEXT, "The shipping line."),
), seldom=("quay", "berth_within_h", "berths_allowed", "line"), plain=False)

BOLLARDS = Table("bollards", "Bollards", (
    Column("bollard", "Bollard", Kind.TEXT, "The bollard's number or name.", required=True),
    Column("mark_m", "At (m)", Kind.NUMBER, "Its metre mark.", required=True, **_MARK),
    _QUAY,
), seldom=("quay",), plain=False)

BAY_LIST = Table("bay_list", "Bay list", (
    Column("vessel", "Vessel", Kind.TEXT, "The vessel's name, as in Vessels.", required=True),
    Column("voyage", "Voyage", Kind.TEXT, "Needed only if the vessel calls twice."),
    Column("bay", "Bay", Kind.WHOLE, "The ship's own bay, counted from the bow: 02, 06, 10.",
           required=True, least=1, most=199),
    Column("deck_discharge", "Deck discharge", Kind.WHOLE,
           "Containers to discharge from the deck.", most=10_000),
    Column("hold_discharge", "Hold discharge", Kind.WHOLE,
           "Containers to discharge from the hold.", most=10_000),
    Column("hold_load", "Hold load", Kind.WHOLE, "Containers to load into the hold.", most=10_000),
    Column("deck_load", "Deck load", Kind.WHOLE, "Containers to load on deck.", most=10_000),
    Column("discharge", "Discharge", Kind.WHOLE,
           "If deck and hold are not known apart. They count as deck moves.", most=10_000),
    Column("load", "Load", Kind.WHOLE,
           "If deck and hold are not known apart. They count as deck moves.", most=10_000),
), seldom=("discharge", "load"), plain=False)
# fmt: on

LISTS = (
    VESSELS, CRANES, OPERATORS, TRUCKS, BERTHS, DOWNTIME, TIDES, TIDE_HEIGHTS, SHIPS, QUAYS,
    SERVICES, BOLLARDS, BAY_LIST,
)  # fmt: skip
"""The tables of many rows. `SETTINGS` is one row, which a workbook shows as a column."""

TABLES = {table.key: table for table in (SETTINGS, *LISTS)}
