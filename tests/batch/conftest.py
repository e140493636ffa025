import pytest

from tests.tools.console import start_script


@pytest.fixture
def spoke(tmp_path):
    """Saves an instance of one customer, `reach` from the depot. Its optimum is twice that."""

    def save(name, reach=5, title="spoke", closes=900):
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            f"{title}\nVEHICLE\nNUMBER CAPACITY\n2 10\nCUSTOMER\n"
            "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
            f"0 0 0 0 0 1000 0\n1 {reach} 0 1 0 {closes} 0\n"
        )
        return path

    return save


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def desk(tmp_path):
    (tmp_path / "desk").mkdir()
    return tmp_path / "desk"


@pytest.fixture
def launch(tmp_path, out, desk):
    """Starts a batch of the saved instances in another process, with the solver of mishaps."""
    started = []

    def start(**options):
        options |= {"inputs": str(tmp_path / "in"), "output": str(out), "desk": str(desk)}
        script = (
            "import bcp, tests.batch.mishaps as mishaps\n"
            f"bcp.solve_batch(solver=mishaps.solver, **{options})"
        )
        started.append(start_script(script, desk / "ctrl-c"))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
