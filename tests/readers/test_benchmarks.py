import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import carprs
import samples
from carprs import CarprsError, CarprsWarning, InputError, Stop, Street
from samples import ADJACENCY, CARPLIB, COLUMNS, LPR, NEARP


def essence(instance):
    return instance.items, instance.depot, instance.capacity, instance.vehicle_cost


@pytest.mark.parametrize("name", samples.UNDIRECTED)
def test_every_undirected_format_gives_the_square(write, name):
    instance = carprs.read(write(samples.UNDIRECTED[name]))
    tasks = [(task.tail, task.head, task.cost, task.demand) for task in instance.tasks]
    assert tasks == [(1, 2, 3, 2), (2, 3, 4, 3), (3, 4, 5, 4)]
    assert (instance.depot, instance.capacity, len(instance.streets)) == (1, 5, 4)


def test_lpr_has_arcs_service_costs_and_a_cost_for_each_route(write):
    instance = carprs.read(write(LPR))
    assert instance.tasks[2] == Street(3, 4, 5, 4, one_way=True, required=True, service_cost=50)
    assert (instance.name, instance.vehicle_cost) == ("square", 100)
    assert carprs.solve(instance, cycles=2).best.total_cost == 200 + 120 + 7 + 7 + 6


def test_nearp_has_stops_and_ignores_service_costs(write):
    instance = carprs.read(write(NEARP + "based on carp instance val 9a\n"))
    assert instance.tasks[0] == Stop(4, 1)
    assert carprs.solve(instance, cycles=2).best.total_cost == samples.OPTIMUM


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: ("Größe und Straßen\n" + text).replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "lower case": str.lower,
    "upper case": str.upper,
    "blank rows": lambda text: text.replace("\n", "\n \n"),
    "semicolons": lambda text: text.replace("\t", ";"),
    "title": lambda text: "Exported: 3 March 2024\n" + text,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", samples.ALL)
def test_files_as_people_save_them(write, name, saving):
    clean = carprs.read(write(samples.ALL[name]))
    assert essence(carprs.read(write(SAVINGS[saving](samples.ALL[name])))) == essence(clean)


def test_decimal_commas_negative_ids_parallel_edges_and_loops(write):
    rows = "-1 2 0,5 1\n-1 2 2,25 1\n2 2 1 1\n"
    instance = carprs.read(write(f"DEPOT: -1\nCAPACITY: 9\nNODES COST DEMAND\n{rows}END"))
    assert carprs.solve(instance, cycles=1).best.total_cost == 3.75


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        (CARPLIB, "coste 4", "coste four", 'line 12: the cost "four" is not a number'),
        (CARPLIB, "coste 4", "coste nan", 'line 12: the cost "nan" is not a number'),
        (CARPLIB, "coste 4", "coste 4,000", "line 12: .* ambiguous"),
        (CARPLIB, "coste 4", "coste -4", "line 12: the cost -4 is negative"),
        (CARPLIB, "demanda 4", "demanda 6", "line 13: .* demand of 6, above the capacity of 5"),
        (CARPLIB, "DEPOSITO :   1", "DEPOSITO : 9", "line 16: the depot 9 is not a vertex"),
        (CARPLIB, "CAPACIDAD : 5", "CAPACIDAD : lots", 'line 7: the capacity "lots"'),
        (CARPLIB, "CAPACIDAD : 5", "", "gives no capacity"),
        (CARPLIB, "( 2, 3)", "2, 3)", "line 12: .* is not a street"),
        (CARPLIB, "coste 6", "coste 6 demanda 1", "line 15: .* not listed as required"),
        (COLUMNS, "2\t3\t4\t3", "two\t3\t4\t3", 'line 10: the vertex "two"'),
        (COLUMNS, "2\t3\t4\t3", "2\t3\t4\t-3", "line 10: the demand -3 is negative"),
        (LPR, "( 4, 1)", "( 1, 4)", "line 13: .* from 3 to 4 has no way back to the depot"),
        (NEARP, "E2\t2\t3\t4", "E2\t2\t3\tx", 'line 17: the cost "x"'),
        (NEARP, "E2\t", "Q2\t", "line 17: .* is not a known row"),
        (ADJACENCY, "2 4 3\n", "2 9 3\n", "line 6: vertex 3 does not list"),
    ],
)
def test_bad_values_are_named_with_their_line(write, sample, old, new, message):
    with pytest.raises(InputError, match=message):
        carprs.read(write(sample.replace(old, new)))


@pytest.mark.parametrize("name", samples.ALL)
def test_a_file_cut_anywhere_never_loses_a_street_in_silence(write, name):
    sample = samples.ALL[name]
    whole = essence(carprs.read(write(sample)))
    for length in range(len(sample)):
        try:
            assert essence(carprs.read(write(sample[:length]))) == whole
        except (InputError, CarprsWarning):
            continue


@pytest.mark.parametrize("name", samples.ALL)
def test_a_file_that_lacks_its_last_lines_is_cut_off(write, name):
    lines = samples.ALL[name].splitlines(keepends=True)
    with pytest.raises(InputError, match="cut off"):
        carprs.read(write("".join(lines[: -4 if name == "nearp" else -2])))


@pytest.mark.parametrize(
    ("sample", "old", "new"),
    [
        (CARPLIB, "ARISTAS_REQ : 3", "ARISTAS_REQ : 7"),
        (CARPLIB, "VERTICES : 4", "VERTICES : 1000000"),
        (COLUMNS, "REQUIRED EDGES: 3", "REQUIRED EDGES: 7"),
        (NEARP, "E:\t2", "E:\t7"),
        (ADJACENCY, "4\n4\n", "4\n7\n"),
    ],
)
def test_a_wrong_count_is_only_a_warning(write, sample, old, new):
    with pytest.warns(CarprsWarning, match="the header counts"):
        miscounted = carprs.read(write(sample.replace(old, new)))
    assert essence(miscounted) == essence(carprs.read(write(sample)))


def test_an_instance_written_twice_is_read_once(write):
    with pytest.warns(CarprsWarning, match="twice"):
        assert len(carprs.read(write(NEARP * 2)).tasks) == 4


def test_two_different_instances_are_refused(write):
    with pytest.raises(InputError, match="second time"):
        carprs.read(write(CARPLIB + CARPLIB.replace("coste 6", "coste 7")))


def test_the_caller_can_replace_the_depot_and_the_capacity(write):
    instance = carprs.read(write(CARPLIB.replace("D : 5", "D : 1")), depot="3", capacity=9)
    assert (instance.depot, instance.capacity) == (3, 9)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Dear reader", "no format"),
        (b"\x1f\x8b\x08\0\x01\x02" * 9, "not sound as an archive"),
        (b"\xfd7zXZ\0\0\x04" * 9, "in no format"),
    ],
)
def test_other_files_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        carprs.read(write(content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.dat: No such file"):
        carprs.read(tmp_path / "absent.dat")


@given(
    st.sampled_from(list(samples.ALL.values())),
    st.integers(0, 400),
    st.integers(0, 6),
    st.text("0123456789-.,:() \neEN", max_size=6),
)
def test_a_mutated_file_gives_a_sound_plan_or_a_clear_error(tmp_path_factory, text, at, cut, new):
    path = tmp_path_factory.mktemp("mutated") / "instance.dat"
    path.write_text(text[:at] + new + text[at + cut :])
    try:
        with warnings.catch_warnings(action="ignore", category=CarprsWarning):
            instance = carprs.read(path)
    except CarprsError as error:
        assert path.name in str(error)  # noqa: PT017
    else:
        assert carprs.check(instance, carprs.solve(instance, cycles=0)) == []
