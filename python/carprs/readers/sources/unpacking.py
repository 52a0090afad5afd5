"""Getting at the file inside an archive or a folder, without letting it expand for ever."""

import bz2
import gzip
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from carprs._util import files
from carprs._util.errors import InputError, flag, suggestion
from carprs._util.limits import LARGEST_FILE, refuse_expansion

_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_PREFERRED = ((".shp", ".gpkg"), (".geojson", ".osm", ".pbf", ".graphml", ".csv", ".json", ".dat"))
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


class File(NamedTuple):
    """Where a file can be read, and what messages call it.

    Attributes:
        was_chosen: Whether it is the member of a folder or an archive that the caller named.
    """

    path: Path
    shown: str
    was_chosen: bool = False

    def __str__(self) -> str:
        return self.shown

    @property
    def stem(self) -> str:
        path = Path(self.shown)
        return Path(path.stem).stem if path.suffix in (".gz", ".bz2", ".zip", ".pbf") else path.stem

    def damaged(self, kind: str, error: object) -> InputError:
        detail = " ".join(str(error).replace(str(self.path), self.shown).split())[:200]
        return InputError(
            f"{self} is cut off, or is not sound {kind} ({detail}). Get a whole copy."
        )


@contextmanager
def unpacked(path: Path, layer: str | None) -> Iterator[File]:
    was_chosen = False
    if path.is_dir():
        names = [each.name for each in path.iterdir()]
        if any(name.lower().endswith(".shp") for name in names):
            path /= _chosen(path, names, layer)
            was_chosen = path.stem == layer
    elif path.suffix.lower() in _COMPANIONS and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    start = files.read_bytes(path, 4) if path.is_file() else b""
    if start and path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path} is larger than {LARGEST_FILE:,} bytes. Cut out one district.")
    if not start.startswith((b"\x1f\x8b", b"BZh", b"PK\3\4")):
        yield File(path, str(path), was_chosen)
        return
    with tempfile.TemporaryDirectory(prefix="carprs-") as folder:
        try:
            if start.startswith(b"PK"):
                inner, was_chosen = _from_zip(path, Path(folder), layer)
            else:
                inner = _decompressed(path, Path(folder, path.stem), is_gzip=start[0] == 0x1F)
        except InputError:
            raise
        except _DAMAGE as error:
            raise File(path, str(path)).damaged("as an archive", error) from None
        yield File(inner, str(path), was_chosen)


def is_workbook(path: Path) -> bool:
    if not path.is_file() or files.read_bytes(path, 4) != b"PK\3\4":
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return "[Content_Types].xml" in archive.namelist()
    except _DAMAGE:
        return False


def _from_zip(path: Path, folder: Path, layer: str | None) -> tuple[Path, bool]:
    with zipfile.ZipFile(path) as archive:
        # zipfile never gives more than the size that a member declares.
        refuse_expansion(
            path, path.stat().st_size, sum(each.file_size for each in archive.filelist)
        )
        if is_workbook(path):
            return path, False
        chosen = Path(_chosen(path, archive.namelist(), layer))
        for name in archive.namelist():
            if Path(name).suffix and Path(name).with_suffix("") == chosen.with_suffix(""):
                target = folder / f"inner{Path(name).suffix.lower()}"
                with archive.open(name) as stream, target.open("wb") as file:
                    shutil.copyfileobj(stream, file)
    return folder / f"inner{chosen.suffix.lower()}", chosen.stem == layer


def _decompressed(path: Path, target: Path, *, is_gzip: bool) -> Path:
    with path.open("rb") as packed, target.open("wb") as file:
        stream = gzip.open(packed) if is_gzip else bz2.open(packed)  # noqa: SIM115
        while chunk := stream.read(2**20):
            file.write(chunk)
            refuse_expansion(path, packed.tell(), file.tell())
    return target


def _chosen(holder: Path, names: Sequence[str], layer: str | None) -> str:
    # A Mac adds a hidden shadow of each file to an archive.
    visible = [name for name in names if not Path(name).name.startswith(".")]
    for suffixes in _PREFERRED:
        found = {Path(name).stem: name for name in visible if name.lower().endswith(suffixes)}
        if len(found) == 1:
            return found.popitem()[1]
        if found:
            if (wanted := layer or "edges") in found:
                return found[wanted]
            raise InputError(
                f"{holder} holds several layers; name one with {flag('layer')}. "
                f"{suggestion(layer or '', sorted(found))}"
            )
    raise InputError(f"{holder} holds no Shapefile or other street data. Give the file itself.")
