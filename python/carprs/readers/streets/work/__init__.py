"""Which streets are to be served, and which the caller closes."""

import numpy as np

from carprs._util.errors import InputError, flag
from carprs._util.extras import require
from carprs._util.wording import counted
from carprs.model.account import Problem, length_in_words
from carprs.readers import sources
from carprs.readers.columns import is_given
from carprs.readers.streets.context import Context
from carprs.readers.streets.segments import Segments, portions
from carprs.readers.streets.work import areas, conditions, listed, points, tracks
from carprs.readers.table import Table


def choose_by_attributes(segments: Segments, context: Context) -> None:
    table, roles, reading, rows = context.table, context.roles, context.reading, segments.row
    is_picked = bool(reading.serve) or reading.serve_file is not None
    if "required" in roles:
        segments.required = table.are_yes(roles["required"], rows)
    elif roles.keys() & {"demand", "left_demand"} and not is_picked:
        has_demand = (segments.demand > 0) | (segments.back_demand > 0)
        segments.required = has_demand | segments.other_demand.any(axis=1)
    elif not (is_picked or is_given("required", reading)):
        segments.required = ~context.passage_mask(segments, "is_minor")
        if not segments.required.all():
            kinds = "Service roads, such as driveways and parking aisles,"
            kinds += "" if reading.traveller.is_motor else " and pavements and crossings"
            table.notes.append(f"{kinds} are used but not served.")
    is_chosen = conditions.meeting_all(reading.serve, table, rows)
    segments.required &= is_chosen
    if reading.both_directions:
        segments.both_directions |= conditions.meeting_all(reading.both_directions, table, rows)
    for number, condition in enumerate(reading.close, start=1):
        segments.closure[conditions.meeting(condition, table, rows)] = number
    if "demand" in roles and reading.serve_file is None:
        _report_blank_demands(segments, context)


def choose_by_files(segments: Segments, context: Context) -> None:
    reading = context.reading
    if reading.serve_file is not None:
        work = sources.load_table(reading.serve_file, reading)
        if not listed.names_vertices(work, segments) and points.are_points(work):
            points.serve(work, segments, context)
        else:
            _serve_listed(work, segments, context)
    if reading.serve_within is not None:
        segments.required &= areas.to_serve(segments, context)
    if reading.done is not None:
        _leave_out_done(sources.load_table(reading.done, reading), segments, context)


def without_closed(segments: Segments, context: Context) -> Segments:
    reasons = ["", *(f"--close {each}" for each in context.reading.close), "--close-within"]
    if context.reading.close_within is not None:
        segments.closure[areas.to_close(segments, context)] = len(reasons) - 1
    if segments.closure.all():
        raise InputError(f"{context.table.source}: every street is closed. Check {flag('close')}.")
    if not segments.closure.any():
        return segments
    closed = segments.take(segments.closure > 0)
    context.close(closed, [reasons[each] for each in closed.closure], closed.length)
    return segments.take(segments.closure == 0)


def _report_blank_demands(segments: Segments, context: Context) -> None:
    is_blank = np.isnan(context.table.numbers(context.roles["demand"], "demand", segments.row))
    goes_by_demand = "required" not in context.roles and not context.reading.serve
    if len(blank := segments.take(is_blank & (goes_by_demand | segments.required))):
        outcome = "not served" if goes_by_demand else "served with none"
        context.report(Problem.BLANK_DEMAND, blank, f"is {outcome}")
        context.table.warnings.append(
            f"{context.first_place(blank)} has a blank demand. For that reason {outcome}: "
            f"{counted(len(blank), 'street')}. Write 0 where that is meant."
        )


def _serve_listed(work: Table, segments: Segments, context: Context) -> None:
    roles, reading = listed.roles_of(work), context.reading
    key, matches = listed.matches(work, segments, context)
    demand = roles.get("demand") if reading.demand_rate is None else None
    service_cost = roles.get("service_cost") if reading.speed is None else None
    is_chosen, blank = np.zeros(len(segments), bool), []
    for row, found in enumerate(matches):
        if "required" in roles and not work.is_yes(row, roles["required"]):
            continue
        is_chosen[found], lengths = True, segments.length[found]
        shares = lengths / lengths.sum() if lengths.any() else np.full(len(found), 1 / len(found))
        if demand:
            load = work.amount(row, demand, "demand")
            blank += [row] * (load is None)
            segments.demand[found] = portions(np.full(len(found), load or 0.0), shares)
        if (cost := work.amount(row, service_cost, "service cost")) is not None:
            segments.service_cost[found] = portions(np.full(len(found), cost), shares)
    segments.required &= is_chosen
    context.table.notes.append(
        f"The streets to serve are those of {work.source}, matched by {key}."
    )
    if taken := " and ".join(filter(None, (demand, service_cost))):
        context.table.notes.append(f"Taken from that file instead: {taken}.")
    if blank:
        context.table.warnings.append(
            f"{work.places[blank[0]]} has a blank demand. For that reason served with none: "
            f"{counted(len(blank), 'row')}. Write 0 where that is meant."
        )


def _leave_out_done(done: Table, segments: Segments, context: Context) -> None:
    # In the routes that carprs writes, only some steps are work.
    actions = np.array(done.words("action" if "action" in done.cells else None), object)
    is_work = ~np.isin(actions, ("deadhead", "unload", "skipped", "unserved"))
    shapes = context.geometry.flat_shapes(done) if listed.has_shapes(done) else None
    if shapes is not None and (is_line := require("shapely").get_dimensions(shapes) == 1).any():
        is_done = tracks.followed(shapes[is_line & is_work], done.source, segments, context)
    else:
        matches = listed.matches(done, segments, context)[1]
        found = [number for row in np.flatnonzero(is_work) for number in matches[row]]
        is_done = np.isin(np.arange(len(segments)), found)
    is_done &= segments.required
    segments.required &= ~is_done
    context.table.notes.append(
        f"Done already, by {done.source}: {counted(is_done.sum(), 'street')}, of "
        f"{length_in_words(segments.length[is_done].sum(), context.length_unit)}."
    )
