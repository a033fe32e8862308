"""ripple's values."""

from typing import Any
from unittest.mock import patch

import jax
import jax.numpy as jnp
import numpy as np
import ripplegw
from page import GIVEN, NAME, PARAMS, Rows, unchecked
from ripplegw.constants import MPC, MTSUN
from ripplegw.conversions import Mc_eta_to_ms
from ripplegw.utils import tidal
from ripplegw.waveforms.cbc.IMRPhenom_NRTidal import IMRPhenomD_NRTidalv2 as nrtidal
from ripplegw.waveforms.cbc.IMRPhenomD.IMRPhenomD import gen_IMRPhenomD

FREQUENCIES = jnp.array(GIVEN["frequencies"])
MODEL = ripplegw.waveform("IMRPhenomD", f_ref=20.0)


def with_eta(params: dict[str, float]) -> dict[str, float]:
    return {**params, "eta": params["q"] / (1 + params["q"]) ** 2}


def polarizations(model: Any, params: dict[str, float]) -> dict[str, Any]:
    strain = model(FREQUENCIES, with_eta(params))
    return {"plus": strain["p"], "cross": strain["c"]}


def h0(tc: float = 0.0) -> jax.Array:
    names = ["M_c", "eta", "s1_z", "s2_z", "d_L", "tc", "phase_c"]
    source = {**with_eta(PARAMS), "tc": tc}
    return gen_IMRPhenomD(FREQUENCIES, jnp.array([source[name] for name in names]), 20.0)


def yagi_yunes_multipoles(deformability: jax.Array) -> tuple[jax.Array, jax.Array]:
    """The quadrupole of arXiv:1303.1528, table I, with ripple's octupole."""
    quadrupole = tidal.universal_relation(jnp.array([0.194, 0.0936, 0.0474, -4.21e-3, 1.23e-4]), jnp.log(deformability))
    octupole = tidal.universal_relation(jnp.array([0.003131, 2.071, -0.7152, 0.2458, -0.03309]), quadrupole)
    return jnp.exp(quadrupole), jnp.exp(octupole)


def tidal_rows() -> Rows:
    stars = with_eta(GIVEN["stars"])
    m1, m2 = Mc_eta_to_ms(jnp.array([stars["M_c"], stars["eta"]]))
    tides = [stars["lambda_1"], stars["lambda_2"]]
    intrinsic = jnp.array([m1, m2, 0, 0, *tides])
    extrinsic = jnp.array([stars["d_L"], 0, stars["phase_c"]])
    theta = jnp.array([stars["M_c"], stars["eta"], 0, 0, *tides, *extrinsic])
    x, kappa = (np.pi * (m1 + m2) * MTSUN * FREQUENCIES) ** (2 / 3), tidal.get_kappa(intrinsic)
    baseline = nrtidal._bbh_amp_psi(FREQUENCIES, intrinsic, extrinsic, 20.0)
    plus, cross = nrtidal.gen_IMRPhenomD_NRTidalv2_hphc(
        FREQUENCIES, jnp.append(theta, stars["iota"]), 20.0, False, True
    )
    with patch.object(nrtidal, "get_quadparam_octparam", yagi_yunes_multipoles):
        spin_phase = nrtidal.get_spin_phase_correction(x, intrinsic.at[2].set(0.05))
    return {
        "What silently differs: gen_IMRPhenomD_NRTidalv2": [
            nrtidal.gen_IMRPhenomD_NRTidalv2(FREQUENCIES, theta.at[7].set(0.1), 20.0, False)
        ],
        "gen_IMRPhenomD_NRTidalv2_hphc": [{"plus": plus, "cross": cross}],
        "gen_IMRPhenomD_NRTidalv2": [nrtidal.gen_IMRPhenomD_NRTidalv2(FREQUENCIES, theta, 20.0, False)],
        "use_lambda_tildes": [NAME] * 4,
        "_gen_IMRPhenomD_NRTidalv2": [nrtidal._gen_IMRPhenomD_NRTidalv2(FREQUENCIES, intrinsic, extrinsic, *baseline)],
        "get_tidal_amplitude": [
            nrtidal.get_tidal_amplitude(x, intrinsic, kappa, stars["d_L"]),
            nrtidal.get_tidal_phase(x, intrinsic, kappa),
        ],
        "get_spin_phase_correction": [spin_phase],
        "kappa": [kappa, nrtidal._get_merger_frequency(intrinsic)],
        "get_planck_taper": [
            nrtidal.get_planck_taper(FREQUENCIES, 300.1),
            nrtidal.get_planck_taper_der(FREQUENCIES, 300.1),
        ],
        "get_amp0_lal": [nrtidal.get_amp0_lal(m1 + m2, stars["d_L"] * MPC)],
    }


def rows() -> Rows:
    strain = polarizations(MODEL, PARAMS)
    models = [ripplegw.waveform(name, f_ref=20.0) for name in ["IMRPhenomD", "IMRPhenomXAS", "TaylorF2"]]
    return {
        "JAX: importing the package": [NAME],
        "JAX: a complex array": [NAME, h0()],
        "JAX: jax.jit": [{"evaluate(params)": strain}],
        "IMRPhenomD(f_ref)": [
            *({"evaluate(frequencies, params)": polarizations(model, PARAMS)} for model in models[:2]),
            {"evaluate(frequencies, stars)": polarizations(models[2], GIVEN["stars"])},
        ],
        "waveform_preset": [{"IMRPhenomD.name": "IMRPhenomD"}],
        "waveform(frequency, params)": [strain["plus"], strain["cross"]],
        "plt.loglog(frequency, abs(hp))": [unchecked("It is a picture.")],
        "theta": [NAME] * 7,
        "tc": [h0(0.1)],
        **tidal_rows(),
    }
