"""A small trading desk on disk, for trading day 15 January 2025."""

from datetime import UTC, datetime

from semdesk.actions.offers import build, check_files, open_desk

AT = datetime(2025, 1, 14, 12, tzinfo=UTC)
DAY = "2025-01-14 23:00,2025-01-15 23:00"
STANDING = """unit,from,name,order,value
GU_1,2024-01-01,PARTICIPANT,,PT_1
GU_1,2024-01-01,MAX_MW,,100
GU_1,2024-01-01,JURISDICTION,,ROI
GU_1,2024-01-01,FUEL,,GAS
GU_1,2024-01-01,FIRM_ACCESS_MW,,100
GU_1,2024-01-01,MIN_ON_HOURS,,2
GU_1,2024-01-01,MIN_OFF_HOURS,,1
GU_1,2024-01-01,RAMP_UP_RATE,1,2
GU_1,2024-01-01,RAMP_UP_BREAK,1,50
GU_1,2024-01-01,RAMP_UP_RATE,2,5
GU_1,2024-01-01,RAMP_DOWN_RATE,,5
"""
OFFERS = "unit,from,to,curve,quantity,price"
COSTS = "start_cost_hot,start_cost_warm,start_cost_cold,no_load_cost"
RESERVE = "min_energy_mw,range_min_mw,range_max_mw,response_ratio,response_seconds"


def offers(*steps, more="", span=DAY, unit="GU_1"):
    """Each step is `curve,quantity,price` and any further cells."""
    return "\n".join([f"{OFFERS}{',' if more else ''}{more}", *(f"{unit},{span},{step}" for step in steps)]) + "\n"


def standing_offers(*rows, more=""):
    header = f"unit,days,from,to,curve,quantity,price{',' if more else ''}{more}"
    return "\n".join([header, *(f"GU_1,{row}" for row in rows)]) + "\n"


def lines(*rows, more=""):
    """Each row is `from,to,from_mw,to_mw`. A bare clock time is on the 15th; `start` and `end` are the day's."""
    return _table(f"unit,from,to,from_mw,to_mw{',' if more else ''}{more}", rows)


def availability(*rows):
    return _table("unit,from,to,availability,min_stable,min_output,reason", rows)


def _table(header, rows):
    def time(text):
        named = {"start": "2025-01-14 23:00", "end": "2025-01-15 23:00"}
        return named.get(text, text if "-" in text else f"2025-01-15 {text}")

    cells = [row.split(",") for row in rows]
    return "\n".join([header, *(",".join(["GU_1", time(row[0]), time(row[1]), *row[2:]]) for row in cells)]) + "\n"


SIMPLE = offers("inc,50,60", "inc,100,70", "dec,50,50", "dec,100,55")
COMPLEX = offers("inc,100,70,900,1500,2400,200", "dec,100,55", more=COSTS)
FLAT = lines("start,end,40,40")


def write(folder, name, text):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def desk_of(folder, table, standing=STANDING, others=(), **options):
    """The table, the standing data, and whatever was built into `folder/sent`."""
    paths = [write(folder, "standing.csv", standing), *others]
    paths += [write(folder, "table.csv", table)] if table else []
    return open_desk([*paths, *sorted(folder.glob("sent/*.xml"))], **options)


def checked(folder, table, at=AT, standing=STANDING, **options):
    return check_files(desk_of(folder, table, standing, **options), at, technical=not table)


def send(folder, table, at=AT, standing=STANDING, **options):
    """Build a table, or with none the technical data, into `folder/sent`."""
    desk = desk_of(folder, table, standing, **options)
    return build(desk, check_files(desk, at, technical=not table), folder / "sent")


def rules_of(result):
    return [problem.rule for problem in result.problems]
