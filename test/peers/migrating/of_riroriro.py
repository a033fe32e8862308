"""riroriro's values."""

from importlib.metadata import distribution
from runpy import run_path
from types import SimpleNamespace

import numpy as np
from page import NAME, Rows, unchecked


def module(name: str) -> SimpleNamespace:
    """The package's own `__init__` needs an Astropy that is long gone, and these files do not."""
    return SimpleNamespace(**run_path(str(distribution("riroriro").locate_file(f"riroriro/{name}.py"))))


inspiral, merger = module("inspiralfuns"), module("mergerfirstfuns")


def named(names: str, values: tuple | list) -> dict[str, np.ndarray]:
    return {name: np.array(value) for name, value in zip(names.split(), values)}


def rows() -> Rows:
    M, eta = inspiral.get_M_and_eta(m1=36.0, m2=29.0)
    x, xtimes, dt = steps = inspiral.PN_parameter_integration(0.1, 0.11, M, eta)
    phase, omega, _ = orbit = inspiral.inspiral_phase_freq_integration(x, dt, M)
    radius = inspiral.radius_calculation(x, M, eta)
    factors = inspiral.a1_a2_calculation(*radius, omega, 100.0, M, eta)
    strain = inspiral.inspiral_strain_polarisations(*factors, phase)
    sfin, wqnm = merger.quasi_normal_modes(eta)
    coefficients = merger.gIRS_coefficients(eta, sfin)
    fhat, _ = frequency = merger.merger_freq_calculation(wqnm, *coefficients[1:])
    return {
        "What silently differs: PN_parameter_integration": [named("x xtimes dt", steps)],
        "get_M_and_eta": [named("M eta", (M, eta)), named("M eta", inspiral.get_M_and_eta(logMc=1.4, q=0.8))],
        "startx": [inspiral.startx(M, 30.0), inspiral.endx(eta, "BH")],
        "PNderiv": [inspiral.PNderiv(0.1, M, eta)],
        "PN_parameter_integration": [named("x xtimes dt", steps)],
        "inspiral_time_conversion": [inspiral.inspiral_time_conversion(xtimes, M)],
        "inspiral_phase_freq_integration": [named("phase omega freq", orbit)],
        "radius_calculation": [named("r rdot", radius)],
        "a1_a2_calculation": [named("a1 a2", factors)],
        "inspiral_strain_polarisations": [named("plus cross", strain)],
        "inspiral_strain_amplitude": [inspiral.inspiral_strain_amplitude(*strain)],
        "list_size_reducer": [inspiral.list_size_reducer(100, x)],
        "quasi_normal_modes": [named("sfin wqnm", (sfin, wqnm))],
        "gIRS_coefficients": [named("alpha b C kappa", coefficients)],
        "merger_freq_calculation": [named("fhat omega", frequency)],
        "fhat_differentiation": [merger.fhat_differentiation(fhat)],
        "merger_time_conversion": [merger.merger_time_conversion(M)],
        "matchingfuns": [NAME] * 2,
        "mergersecondfuns": [NAME] * 3,
        "its SNRs, horizons and detectability": [
            unchecked("riroriro's SNR is of its own strain, under its own transform."),
            NAME,
            NAME,
        ],
    }
