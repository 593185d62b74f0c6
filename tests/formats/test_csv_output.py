import csv
import io

import numpy as np
import pandas as pd

from semdesk_formats import csv_output


def written(table):
    stream = io.StringIO()
    csv_output.write_csv(pd.DataFrame(table), stream)
    return stream.getvalue()


def test_each_kind_of_column_with_a_missing_value():
    table = {
        "unit": pd.Categorical(["GU_1", None]),
        "time": pd.to_datetime(["2019-07-01 13:00", None]).tz_localize("Europe/Dublin"),
        "order": pd.array([-1, None], "Int32"),
        "value": [0.1 + 0.2, np.nan],
        "count": pd.Series([7, None], dtype=object),
        "complete": [True, False],
    }
    assert written(table).splitlines()[1:] == ["GU_1,2019-07-01T12:00:00Z,-1,0.30000000000000004,7,True", ",,,,,False"]


def test_text_reads_back_whole_and_never_as_a_formula():
    texts = ["a,b", 'say "no"', "two\nlines", "old\rmac", "", "=1+1", "-x"]
    rows = list(csv.reader(io.StringIO(written({"=heading": texts}), newline="")))
    assert [cell for (cell,) in rows] == ["'=heading", *texts[:5], "'=1+1", "'-x"]


def test_a_long_table_has_one_header_and_no_negative_zero(monkeypatch):
    monkeypatch.setattr(csv_output, "_ROWS_AT_ONCE", 2)
    assert written({"value": [-0.0, 0.0, -1.5, 2.0, 3.0]}).split() == ["value", "0.0", "0.0", "-1.5", "2.0", "3.0"]
    assert written({"unit": [], "value": []}) == "unit,value\n"
