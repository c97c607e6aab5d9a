"""Counts the false alarms of `likely-typo` on made-up projects in which every element is right.

    python benchmarks/false_typos.py [LIST...] [--rounds N] [--show]

A LIST is a text file of names or codes, one a line; without any, the lists below are used. Each
project takes neighbours from one sorted list, so that far more of them look alike than by chance.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from random import Random

from aimms_lsp import check_file
from aimms_lsp.syntax.words import quote
from tables import heading, row

LISTS = {
    "places": """Aalborg Aalst Aarhus Almere Altena Altona Amberg Ansbach Arnhem Assen Bamberg
    Basel Bergen Berlin Bern Bolton Bonn Boston Breda Bremen Brest Cadiz Cork Delft Derby Dessau
    Essen Faro Gent Genk Genoa Gouda Graz Hagen Halle Hamburg Homburg Hull Kassel Kiel Leiden Leon
    Lille Linz Lund Lyon Mainz Malaga Metz Milan Namur Nantes Nice Oslo Palma Parma Passau Porto
    Riga Rome Siegen Singen Split Tartu Tours Turin Turku Ulm Varna Venlo Verona Wels York""",
    "products": """Apples Barley Batter Beans Beef Beer Beet Bitter Bolts Boots Bread Butter Cable
    Cheese Coal Cocoa Coffee Coke Copper Cotton Cream Diesel Ethane Ethanol Flour Glass Grapes Honey
    Iron Juice Lemons Lime Maize Malt Meat Methane Methanol Milk Nails Nuts Oats Paper Pasta Paste
    Peas Pears Pepper Propane Propene Rails Rice Salt Sand Screws Soap Soup Steel Sugar Table Tiles
    Timber Tires Toffee Wheat Wine Wire Wood Wool Yeast Zinc""",
    "codes": """AMS ARN ATH BCN BER BGO BGY BLL BRE BRU BUD CDG CGN CPH DUB DUS FRA GOT HAJ HAM HEL
    LGW LHR LIN LIS MAD MAN MUC OSL OTP RIX TLL TRD TRN BEANR BEGNE BEZEE DEBRE DEBRV DEHAM DKAAL
    DKAAR FRLEH NLAMS NLRTM NOBGO NOOSL SEGOT MISC MISE MISS MISW PJMC PJMD PJME PJMW SPPC SPPN
    SPPS SRCA SRCE GasCC GasCT CoalIGCC WindOn WindOff ZoneA ZoneB ZoneC NOx SOx""",
    "numbered": """Crane1 Crane2 Frame1 Line1 Line2 Line3 Link1 Link2 Mill1 Mine1 Mine2 Mixer1
    Mixer2 Pack1 Pick1 Pick2 Plane1 Plant1 Plant2 Plant3 Port1 Port2 Post1 Pump1 Pump2 Rack1 Rack2
    Shift1 Shift2 Ship1 Shop1 Shop2 Site1 Size1 Size2 Stage1 Stage2 State1 Store1 Tank1 Tank2 Task1
    Task2 Track1 Train1 Truck1 Truck2 Truck3 Week1 Week2 Zone1 Zone2""",
}
SIZE = 24
MODEL = """Model M {
    Set Things { Index: i, j; }
    Set Some { SubsetOf: Things; }
    Set Others { Index: o; }
    Parameter A { IndexDomain: i; } Parameter B { IndexDomain: i; } Parameter C { IndexDomain: i; }
    Parameter D { IndexDomain: o; } Parameter Flow { IndexDomain: (i,j); }
}"""
Statements = list[str]


def members(name: str, elements: list[str]) -> str:
    return f"{name} := DATA {{ {', '.join(elements)} }} ;\n"


def values(name: str, keys: list[str]) -> str:
    return members(name, [f"{key} : 1" for key in keys])


def most(elements: list[str], random: Random) -> list[str]:
    return random.sample(elements, len(elements) * 2 // 3)


def two_sets(elements: list[str], random: Random) -> Statements:
    ours, theirs = elements[::2], elements[1::2]
    listed = [members("Things", ours), members("Others", theirs)]
    return [*listed, values("A(i)", most(ours, random)), values("D(o)", most(theirs, random))]


def two_sets_without_lists(elements: list[str], random: Random) -> Statements:
    ours, theirs = elements[::2], elements[1::2]
    return [values("A(i)", ours), values("B(i)", most(ours, random)), values("D(o)", theirs)]


def a_set_and_a_subset(elements: list[str], random: Random) -> Statements:
    listed = [members("Things", elements), members("Some", elements[:8])]
    return [*listed, values("A(i)", most(elements, random))]


def sparse_lists(elements: list[str], random: Random) -> Statements:
    return [values(f"{name}(i)", most(elements, random)) for name in "ABC"]


def sparse_pairs(elements: list[str], random: Random) -> Statements:
    pairs = {"({}, {})".format(*random.sample(elements, 2)) for _ in range(2 * len(elements))}
    return [values("Flow(i,j)", sorted(pairs))]


def data_adds_to_a_list(elements: list[str], random: Random) -> Statements:
    return [members("Things", most(elements, random)), values("A(i)", most(elements, random))]


FORMS: list[Callable[[list[str], Random], Statements]] = [
    *(two_sets, two_sets_without_lists, a_set_and_a_subset),
    *(sparse_lists, sparse_pairs, data_adds_to_a_list),
]


def alarms(statements: Statements, has_model: bool, is_one_file: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        texts = ["".join(statements)] if is_one_file else statements
        for number, text in enumerate(texts):
            (folder / f"{number}.txt").write_text(text, "utf-8")
        if has_model:
            (folder / "m.aimms").touch()
            (folder / "MainProject").mkdir()
            (folder / "MainProject/m.ams").write_text(MODEL, "utf-8")
        found = (finding for path in folder.glob("*.txt") for finding in check_file(path))
        return [finding.message for finding in found if finding.rule == "likely-typo"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=12, help="projects of each list and form")
    parser.add_argument("--show", action="store_true")
    options = parser.parse_args()
    lists = {path.stem: path.read_text("utf-8").splitlines() for path in options.lists}
    lists = lists or {name: text.split() for name, text in LISTS.items()}
    random, counts = Random(0), Counter[tuple[str, str]]()
    for name, elements in lists.items():
        elements = sorted(set(elements))
        for form in FORMS:
            for number in range(options.rounds):
                start = random.randrange(len(elements) - SIZE)
                chosen = random.sample(list(map(quote, elements[start : start + SIZE])), SIZE)
                found = alarms(form(chosen, random), number % 2 == 0, number % 4 < 2)
                counts[form.__name__, name] += len(found)
                for message in found if options.show else ():
                    print(f"{form.__name__}: {message}")
    heading(f"false alarms in {options.rounds} projects", *lists)
    for form in FORMS:
        row(form.__name__.replace("_", " "), *(str(counts[form.__name__, n]) for n in lists))
    print(f"\n{counts.total()} in {len(lists) * len(FORMS) * options.rounds} projects")


if __name__ == "__main__":
    main()
