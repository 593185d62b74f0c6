"""Cut and scrambled input gives figures or problems, and nothing else."""

import io
import json
import zipfile
from random import Random

import numpy as np
import pytest

from semdesk_calc.figures import BLANK
from semdesk_calc.problems import errors_in
from semdesk_formats.reading import read_paths
from semdesk_formats.tables import bulk
from support.reading import workbook
from support.scrambling import scrambled

ROUNDS = 40
T0, T1 = "2025-10-26T01:00:00", "2025-10-26T01:30:00"
SAMPLES = {
    "long": f"unit,period_start,name,order,band,value,run\nGU_1,{T0}Z,QAO,1,2,4.5,INIT\n,{T1}Z,PIMB,,,80,\n",
    "wide": "unit;date;time;QM;UNDER_TEST\n" + "GU_1;26/10/2025;01:00;1,5;Y\nGU_1;26/10/2025;01:30;2;N\n" * 2,
    "numbered": "trading day,period,PIMB\n2025-10-26,1,80.5\n2025-10-26,50,81\n",
    "standing": "unit,from,to,name,order,value\nGU_1,2025-01-01,2025-12-31,TYPE,,generator\n,2025-01-01,,PSTR,,500\n",
    "meter": f"ResourceName,StartTime,Jurisdiction,MeteredMW\nGU_1,{T0},ROI,1.5\nGU_1,{T1},ROI,2\n",
    "rates": "TradeDate,FromCurrency,ExchangeRate\n2025-10-26,E,0.87\n2025-10-27,P,1.15\n",
    "notifications": f"ResourceName,StartTime,StartMW,EndTime,EndMW,UnderTestFlag\nGU_1,{T0},0,{T1},10.5,N\n",
    "xml": f'<OutboundData DatasetName="PUB_5MinImbalPrc" PublishTime="{T1}">\n<R StartTime="{T0}" ImbalancePrice="6.2"'
    ' DefaultPriceUsage="N"><MarketBackupPrice>8</MarketBackupPrice></R>\n</OutboundData>',
    "json": json.dumps({"items": [{"StartTime": at, "ImbalanceSettlementPrice": 80.5} for at in (T0, T1)]}, indent=0),
    "semopx": f"Auction;SEM-DA\nMarket;ROI-DA\nIndex prices;30;EUR\n{T0}Z;{T1}Z\n80,5;81\nPortfolio;M;GU_1;30;EUR;N\n"
    f"Linear order;T\n{T0}Z;{T1}Z\n-1,5;0\n41;42\n",
}


def check(content, path):
    path.write_bytes(content)
    reading = read_paths([path])
    rows = reading.figures.rows
    assert reading.problems or not reading.figures.empty, content
    assert np.isfinite(rows["value"]).all() and (rows["period"] != BLANK).all() and (rows["line"] > 0).all(), content
    assert all(problem.place.file.startswith(str(path)) for problem in errors_in(reading.problems)), content
    return reading


@pytest.mark.parametrize("kind", SAMPLES)
def test_scrambled_text(kind, tmp_path, monkeypatch):
    content, random = SAMPLES[kind].encode(), Random(kind)
    assert not errors_in(check(content, tmp_path / "file").problems)
    for number in range(ROUNDS):
        monkeypatch.setattr(bulk, "LARGE_BYTES", 0 if number % 2 else 10**6)
        check(scrambled(content, random), tmp_path / "file")


def test_scrambled_workbooks_and_archives(tmp_path):
    random = Random(0)
    book = workbook(S=[["unit", "period_start", "QM"], ["GU_1", T0 + "Z", 1.5], ["GU_1", T1 + "Z", "=1+1"]])
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}
    for _ in range(ROUNDS):
        spoilt = random.choice([*parts, *["xl/worksheets/sheet1.xml"] * 6])
        for members in (parts | {spoilt: scrambled(parts[spoilt], random)}, {"a.csv": SAMPLES["long"]}):
            stream = io.BytesIO()
            with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, content in members.items():
                    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
            check(stream.getvalue(), tmp_path / "file")
            check(scrambled(stream.getvalue(), random), tmp_path / "file")
