import pytest

import bcp
from bcp.batch.known import Comparison
from bcp.batch.references import assess, read_table


def row(status="optimal", cost=100.0, bound=None, file="/set/a.txt", **fields):
    fields |= {"status": status, "cost": cost, "lower_bound": cost if bound is None else bound}
    return bcp.BatchRow(instance="a", key="a", file=str(file), sha256="", **fields)


@pytest.fixture
def against(write):
    return lambda text, row, **options: assess(row, read_table(write(text, "best.csv")), options)


@pytest.mark.parametrize(
    ("line", "result", "message"),
    [
        ("a,99.9,no", row(), "proven optimal at 100, but a solution costs 99.9 in best.csv"),
        ("a,99.9,no", row("feasible", 120, 100), "a lower bound of 100"),
        ("a,99.9,no", row("unknown", None, 100), "a lower bound of 100"),
        ("a,99.9,no", row("infeasible", None), "proven infeasible"),
        ("a,100.1,yes", row("feasible", 100, 90), "below the optimum of 100.1"),
    ],
)
def test_contradictions(against, line, result, message):
    assert message in against(f"instance,cost,proven_optimal\n{line}", result).contradiction


def test_a_worse_solution_under_a_valid_bound_is_only_a_gap(against):
    assert against("instance,cost\na,80", row("feasible", 100, 80)) == Comparison(gap=0.25)


def test_beating_an_unproven_value_is_news_and_no_contradiction(against):
    assert against("instance,cost\na,125", row()) == Comparison(
        gap=-0.2, improvement="costs 100, less than 125 in best.csv"
    )


def test_a_column_of_optima_is_proven(against):
    assert "below the optimum" in against("instance,optimum\na,125", row()).contradiction


def test_values_agree_to_the_digits_that_the_table_prints(against):
    assert against("instance,optimum\na,100.12", row(cost=100.1234)) == Comparison(gap=0)
    assert against("instance,optimum\na,100\nb,7.5", row(cost=100.1)).contradiction


def test_a_spreadsheets_table_is_read(against):
    text = "\ufeffBest known values\r\n\r\nName;BKS\r\nA.TXT;1.250,5\r\nb;-\r\n"
    assert against(text, row(cost=1250.5)) == Comparison(gap=0)


def test_lines_are_told_apart_by_customers_and_by_set(against):
    sizes = "instance,customers,cost\na,25,100\na,50,200"
    assert against(sizes, row(cost=200, customers=50)) == Comparison(gap=0)
    assert against(sizes, row(customers=10)).obstacle == "the table has no value for it"
    sets = "set,instance,cost\nx,a,100\ny,a,200"
    assert against(sets, row(cost=200, file="/y/a.txt")) == Comparison(gap=0)
    assert against(sets, row()).obstacle == "lines 2 and 3 of best.csv give different costs"


def test_with_vehicles_first_costs_compare_only_between_equal_fleets(against):
    def versus(vehicles):
        text = f"instance,vehicles,cost\na,{vehicles},90"
        return against(text, row(vehicles=3), objective="vehicles")

    assert versus(4) == Comparison()
    assert "proven optimal at 100" in versus(3).contradiction
    assert "proven to need 3 vehicles" in versus(2).contradiction
    assert "number of vehicles" in versus("").obstacle


def test_a_solution_beside_the_file_is_recomputed(spoke):
    file = spoke("a.txt", reach=5)
    file.with_suffix(".sol").write_text("Route #1: 1\nCost 3\n")
    assert assess(row(cost=10, file=file), {}, {}) == Comparison(gap=0)
    assert "costs 10 in a.sol" in assess(row(cost=11, file=file), {}, {}).contradiction
    assert "not feasible" in assess(row(cost=0, file=file), {}, {"customers": 0}).obstacle


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,seconds\na,1", "needs the columns instance and cost"),
        ("instance,cost\n", "lists no costs"),
        ("instance,cost\na,cheap", "line 2: the cost is 'cheap'"),
        ("instance,cost\na,-1", "line 2: the cost is -1"),
        ("instance,cost,proven\na,1,maybe", "line 2: proven is 'maybe'"),
    ],
)
def test_a_bad_table_is_refused(write, text, message):
    with pytest.raises(bcp.InputError, match=message):
        read_table(write(text))


def test_an_unknown_column_is_named_with_the_headings_that_count(write, caplog):
    read_table(write("instance,cost,size\nkite,12,2\n", "best.csv"))
    assert "column(s) 'size'; if one should count, head it customers," in caplog.text
