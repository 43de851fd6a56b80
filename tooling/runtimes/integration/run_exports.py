"""Runs each exported file in the current folder on its rows, and prints the vectors as JSON.

guide.py there holds the code of docs/export.md.
"""

import json
import runpy
from datetime import datetime
from pathlib import Path

import numpy as np
import onnx
import onnxruntime

guide = runpy.run_path("guide.py")


def run(name: str, case: dict) -> dict:
    rows, ids = np.array(case["rows"], np.float64), case.get("ids", [])
    onnx.checker.check_model(f"{name}.onnx", full_check=True)
    session = onnxruntime.InferenceSession(f"{name}.onnx")
    graph = {count: session.run(None, {"features": rows[:count].astype(np.float32)})[0] for count in (None, 1, 0)}
    tensors, metadata = guide["load"](f"{name}.safetensors")
    scope = {"np": np, "json": json, "t": tensors, "metadata": metadata, "X": rows, "ids": ids}
    exec(metadata["formula"], scope)
    extra = [ids] if metadata["kind"] == "adapter" else []
    graph_metadata = session.get_modelmeta().custom_metadata_map
    table = case.get("table", [])
    for row in table:
        row["joined"] = row["joined"] and datetime.fromisoformat(row["joined"])
    return {
        "ports": [[port.name, port.type, port.shape] for port in session.get_inputs() + session.get_outputs()],
        "graph": graph[None].tolist(),
        "single": graph[1].tolist(),
        "emptyShape": graph[0].shape,
        "formula": scope["Z"].tolist(),
        "guide": None if case["hasKernels"] else guide[metadata["kind"]](tensors, metadata, rows, *extra).tolist(),
        "features": [guide["features"](graph_metadata, row) for row in table],
    }


cases = json.loads(Path("cases.json").read_text())
print(json.dumps({name: run(name, case) for name, case in cases.items()}, allow_nan=False))
