"""The record of what the releases compute. Run this file to add a new release to it.

Nothing that is recorded is replaced. The result of each command or call that has none yet is
added. docs/CONTRIBUTING.md says when to do this.
"""

import io
import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import coale_trussell as ct

FOLDER = Path(__file__).parent
FILE = FOLDER / "record.json"
RECORD = json.loads(FILE.read_text(encoding="utf-8"))
INPUTS = RECORD["inputs"]


def as_json(value):
    """Convert a DataFrame, an array or a list to the form in which it is recorded."""
    if isinstance(value, pd.DataFrame):
        return json.loads(value.to_json(orient="columns", double_precision=15))
    return np.asarray(value).tolist()


def result_of_command(case, output_of):
    """Run a recorded command line, for CSV and for JSON."""
    words, text = case["line"].split(), INPUTS.get(case["input"], "")
    table = pd.read_csv(io.StringIO(output_of([*words, "--format", "csv"], text)))
    return {
        "csv": as_json(table),
        "json": json.loads(output_of([*words, "--format", "json"], text)),
    }


def result_of_call(case):
    """Evaluate a recorded expression, which may name the inputs."""
    with warnings.catch_warnings(action="ignore"):
        return as_json(eval(case["code"], {"ct": ct, "pd": pd, "io": io, **INPUTS}))


def _output_of_a_process(words, text):
    command = [sys.executable, "-m", "coale_trussell", *words]
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def _a_line_each(part):
    """Format a part of the record with one entry on each line, so that changes can be read."""
    if isinstance(part, dict):
        lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in part.items())
        return "{\n" + ",\n".join(lines) + "\n}"
    return "[\n" + ",\n".join(map(json.dumps, part)) + "\n]"


def renew():
    """Add the present release to the record."""
    for case in RECORD["commands"]:
        if "result" not in case:
            case["result"] = result_of_command(case, _output_of_a_process)
    for case in RECORD["calls"]:
        if "result" not in case:
            case["result"] = result_of_call(case)
    parts = (f'"{name}": {_a_line_each(part)}' for name, part in RECORD.items())
    FILE.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    renew()
