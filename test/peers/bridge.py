"""Calls the built package from Python, and LALSuite with our names for the parameters."""

import json
import subprocess
from pathlib import Path

import lal
import lalsimulation
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
Params = dict[str, float]


def chirpwave(function: str, cases: list[dict[str, object]]) -> list[dict]:
    """The results of a JavaScript function of (chirpwave, case), one for each case."""
    program = f"""
        import {{ readFileSync }} from "node:fs";
        import * as chirpwave from "chirpwave";
        await chirpwave.init();
        const results = JSON.parse(readFileSync(0, "utf8")).map((own) => ({function})(chirpwave, own));
        console.log(JSON.stringify(results, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
    """
    command = ["node", "--input-type=module", "--eval", program]
    output = subprocess.run(command, cwd=ROOT, input=json.dumps(cases), text=True, check=True, stdout=subprocess.PIPE)
    return json.loads(output.stdout)


def lal_waveform(model: str, params: Params, spacing: float, f_min: float, f_max: float, f_ref: float) -> np.ndarray:
    """h+ and hx from 0 Hz to f_max, as two rows."""
    extra = lal.CreateDict()
    if "lambda_1" in params:
        lalsimulation.SimInspiralWaveformParamsInsertTidalLambda1(extra, params["lambda_1"])
        lalsimulation.SimInspiralWaveformParamsInsertTidalLambda2(extra, params["lambda_2"])
    both = lalsimulation.SimInspiralChooseFDWaveform(
        params["m_1"] * lal.MSUN_SI, params["m_2"] * lal.MSUN_SI, 0, 0, params["s1_z"], 0, 0, params["s2_z"],
        params["d_L"] * 1e6 * lal.PC_SI, params["iota"], params["phase_c"], 0, 0, 0,
        spacing, f_min, f_max, f_ref, extra, getattr(lalsimulation, model),
    )
    return np.array([own.data.data[: int(f_max / spacing) + 1] for own in both])
