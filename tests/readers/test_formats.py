"""Every kind of file gives the same town, and none is misread in silence."""

import json
import shutil
import socket
import sqlite3
import zipfile

import pytest

import carprs
import street_exports as exports
import street_samples as town
from carprs import CarprsWarning, InputError


@pytest.mark.parametrize("name", town.FORMATS + exports.FORMATS)
def test_every_format_and_projection_gives_the_same_town(street_files, name, assert_is_the_town):
    assert_is_the_town(street_files[name])


@pytest.mark.parametrize("name", ["esri.json", "geom.osm", "town.kml", "inspire.gml", "town.gpx"])
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_text_in_another_encoding_than_it_declares(street_files, write, name, encoding):
    saved = street_files[name].read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    assert carprs.read(write(saved, name)).items == carprs.read(street_files[name]).items


def test_xml_in_the_code_page_that_it_declares(write):
    text = '<?xml version="1.0" encoding="windows-1251"?>' + exports.arcgis_kml()
    path = write(text.replace("Böök", "Садовая").encode("cp1251"), "town.kml")
    assert "Садовая Road" in {task.name for task in carprs.read(path).tasks}


def test_heights_and_measures_are_ignored(write, assert_is_the_town):
    features = exports.coded("name", oneway=("yes", "-1", "no"))
    raised = [([(*xy, 40 * n, None) for n, xy in enumerate(line)], own) for line, own in features]
    assert_is_the_town(write(town.geojson_text(raised), "town.geojson"))


@pytest.mark.parametrize("srs", [-1, 0])
def test_a_geopackage_with_an_undefined_system(street_files, tmp_path, srs):
    path = shutil.copy(street_files["metres.gpkg"], tmp_path)
    with (database := sqlite3.connect(path)):
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"UPDATE {table} SET srs_id = {srs}")
    database.close()
    with pytest.warns(CarprsWarning, match="the data's own unit"):
        street = carprs.read(path).streets[0]
    assert street.cost == pytest.approx(town.length_of(11, 12), rel=1e-3)


def test_a_shapefile_in_utf_8_without_a_cpg_in_an_awkward_folder(tmp_path, assert_is_the_town):
    (folder := tmp_path / "plain").mkdir()
    town.write_layer(folder / "streets.shp", encoding="utf-8")
    (folder / "streets.cpg").unlink()
    assert_is_the_town(folder.rename(tmp_path / "new!roads; old") / "streets.shp")


def test_nothing_is_written_beside_the_input(street_files, tmp_path):
    carprs.read(shutil.copy(street_files["inspire.gml"], tmp_path))
    assert [each.name for each in tmp_path.iterdir()] == ["inspire.gml"]


@pytest.mark.parametrize(
    "name",
    ["town.geojson", "town.osm", "geom.osm", "town.kml", "utm.gml", "feet.zip", "town.osm.gz"],
)
def test_a_file_that_is_cut_off_is_called_so(street_files, write, name):
    whole = street_files[name].read_bytes()
    with pytest.raises(InputError, match="is cut off"):
        carprs.read(write(whole[: len(whole) * 2 // 3], name))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"features": [{"geometry": nothing}]}', "is not sound JSON"),
        ("<kml><Document></Folder></kml>", "is not sound KML"),
        ("A letter to the council.\n", "in no format that carprs or GDAL knows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "in no format"),
        ("<!DOCTYPE html><html><body>Sign in<br></body></html>", "is a web page"),
        (
            '{"error": {"code": 400, "message": "Invalid query"}}',
            "server's complaint.*Invalid query",
        ),
    ],
)
def test_a_whole_file_is_not_called_cut_off(write, content, message):
    with pytest.raises(InputError, match=message) as caught:
        carprs.read(write(content, "streets.data"))
    assert "cut off" not in str(caught.value)


LINES = list(exports.coded("name"))
TIMEOUT = "runtime error: Query timed out"


@pytest.mark.parametrize(
    "content",
    [
        town.geojson_text(LINES, properties={"exceededTransferLimit": True}),
        town.geojson_text(LINES, numberMatched=5000),
        town.geojson_text(LINES, links=[{"rel": "next"}]),
        exports.esri_json(exceededTransferLimit=True),
        exports.inspire_gml('numberMatched="90" numberReturned="24"'),
        exports.overpass_xml(f"<remark>{TIMEOUT}</remark>"),
        json.dumps({"elements": [*exports.overpass_elements(with_points=True)], "remark": TIMEOUT}),
    ],
    ids=range(7),
)
def test_an_incomplete_download_is_warned_of(write, content):
    with pytest.warns(CarprsWarning, match="is an incomplete download"):
        assert len(carprs.read(write(content)).tasks) == 12


def test_no_file_makes_a_driver_fetch(write, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/wfs"
        schema = f"{address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=RoadLink"
        gml = exports.inspire_gml(
            'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
            f'xsi:schemaLocation="urn:roads {schema}"'
        )
        link = {"type": "link", "properties": {"href": address}}
        assert len(carprs.read(write(gml, "town.gml")).tasks) == 12
        assert len(carprs.read(write(exports.esri_json(crs=link), "town.json")).tasks) == 12
        for pointer in (
            f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{address}"
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
            f"<OGRWFSDataSource><URL>{address}</URL></OGRWFSDataSource>",
        ):
            with pytest.raises(InputError, match="only points to other files or to a server"):
                carprs.read(write(pointer, "streets.xml"))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_an_archive_in_an_archive_is_not_unpacked_unchecked(street_files, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "outer.zip", "w") as archive:
        archive.write(street_files["town.kmz"], "town.kml")
    with pytest.raises(InputError, match="holds another archive"):
        carprs.read(path)


def test_mapinfo_is_not_read_without_its_attributes(street_files, tmp_path):
    with pytest.raises(InputError, match=r"lacks its \.mid file"):
        carprs.read(shutil.copy(street_files["mapinfo.mif"], tmp_path))


def test_esri_json_with_its_keys_in_another_order(write, assert_is_the_town):
    document = json.loads(exports.esri_json())
    document["features"][0]["attributes"]["remark"] = "long " * 2000
    assert_is_the_town(write(json.dumps(document, sort_keys=True)))
