import pytest

import bcp

DUTCH = "Naam;Noord;Oost;Aantal;Duur\nLoods;52,09;5,12;0;0\nBar;52,02;5,22;3;90\n"
ROLES = {"name": "Naam", "lat": "noord", "longitude": "Oost", "demand": "Aantal"}


def test_unknown_headings_are_named_with_the_way_to_settle_them(read):
    with pytest.raises(bcp.InputError, match=r"line 2: .*'Naam', 'Noord'.* --column 'name=Naam'"):
        read("Maandag\n" + DUTCH.replace("Loods", "Depot"))


def test_columns_gives_roles_and_units(read):
    instance = read(DUTCH, columns=ROLES | {"service (s)": "Duur"}, capacity=5)
    assert instance.names == ("Loods", "Bar")
    assert instance.coordinates[1].tolist() == [52.02, 5.22]
    assert (instance.demands[1], instance.service_times[1]) == (3, 1.5)


def test_columns_settles_rivals_and_reaches_the_fleet(read):
    text = "x,y,weight,volume\n0,0,0,0\n1,1,7,2\n"
    columns = {"demand": "volume", "capacity": "Inhoud"}
    instance = read(text, columns=columns, fleet="Inhoud,count\n4,1\n")
    assert (instance.demands[1], instance.vehicle_types[0].capacity) == (2, 4)
    assert read(text, columns={"ignore": ["volume"]}, capacity=9).demands[1] == 7


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"colour": "Duur"}, "no column has the role 'colour'; use name, "),
        ({"service": "Tijd"}, "line 1: no column that could be the service is headed 'Tijd'"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(read, columns, message):
    with pytest.raises(bcp.InputError, match=message):
        read(DUTCH, columns=ROLES | columns)


def test_a_rare_spelling_counts_only_if_its_cells_fit_and_it_has_no_rival(read):
    header = "id,x,y,quantity,order_weight,deliver_to,drop_start,Delivery time\n"
    instance = read(header + "0,0,0,0,0,Yard,0,\n1,3,4,2,70,Mrs Hill,5,next day\n", capacity=9)
    assert (instance.demands[1], instance.windows[1]) == (2, ((5, float("inf")),))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Coordinates", '"-33.9, 151.25"'),
        ("location", "-33.9 151.25"),
        ("GPS", '"(-33,9; 151,25)"'),
        ("lng/lat", '"151.25,-33.9"'),
        ("geometry", "POINT (151.25 -33.9)"),
        ("position", "33.9°S 151.25°E"),
        ("lat,lon", "33°54'S,E 151.25"),
    ],
)
def test_a_position_has_several_forms(read, heading, cell):
    instance = read(f"name,{heading}\nDepot,{cell}\nInn,{cell}\n")
    assert instance.geographic
    assert instance.coordinates[1].tolist() == [-33.9, 151.25]


@pytest.mark.parametrize(
    ("rows", "depot", "warned"),
    [
        ("Inn,5,10,9\nCentral Warehouse,0,0,20", "Central Warehouse", False),
        ("Inn,,10,9\nDepot Utrecht,,0,5", "Depot Utrecht", False),
        ("Works,0,0,20\nOffice Depot,0,10,20", "Works", True),
        ("Works,0,0,20\nWarehouse Cafe,0,0,9", "Works", True),
        ("Home Depot,3,10,9\nDepot,0,0,20", "Depot", False),
        ("Home Depot,0,0,20\nDepot,0,0,20", "Depot", True),
        ("Works,0,0,20\nHome Depot,0,0,20", "Works", True),
        ("Depot North,0,0,20\nHome Depot 2,0,0,9", "Depot North", True),
        ("Inn,0,0,20\nLeeds Depot,0,0,20", "Leeds Depot", True),
        ("Works,0,0,20\nInn,0,10,9", "Works", False),
        ("Inn,0,10,9\nWorks,0,0,20", "Inn", True),
        ("Inn,0,10,9\nMill,0,10,9", "Inn", True),
    ],
)
def test_the_depot_is_told_by_its_name_and_its_traits(read, caplog, rows, depot, warned):
    text = "x,y,name,demand,service,closes\n" + "".join(f"1,1,{r}\n" for r in rows.split("\n"))
    assert read(text, capacity=9).names[0] == depot
    assert ("--depot" in caplog.text) == warned


