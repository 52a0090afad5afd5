"""The real street networks that the benchmarks read, by the names of their files in a folder."""

import warnings
from pathlib import Path

import carprs

TURN_COSTS = {"u_turn_cost": 300, "left_turn_cost": 30, "right_turn_cost": 15}


def read(folder: Path, town: str, **settings: object) -> carprs.Instance:
    file, own = {
        "Cambridge": ("cambridge_ma_centerlines.geojson", {"depot": (-71.105, 42.367)}),
        "Helsinki": ("Helsinki.osm.pbf", {}),
        "Krems": ("krems.osm.gz", {}),
        "Paris": ("paris_streets.csv", {"depot": 4516, "nodes": folder / "paris_nodes.csv"}),
    }[town]
    with warnings.catch_warnings(action="ignore", category=carprs.CarprsWarning):
        return carprs.read(folder / file, skip_unreachable=True, **own | settings)
