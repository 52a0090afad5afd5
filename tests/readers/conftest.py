import pytest

import carprs
import street_samples as town


@pytest.fixture(scope="session")
def cost_of():
    def cost_of(source, **settings):
        instance = carprs.read(source, **settings)
        plan = carprs.solve(instance, cycles=1, threads=1)
        assert carprs.check(instance, plan) == []
        return plan.best.total_cost

    return cost_of


@pytest.fixture(scope="session")
def optimum():
    streets = [
        carprs.Street(a, b, town.length_of(a, b), 1, one_way=(a, b) in town.ONE_WAY)
        for a, b in town.STREETS
    ]
    return carprs.solve(carprs.Instance(streets, depot=11), cycles=2, threads=1).best.total_cost


@pytest.fixture(scope="session")
def assert_is_the_town(optimum):
    def check(source, **settings):
        depot = 11 if str(source).endswith(("edges.csv", ".ods")) else town.DEPOT
        instance = carprs.read(source, depot=depot, **settings)

        def junction(vertex):
            if not instance.coordinates:
                return vertex
            x, y = instance.coordinates[vertex]
            return next(n for n, xy in town.NODES.items() if abs(xy[0] - x) + abs(xy[1] - y) < 1e-5)

        one_way = {(junction(s.tail), junction(s.head)) for s in instance.streets if s.one_way}
        assert (len(instance.tasks), one_way) == (12, town.ONE_WAY)
        assert [task.name for task in instance.tasks].count("Böök Road") == 2
        plan = carprs.solve(instance, cycles=1, threads=1)
        assert carprs.check(instance, plan) == []
        assert plan.best.total_cost == pytest.approx(optimum, rel=1e-4)
        return instance

    return check


@pytest.fixture
def drawn(write):
    """Writes shapes whose coordinates are in units of about a metre, each perhaps with a dict."""

    def drawn(*features, name="layer.geojson"):
        pairs = [each if isinstance(each, tuple) else (each, {}) for each in features]
        scaled = [([(x * 9e-6, y * 9e-6) for x, y in line], own) for line, own in pairs]
        return write(town.geojson_text(scaled), name)

    return drawn


@pytest.fixture
def layer(drawn):
    def read(*features, **settings):
        defaults = {"depot": (0.0, 0.0), "skip_unreachable": True}
        return carprs.read(drawn(*features), **defaults | settings)

    return read