def test_a_type_of_d_is_a_depot_only_where_it_cannot_be_a_delivery(read):
    assert read("name,type,x,y\nInn,C,1,1\nMill,C,2,2\nWorks,D,0,0\n").names[0] == "Works"
    assert read("name,type,x,y\nWorks,,0,0\nInn,D,1,1\nMill,D,2,2\n").names[0] == "Works"


@pytest.mark.parametrize("kind", ["Collection", "returns", "P", "C"])
def test_a_collection_is_not_planned_as_a_delivery(read, kind, caplog):
    text = f"name,Job type,x,y,demand\nDepot,,0,0,0\nInn,D,1,1,4\nMill,{kind},2,2,3\n"
    instance = read(text, capacity=9)
    assert (instance.demands.tolist(), instance.pickups.tolist()) == ([0, 4, 0], [0, 0, 3])
    assert f"line 4: Job type is {kind!r}, so the load of such a row is collected" in caplog.text
    assert read(text, capacity=9, columns={"ignore": "Job type"}).demands[2] == 3


def test_a_column_of_any_name_may_mark_a_pickup(read):
    instance = read("name,Soort,x,y,qty\nDepot,,0,0,\nInn,Delivery,1,1,4\nMill,Pickup,2,2,3\n")
    assert instance.pickups.tolist() == [0, 0, 3]
    assert ("Columns", "'Soort': pickup or delivery") in instance.source.understood


def test_depot_names_a_row_or_gives_a_position(read):
    text = "id,name,type,x,y\n7,Inn,,1,1\n8,North,depot,0,9\n9,South,depot,0,0\n"
    assert read(text, depot="south").names == ("South", "Inn")
    assert read(text, depot=[9, "North"]).names == ("South", "North", "Inn")
    for position in "-2.5,4", (-2.5, 4):
        assert read(text, depot=position).coordinates.tolist() == [[-2.5, 4], [1, 1]]
    with pytest.raises(bcp.InputError, match="no row is called 'East'"):
        read(text, depot="East")


def test_a_depot_with_no_row_may_be_a_site_of_the_matrix(read):
    instance = read("name,demand\nInn,2\n", depot="Yard", times=",Inn,Yard\nInn,0,7\nYard,5,0\n")
    assert instance.time_matrix.tolist() == [[0, 5], [7, 0]]


def test_a_capacity_column_is_the_vehicles_unless_it_varies(read):
    text = "x,y,demand,Vehicle capacity\n0,0,0,9\n1,1,4,\n2,2,4,{}\n"
    assert read(text.format(9)).vehicle_types[0].capacity == 9
    assert read(text.format(12), capacity=5).vehicle_types[0].capacity == 5
    with pytest.raises(bcp.InputError, match="line 4: Vehicle capacity differs"):
        read(text.format(12))


def test_a_count_of_zero_is_left_out_and_none_is_warned_of(read, caplog):
    instance = read("x,y\n0,0\n1,1\n", fleet="name,count,fixed cost\nvan,0\nbike,2\ncar,,5\n")
    assert [(v.name, v.count) for v in instance.vehicle_types] == [("bike", 2), ("car", None)]
    assert "line 4: no count means no limit, so any number of 'car'" in caplog.text


def test_one_role_for_two_columns_is_refused(read):
    with pytest.raises(bcp.InputError, match="'AM' and 'PM' are both given as the window"):
        read("x,y,AM,PM\n0,0,,\n1,1,8-9,14-15\n", columns={"window": ["AM", "PM"]})


def test_a_vehicle_number_is_a_count_only_with_a_warning(read, caplog):
    read("x,y,demand\n0,0,0\n1,1,1\n", fleet="vehicle number,capacity\n101,10\n102,10\n")
    assert "taking 'vehicle number' for how many there are" in caplog.text


def test_a_column_that_assigns_depots_marks_none(read, caplog):
    stops = "name,x,y,depot\nDepot,0,0,\nInn,0,3,{}\nMill,4,3,{}\n"
    with pytest.raises(bcp.InputError, match="line 4: depot is '2', but this column only marks"):
        read(stops.format(1, 2))
    assert read(stops.format("North", "South")).depots == 1
    assert "depot is 'North', but this column only marks" in caplog.text
