"""Put a frozen application through each main job, in an empty folder outside the checkout: `try_frozen.py FOLDER`.

Freezing misses what is imported by name or read as data, and that shows only when the job that needs it runs.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

_SECONDS_FOR_A_JOB = 600
_WEEK = "desk --from 2019-03-31 --to 2019-04-06"
_OFFERS = "desk sample/offers/offers.csv sample/offers/notifications.csv --at 2019-04-14T11:00Z"


@dataclass(frozen=True)
class Job:
    command: str
    prints: str = ""
    writes: str = ""
    """A pattern of the files that it must leave."""
    code: int = 0


JOBS = (
    # The demo reads XML and CSV, settles, and needs time zones and public holidays.
    Job("semdesk demo", prints="mod_34_18", writes="sample/statements/*.XML"),
    Job("semdesk import desk sample", writes="desk/*.duckdb"),
    Job("semdesk workspace files desk", prints="standing.csv"),
    Job("semdesk rules CMWP", prints="F.11"),
    Job(f"semdesk settle {_WEEK}", prints="€"),
    Job("semdesk explain desk --unit GU_900001 --name CMWP --at 2019-04-02T05:30Z", prints="COCMWP"),
    Job(f"semdesk reconcile {_WEEK}", prints="PIMB", code=1),
    Job(f"semdesk forecast {_WEEK}", prints="Rule versions"),
    Job(f"semdesk export make-whole {_WEEK} -o report.xlsx", writes="report.xlsx"),
    Job("semdesk template figures -o blank.xlsx", writes="blank.xlsx"),
    Job("semdesk show blank.xlsx sample/own/standing.csv --standing", prints="GU_900001"),
    Job(f"semdesk offer build {_OFFERS} -o outbox", writes="outbox/offer_*.xml"),
    Job("semdesk validate outbox desk"),
    Job("semdesk meter build sample/meter/meter_data.csv --sender MDP_1 --user U -o meter", writes="meter/*.xml"),
    Job("semdesk validate against_the_schema.xml", prints="[schema]", code=1),
    Job("semdesk trial dispatch sample/trials/dispatch --demand medium", prints="GU_"),
    # It makes every page. The files are loose, so that the window imports them in a second frozen process.
    Job(
        "semdesk-window sample/own sample/market sample/statements --snapshot pictures",
        writes="pictures/*overview*.png",
    ),
)


def try_job(job: Job, application: Path, folder: Path) -> None:
    program, *arguments = shlex.split(job.command)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    # With no search path, time zones must come from the application's own copy, as they do on Windows.
    environment |= {"SEMDESK_HOME": str(folder / "home"), "PYTHONTZPATH": "", "SEMDESK_MDP_PASSWORD": "invented"}
    ran = subprocess.run(
        [str(application / program), *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        timeout=_SECONDS_FOR_A_JOB,
        check=False,
    )
    faults = {
        f"ended with exit code {ran.returncode}, not {job.code}": ran.returncode != job.code,
        "crashed": "Traceback" in ran.stderr,
        f"did not print {job.prints}": job.prints not in ran.stdout + ran.stderr,
        f"did not write {job.writes}": job.writes and not any(folder.glob(job.writes)),
    }
    if found := [fault for fault, happened in faults.items() if happened]:
        sys.exit(f"{ran.stdout[-2000:]}\n{ran.stderr[-4000:]}\n`{job.command}` {' and '.join(found)}.")
    print(f"ok  {job.command}", flush=True)


def spoil_an_offer(folder: Path) -> None:
    """An element that only the schema objects to."""
    offer = min(folder.glob("sample/offers/sent/offer_*.xml")).read_bytes()
    start, _, end = offer.rpartition(b"</")
    (folder / "against_the_schema.xml").write_bytes(start + b"<Stray/></" + end)


def has_formulas(workbook: Path) -> bool:
    with zipfile.ZipFile(workbook) as parts:
        return any(b"<f>" in parts.read(name) for name in parts.namelist() if "worksheets/" in name)


def main(application: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="semdesk-frozen-") as scratch:
        folder = Path(scratch)
        demo, *others = JOBS
        try_job(demo, application, folder)
        spoil_an_offer(folder)
        for job in others:
            try_job(job, application, folder)
        if not has_formulas(folder / "report.xlsx"):
            sys.exit("The exported workbook has no formulas.")
    print(f"{application} does every job.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
