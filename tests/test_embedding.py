"""carprs inside other programs: processes, threads, a service and a notebook."""

import asyncio
import json
import socket
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import httpx
import nbclient
import nbformat
import pytest

import carprs
import samples

EXAMPLES = Path(__file__).parent.parent / "examples"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or forks")


def output_of(script):
    command = [sys.executable, "-c", "import carprs\n" + textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert done.stderr == ""
    return done.stdout.split()


def test_importing_prints_nothing_configures_nothing_and_needs_no_extra():
    script = """
        import logging, signal, sys, threading
        print(len(logging.root.handlers + logging.getLogger("carprs").handlers))
        print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
        print(threading.active_count())
        print(*sys.modules.keys() & {"matplotlib", "shapely", "pandas", "scipy", "networkx"})
    """
    assert output_of(script) == ["0", "True", "1"]


@on_linux
def test_a_forked_child_can_solve_and_can_go_on_with_its_parents_solver():
    script = """
        import os
        town = carprs.generate_town(60)
        solver = carprs.Solver(town, cycles=2, threads=2)
        solver.step()
        if os.fork():
            os.wait()
        solver.step()
        print(solver.plan == carprs.solve(town, cycles=2, threads=2), flush=True)
    """
    assert output_of(script) == ["True", "True"]


@on_linux
def test_each_solver_has_the_threads_it_was_given_and_gives_them_back():
    script = """
        import os, time
        def threads():
            return len(os.listdir("/proc/self/task"))
        town, before = carprs.generate_town(500), threads()
        solvers = [carprs.Solver(town, threads=count) for count in (1, 3)]
        [solver.step() for solver in solvers]
        print(threads() - before)
        del solvers
        while threads() > before:
            time.sleep(0.01)
    """
    assert output_of(script) == ["4"]


def test_the_tutorial_runs_and_draws(tmp_path):
    notebook = nbformat.read(EXAMPLES / "tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(
        notebook, timeout=120, resources={"metadata": {"path": tmp_path}}
    ).execute()
    outputs = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", ())]
    assert sum("image/png" in each for each in outputs) == 4
    assert sum("<svg" in each.get("text/html", "") for each in outputs) == 3


@pytest.fixture(scope="module")
def service():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, EXAMPLES / "service.py", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            with httpx.Client(
                base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False
            ) as client:
                while server.poll() is None and not answers(client):
                    time.sleep(0.05)
                yield client
        finally:
            server.terminate()


def answers(client):
    try:
        return client.get("/health").is_success
    except httpx.ConnectError:
        return False


def submit(service, content=samples.CARPLIB, **order):
    return service.post("/jobs", content=content, params=order)


@pytest.mark.xdist_group("service")
def test_the_service_finishes_twenty_jobs_at_once_and_stays_healthy(service, tmp_path):
    async def one_job(client):
        id = (await submit(client, time_limit=0.3)).json()["id"]
        lines = (await client.get(f"/jobs/{id}/events")).text.splitlines()
        kinds = [json.loads(line[5:])["kind"] for line in lines if line.startswith("data:")]
        plan = carprs.Plan.model_validate((await client.get(f"/jobs/{id}/plan")).json())
        return kinds[0], kinds[-1], plan

    async def all_jobs():
        async with httpx.AsyncClient(
            base_url=service.base_url, timeout=60, trust_env=False
        ) as client:
            jobs, running = asyncio.gather(*(one_job(client) for _ in range(20))), []
            while not jobs.done():
                running.append((await client.get("/health")).json()["running"])
                await asyncio.sleep(0.02)
            return await jobs, running

    results, running = asyncio.run(all_jobs())
    (file := tmp_path / "sample.dat").write_text(samples.CARPLIB)
    instance = carprs.read(file)
    for first, last, plan in results:
        assert (first, last, carprs.check(instance, plan)) == ("started", "finished", [])
    # On a busy machine, a job's time may be gone before it has improved on its first plan.
    assert min(plan.best.total_cost for *_, plan in results) == samples.OPTIMUM
    assert max(running) >= 4


@pytest.mark.xdist_group("service")
def test_a_cancelled_job_keeps_its_plan(service):
    id = submit(service, time_limit=300).json()["id"]
    with service.stream("GET", f"/jobs/{id}/events") as events:
        assert next(events.iter_lines()) == "event: started"
    assert service.get(f"/jobs/{id}/plan").status_code == 409
    assert service.delete(f"/jobs/{id}").json()["state"] == "cancelled"
    assert service.get(f"/jobs/{id}/plan").json()["format"] == "carprs-plan"


@pytest.mark.xdist_group("service")
def test_the_service_keeps_within_its_bounds(service):
    assert submit(service, bytes(9 * 2**20)).status_code == 413
    assert submit(service, time_limit=301).status_code == 422
    assert submit(service, nodes="nodes.csv").status_code == 422
    assert "The upload is cut off, or in no format" in submit(service, "nonsense").json()["detail"]
    replies = [submit(service, time_limit=300) for _ in range(51)]
    assert [reply.status_code for reply in replies] == [202] * 50 + [429]
    assert service.get("/health").json() == {"jobs": 50, "running": 4}
    for reply in replies[49::-1]:
        assert service.delete(f"/jobs/{reply.json()['id']}").json()["state"] == "cancelled"
