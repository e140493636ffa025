"""What could change the plan is asked about, and the options that are offered settle it."""

from math import inf

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import bcp
from bcp import cli
from bcp.system import shell

PLANE = "name,x,y,{}\nDepot,0,0,\nInn,0,3,{}\nMill,4,3,{}\n"
CLOCK = "name,lat,lon,window,{}\nDepot,52,5,07:00-18:00,\nInn,52.1,5,,{}\nMill,52,5.1,,{}\n"
BARE = "name,x,y\nDepot,0,0\nInn,0,3\n"

# The stops, further options, and words of the question.
DOUBTS = [
    (PLANE.format("Kisten", 6, 7), "--capacity 9", "holds numbers ('6', '7')"),
    (PLANE.format("Termin", "0830-0945", "1000-1200"), "", "'Termin' holds"),
    (PLANE.format("Termin", "8 bis 12 Uhr", "vor 10 Uhr"), "", "'Termin' holds"),
    (PLANE.format("notes", "09:00-10:00", ""), "--speed 30", "holds ranges of time"),
    (PLANE.format("Paid", "yes", "no"), "", "holds flags"),
    (PLANE.format("State", "open", "on hold"), "", "'State' holds words"),
    (PLANE.format("Nach", "Mill", ""), "", "the names of other rows"),
    (PLANE.format("Access", "through the narrow lane", ""), "", "'Access' holds text"),
    (PLANE.format("Number", 6, 6), "--capacity 9", "'Number' holds numbers"),
    (PLANE.format("Day", "2027-01-04", "2027-01-05"), "--speed 30", "'Day' holds times"),
    (PLANE.format("penalty", 50, 8), "", "skip cost=penalty"),
    (PLANE.format("prize", 50, 0), "", "has a 0"),
    (PLANE.format("skills", "crane", ""), "", "which no vehicle has"),
    (PLANE.format("demand", 6, 7), "", "no capacity limits them"),
    (PLANE.format("type", "Abholung", ""), "", "unknown kind of row"),
    (PLANE.format("closes,deadline", "50,40", "50,40"), "", "also gives the closes"),
    (CLOCK.format("closes", "10:00", "").replace("5,,10", "5,8:00-9:00,10"), "--speed 30", "both"),
    (CLOCK.format("service", 2.5, 1), "--speed 30", "bare numbers (2.5, 1)"),
    (CLOCK.format("service", 300, 600), "--speed 30", "bare numbers (300, 600)"),
    (CLOCK.format("service (Std)", 5, 6), "--speed 30", "no unit that is known"),
    (CLOCK.format("notes", "", ""), "", "give a speed"),
    (CLOCK.format("notes", "", "") + "Lost,0,0,,\n", "--speed 30", "far from the rest"),
    ("name,x,y\nInn,5.2204,52.0213\n", "--depot 52.09,5.12", "look like degrees"),
    ('name,gps\nDepot,"[5.12, 52.09]"\nInn,"[5.2, 52.1]"\n', "", "either degree first"),
    ("Capacity,70\n" + BARE, "", "a row above the header"),
    (BARE, "--depot 5,5", "named like a depot"),
    (BARE, "--fleet 'name,fixed cost\nRed,5\nBlue,5\n'", "gives no count"),
    (BARE, "--fleet 'number,fixed cost\n101,5\n102,5\n'", "could name vehicles"),
    (BARE, "--fleet 'name,count,capacity\nvan,1,5\nbike,1,\n'", "capacity is empty"),
    (
        "name\nDepot\nInn\n",
        "--times '0,9\n9,0\n' --fleet 'count,cost per km\n1,2\n'",
        "only travel",
    ),
    ("name,closes\nDepot,18:00\nInn,9:00\n", "--times '0,1.5\n2,0\n'", "the times have no unit"),
    (PLANE.format("Notes", "CANCELLED", "ring twice"), "", "'Notes' holds"),
    (PLANE.format("city,State", "Zeist,open", "Zeist,on hold"), "", "holds words ('on hold'"),
    (PLANE.format("Window notes", "mornings only", ""), "", "'Window notes' holds"),
    (PLANE.format("Bags per address", 3, 4), "--capacity 9", "'Bags per address' holds"),
    (PLANE.format("Trays no", 3, 4), "--capacity 9", "'Trays no' holds"),
    (PLANE.format("Abholadresse,Lieferadresse", "Am Kai 9,Weg 2", ","), "", "'Abholadresse' holds"),
    (BARE + "Depot (end),4,6\n", "--depot Depot", "named like the routes' end"),
    ("Vans,1\n" + BARE, "", "holds values ('Vans', '1')"),
    (BARE, "--fleet 'type,fixed cost\nvan,5\nvan,50\n'", "one vehicle or any number"),
    (BARE, "--fleet 'type,count,available\nvan,1,yes\ncar,1,no\n'", "'available' holds flags"),
    (PLANE.format("Notes", "ring twice", "before 10:00"), "", "('before 10:00', 'ring twice')"),
    (PLANE.format("Notes", "ring twice", "the shop has cancelled"), "", "('the shop has cancel"),
    (PLANE.format("Info", "use the side door after lunch", ""), "", "'Info' holds text"),
    (PLANE.format("required", "yes", "yes"), "", "required=required"),
    (BARE + "Mill,4,3\n", "--distances '0,1,99999\n1,0,2\n3,2,0\n'", "could mark a missing arc"),
    (BARE, "--fleet 'count,fixed cost\n1,50\n1,n/a\n'", "fixed cost is n/a"),
    (CLOCK.format("notes", "", ""), "--speed 30 --fleet 'count,max duration\n1,8\n'", "(8)"),
]
LACKING = [
    (PLANE.format("Pickup address", "Dock Road 9", ""), "", "a pickup at a place that it cannot"),
    (PLANE.format("Ship from address", "Dock Road 9", ""), "", "give its coordinates too"),
    (BARE, "--fleet 'count,Profile\n1,bike\n'", "roads for each vehicle"),
    (BARE, "--fleet 'count,home lat\n1,52.1\n'", "nor a home with coordinates"),
]


