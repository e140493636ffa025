import pytest

import bcp
from bcp.examples import DELIVERIES, DEMO, generator


def test_the_shipped_files_are_what_the_generator_makes():
    assert DEMO.read_text() == generator.solomon_text()
    assert DELIVERIES.read_text() == generator.deliveries_text()


@pytest.mark.parametrize("seed", range(5))
def test_every_generated_customer_can_be_served_alone(write, seed):
    path = write(generator.solomon_text(40, seed))
    assert bcp.check(path, [[customer] for customer in range(1, 41)], max_vehicles=40)
