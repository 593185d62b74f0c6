"""The worked example of SEM-14-075 (SEM Committee, 2014), section 3, as the tables a user would type."""

_SERVICES = ("FFR", "FPFAPR", "SRP", "POR")
_BIDS = {
    "A1": [(19.1, 66_000, 10), (2.1, 3_600_000, 10), (0.6, 1_900_000, 10), (2.3, 110_000, 1)],
    "A2": [(20, 66_000, 8), (2.2, 3_600_000, 8), (0.7, 1_900_000, 8), (2.3, 110_000, 1)],
    "B1": [(18, 100_000, 1), (1.5, 785_000, 1), (0.15, 650_000, 1), (2, 170_000, 1)],
    "B2": [(19.8, 150_000, 5), (2, 800_000, 5), (0.4, 700_000, 5), (2, 170_000, 1)],
    "B3": [(19.9, 175_000, 10), (2.3, 815_000, 10), (0.4, 700_000, 5), (2, 170_000, 1)],
    "C1": [(15, 50_000, 1), (0.5, 2_400_000, 1), (0.13, 1_600_000, 1), (1.9, 84_000, 1)],
}
PAPER_BIDS = [
    (bid[0], bid, service, *terms)
    for bid, rows in _BIDS.items()
    for service, terms in zip(_SERVICES, rows, strict=True)
]
PAPER_VOLUMES = [("FFR", 216_000, 270_000), ("FPFAPR", 6_785_000, 6_800_000), ("SRP", 4_150_000, 4_200_000)]
# The paper gives only D's reserve price, and says that it loses: here it asks too much for FFR.
BIDDER_D = [("D", "D1", "FFR", 25, 60_000, 1), ("D", "D1", "POR", 2.2, 170_000, 1)]
PAPER_REQUIREMENTS = [("1", "POR", 50), ("2", "POR", 60), ("3", "POR", 45)]
PAPER_AVAILABILITY = [
    *(("", bidder, "POR", volume) for bidder, volume in zip("ABCD", (13, 20, 10, 20), strict=True)),
    *(("", bidder, service, 300) for bidder in "ABC" for service in _SERVICES[:3]),
    ("", "D", "FFR", 300),
]


def write_table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", encoding="utf-8")
    return path


def write_paper_auction(folder, periods=False):
    write_table(folder / "bids.csv", "bidder,bid,service,price,quantity,years", PAPER_BIDS + BIDDER_D * periods)
    write_table(folder / "volumes.csv", "service,min,max", PAPER_VOLUMES)
    if periods:
        write_table(folder / "requirements.csv", "period,service,requirement", PAPER_REQUIREMENTS)
        write_table(folder / "availability.csv", "period,bidder,service,available", PAPER_AVAILABILITY)
    return folder