@pytest.fixture
def run(write, capsys):
    """The exit code and all that is printed. A value with a line break is a file's text."""

    def command(stops, options, verb="solve"):
        words = shell.split(options)
        words = [str(write(w, f"{at}.csv")) if "\n" in w else w for at, w in enumerate(words)]
        code = cli.main([verb, str(write(stops, "stops.csv")), *words])
        return code, "".join(capsys.readouterr())

    return command


@pytest.mark.parametrize(("stops", "options", "words"), DOUBTS, ids=[case[2] for case in DOUBTS])
def test_each_option_that_is_offered_settles_the_question(run, stops, options, words):
    code, message = run(stops, options)
    question, *answers = message.splitlines()
    assert (code, words in message, "questions are open" in message) == (2, True, False)
    answers = [answer for answer in answers if not answer.split()[-1].isupper()]
    outputs = [run(stops, f"{options} {answer}", "inspect") for answer in answers]
    assert not [text for _, text in outputs if question.split(": ")[-1] in text]
    assert any(code == 0 and "settle this first" not in text for code, text in outputs)


@pytest.mark.parametrize(("stops", "options", "rule"), LACKING, ids=[case[2] for case in LACKING])
def test_a_rule_that_the_model_lacks_is_refused_by_name(run, stops, options, rule):
    code, message = run(stops, options)
    assert code == 2
    assert rule in message.partition("bcp cannot plan")[2]


def test_one_round_of_questions_covers_the_stops_and_the_fleet(read):
    stops = "Naam;Noord;Oost;Aantal\nLoods;52,09;5,12;0\nBar;52,02;5,22;3\n"
    fleet = "Wagen;Stuks;Inhoud\nbus;2;10\n"
    roles = {"name": ["Naam", "Wagen"], "latitude": ["Noord"], "longitude": ["Oost"]}
    roles |= {"demand": ["Aantal"], "count": ["Stuks"], "capacity": ["Inhoud"]}
    with pytest.raises(bcp.InputError) as caught:
        read(stops, fleet=fleet)
    for role, headings in roles.items():
        assert all(f"--column {role}={heading}\n" in str(caught.value) for heading in headings)
    assert read(stops, fleet=fleet, columns=roles).vehicle_types[0].capacity == 10


def test_a_ton_beside_pounds_must_say_which(read):
    pounds = PLANE.format("weight (lb)", 1100, 1100)
    for options in {"capacity": "1 ton"}, {"fleet": "count,capacity (tons)\n2,1\n"}:
        with pytest.raises(bcp.InputError, match="2,000 lb or 1,000 kg"):
            read(pounds, **options)
    with pytest.raises(bcp.InputError, match="2,000 lb or 1,000 kg"):
        read(PLANE.format("weight (tons)", 1, 1), capacity="4000 lb")
    assert read(pounds, capacity="1 short ton").capacity_table == 2000
    assert read(pounds.replace("lb", "kg"), capacity="2 tons").capacity_table == 2000


def test_the_log_says_which_row_became_the_depot(run):
    code, text = run("name,x,y\nInn,0,0\nMill,0,3\nFarm,4,3\n", "")
    assert (code, "Inn, as the first row" in text) == (0, True)


def test_a_mark_forbids_its_arcs_before_the_unit_is_converted(read):
    stops, times = "name,closes\nDepot,18:00\nInn,9:00\n", "s,Depot,Inn\nDepot,0,600\nInn,9999,0\n"
    assert read(stops, times=times, forbidden_from=9999).times.tolist() == [[0, 10], [inf, 0]]
    assert read(stops, times=times, forbidden_from=inf).times[1, 0] == 166.65
    with pytest.raises(bcp.InputError, match="other arcs here than in the distances"):
        read(stops, times=times, distances="0,12000\n9000,0\n", forbidden_from=9999)


def test_a_required_stop_is_served_whatever_its_prize(read):
    stops = PLANE.format("prize,required", "5,yes", "0,no")
    assert read(stops).skip_costs.tolist() == [inf, inf, 0]
    with pytest.raises(bcp.InputError, match="line 4: an optional stop needs a 'skip cost'"):
        read(stops.replace("0,no", ",no"))


