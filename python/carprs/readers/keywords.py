"""Written by tools/generate.py from the declared settings. Run `make format` to renew it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from carprs.model.keywords import InstanceKeywords
from carprs.model.sources import Source


class ReadKeywords(InstanceKeywords, total=False):
    """What `read` takes."""

    ignore_turn_restrictions: bool | None
    """Leave out the turn restrictions of OpenStreetMap or Overture."""
    profile: Literal["car", "truck", "bicycle", "foot"] | None
    """Whose rules of the road apply."""
    vehicle_weight: float | None
    """To hold against limits. A truck's is 18."""
    vehicle_height: float | None
    """To hold against limits. A truck's is 3.5."""
    close: str | Sequence[str] | None
    """Neither drive nor serve the streets that meet it."""
    close_within: object
    """The same for the streets that enter its polygons."""
    serve: str | bool | Sequence[str] | None
    """Only the streets that meet it, such as highway=primary,secondary."""
    serve_within: object
    """Only the streets whose middle is inside its polygons."""
    serve_file: Source | None
    """Only the streets that this table or layer lists, or that its points lie beside."""
    done: Source | None
    """Not the streets that it lists, or that its tracks follow."""
    assign: str | None
    """Streets with the same value here share a route. Blank ones are free."""
    assign_file: Source | None
    """Take that column from this layer, which carprs wrote and you have edited."""
    both_directions: str | bool | Sequence[str] | None
    """Serve these streets once each way."""
    left_hand_traffic: bool | None
    """Going each way, serve the points on the left, and not on the right."""
    demand_rate: float | None
    """The demand for each metre."""
    speed: float | None
    """Of driving, in km/h. With it, costs are seconds by default."""
    serving_speed: float | None
    """While serving. By default, that of driving."""
    minimise: Literal["distance", "time"] | None
    """What costs are. With a speed, distance gives the fewest kilometres within a shift."""
    deadline: Mapping[Any, Any] | str | Sequence[str] | None
    """Finish these streets within that time of setting out, such as class=A:2h."""
    columns: Mapping[Any, Any] | str | Sequence[str] | None
    """The column for a role, such as length=LEN_M or one_way=none."""
    one_way_values: Mapping[Any, Any] | str | Sequence[str] | None
    """What each value of the one-way column means: forward, backward, both, closed, or north, east,
    south or west."""
    nodes: Source | None
    """A table of id, x and y, or a layer of points, for the vertices."""
    layer: str | None
    """The layer or the sheet, in a file that has several."""
    crs: object
    """The coordinate system, such as EPSG:27700. It replaces the file's."""
    encoding: str | None
    """Of a text file or a Shapefile, such as cp1250."""
    tolerance: float | None
    """Join ends this near to each other or to a street. By default 0.5."""