def test_ignoring_the_rest_leaves_what_has_a_role(read):
    text = "name,x,y,demand,Margin,Paid\nDepot,0,0,,,\nInn,0,3,4,0.4,yes\n"
    assert read(text, capacity=9, columns={"ignore": "*"}).demands[1] == 4
    with pytest.raises(bcp.InputError, match="no capacity limits"):
        read(text, columns={"ignore": "*"})


def test_a_word_that_is_new_tomorrow_is_asked_about(read):
    rows = {"keep": "Status:open", "ignore": "Status:cancelled"}
    assert read(PLANE.format("Status", "Open", "CANCELLED"), rows=rows).names == ("Depot", "Inn")
    assert len(read(PLANE.format("Status", "open", "open"), rows=rows).customers) == 2
    with pytest.raises(bcp.InputError, match="line 4: Status is 'on hold'"):
        read(PLANE.format("Status", "open", "on hold"), rows=rows)


def test_inspect_lists_the_questions_and_shows_the_rest(run):
    code, text = run(CLOCK.format("Kisten", 6, 7), "", "inspect")
    assert code == 0
    for words in "'window': window, clock times", "--column demand=Kisten", "--speed 30":
        assert words in text
    assert "at a speed" not in text


@pytest.mark.parametrize(
    "kept",
    [
        "\ufeff# The bakery\r\n\r\n--column 'demand=Big trays' --capacity 9  # each van\r\n",
        "--column demand=Big trays\n--capacity 9\n",
        "--column\ndemand=Big trays\n--capacity=9\n",
    ],
)
def test_answers_can_be_kept_in_a_file(run, write, kept):
    options = write(kept, "bakery.options")
    code, text = run(PLANE.format("Big trays", 6, 7), f"@{options} --quiet")
    assert (code, "Cost         16\n" in text) == (0, True)


def test_no_output_replaces_the_file_of_options(run, write):
    options = write("--quiet\n", "kept.csv")
    assert run(BARE, f"@{options} --output {options}")[0] == 2
    assert options.read_text() == "--quiet\n"


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Rechnungsnr.", 20271, 20272),
        ("Job", "C1", "C2"),
        ("First name", "Ann", "Bob"),
        ("Town", "Stornoway", "Cancelas"),
        ("Daytime phone", "0612345678", "0687654321"),
        ("Address,Formatted address", "High St 2,High Street 2", "Low Ln 9,Low Lane 9"),
        ("Address,Address line 2,E-mail address", "High St 2,Unit 4,a@b.nl", "Low Lane 9,,"),
        ("Notes", "ring or cancel", "back door"),
    ],
)
def test_a_column_with_one_sensible_reading_raises_no_question(read, heading, first, second):
    assert read(PLANE.format(heading, first, second)).names == ("Depot", "Inn", "Mill")


@pytest.mark.parametrize("heading", ["Notes (internal)", "Interne Bemerkung", "Margin note"])
def test_private_notes_stay_off_the_hand_outs(read, heading):
    assert read(PLANE.format(heading, "pays late", "")).source.headings == ()


def test_a_row_that_is_named_like_the_end_can_be_made_that(read):
    text = "name,x,y\nStart,0,0\nWest End,0,3\nMill,4,3\nEnd,4,6\n"
    assert bcp.solve_vrptw(read(text, rows={"end": "name:End"})).cost == 10


def test_a_row_of_sums_is_skipped_in_other_languages(read):
    text = PLANE.format("demand", 4, 5) + "Summe,,,9\n"
    assert read(text, capacity=9).demands.tolist() == [0, 4, 5]


def test_a_sheet_that_names_stops_is_asked_about(save):
    stops = [["name", "x", "y"], ["Depot", 0, 0], ["Inn", 0, 3]]
    with pytest.raises(bcp.InputError, match=r"sheet 'Called off'.*'Inn'"):
        bcp.read(save(orders=stops, Called_off=[["Not today"], ["Inn"]]))


def test_text_that_is_struck_out_within_a_cell_is_asked_about(save):
    name = CellRichText(TextBlock(InlineFont(strike=True), "Inn"), " shut")
    path = save(orders=[["name", "x", "y"], ["Depot", 0, 0], [name, 0, 3]])
    with pytest.raises(bcp.InputError, match=r"\('Inn shut'\) is struck out"):
        bcp.read(path)


def test_no_option_is_offered_that_could_not_work(run):
    assert "skills" not in run(PLANE.format("Jour", "lundi", "mardi"), "")[1]
    code, message = run(PLANE.format("demand", 6, 7), "--fleet 'name,count\nvan,2\n'")
    assert (code, "--capacity" in message, "give the fleet" in message) == (2, False, True)


def test_rows_can_be_left_out_by_any_word_that_repeats(run):
    _, message = run(PLANE.format("Jour", "lundi", "mardi") + "Farm,1,1,lundi\n", "")
    assert "--rows ignore=Jour:mardi --rows keep=Jour:lundi\n" in message
