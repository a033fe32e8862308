"""Writes test/fixtures/peers.json: what LALSuite, ripple, bilby, Astropy, SciPy and NumPy give on fixed inputs."""

import json
import os

# Before ripple is imported, which builds its tables at once.
os.environ["JAX_ENABLE_X64"] = "1"

import bilby
import jax
import lal
import lalsimulation
import numpy as np
import ripplegw
from astropy.cosmology import Planck15
from bilby_cython import geometry
from bridge import ROOT, Params, lal_waveform
from ripplegw.utils.tidal import get_kappa
from ripplegw.waveforms.cbc.IMRPhenom_NRTidal import IMRPhenomD_NRTidalv2 as nrtidal
from scipy import integrate, stats

VIEW = dict(d_L=440.0, phase_c=0.7, iota=1.1)
GPS = 1126259462.4


def pair(values: np.ndarray) -> dict[str, list[float]]:
    return dict(re=np.real(values).tolist(), im=np.imag(values).tolist())


def corners() -> list[dict[str, object]]:
    """Sources at the edges of each model's domain."""
    holes = [(30, 30, 1, 1), (30, 30, -1, -1), (20, 40, 0.3, -0.8), (100, 1, 0.9, 0), (100, 1, -0.9, 0.5), (30, 30, 0, 0), (60, 10, 0.995, 0.995)]
    stars = [(1.4, 1.4, 0.3, 0.3, own, own) for own in (0, 1e-9, 0.499, 0.501, 1)] + [(1.2, 1.7, 0.4, -0.2, 2000, 0)]
    cases = []
    for models, sources in ((("IMRPhenomD", "IMRPhenomXAS"), holes), (("IMRPhenomD_NRTidalv2", "TaylorF2"), stars)):
        for model in models:
            for source in sources:
                params = dict(zip(("m_1", "m_2", "s1_z", "s2_z", "lambda_1", "lambda_2"), map(float, source))) | VIEW
                plus, cross = lal_waveform(model, params, 0.25, 20, 4096, 20)
                bins = np.unique(np.geomspace(80, np.flatnonzero(plus)[-1] - 2, 10).round().astype(int))
                cases.append(dict(model=model, params=params, frequencies=(bins / 4).tolist(), plus=pair(plus[bins]), cross=pair(cross[bins])))
    return cases


def jacobians() -> list[dict[str, object]]:
    """JAX's derivatives of ripple's h+, in all three regions of each model."""
    frequencies = np.arange(20.0, 420.0, 33.0)
    cases = []
    for name in ("IMRPhenomD", "IMRPhenomXAS"):
        for params in (dict(M_c=28.3, eta=0.23, s1_z=0.3, s2_z=-0.2) | VIEW, dict(M_c=19.0, eta=0.12, s1_z=-0.6, s2_z=0.7) | VIEW):
            model = ripplegw.waveform(name, f_ref=20.0)
            derivatives = jax.jacfwd(lambda own: model(frequencies, own)["p"])(params)
            cases.append(dict(model=name, params=params, frequencies=frequencies.tolist(), plus={key: pair(own) for key, own in derivatives.items()}))
    return cases


def tides() -> dict[str, object]:
    params = dict(m_1=1.6, m_2=1.2, s1_z=0.3, s2_z=-0.2, lambda_1=300.0, lambda_2=1500.0, d_L=40.0)
    theta = np.array(list(params.values())[:6])
    kappa, merger = get_kappa(theta), float(nrtidal._get_merger_frequency(theta))
    frequencies = np.array([20, 100, 500, 1000, 1.03 * merger, 1.1 * merger, 1.17 * merger, 1.3 * merger])
    x = (np.pi * 2.8 * lal.MTSUN_SI * frequencies) ** (2 / 3)
    conversion = bilby.gw.conversion
    masses_and_tides = (300.0, 1500.0, 1.6, 1.2)
    return dict(
        params=params, frequencies=frequencies.tolist(), kappa=float(kappa), merger=merger,
        prefactor=float(nrtidal.get_amp0_lal(2.8, 40e6 * lal.PC_SI)),
        amplitude=nrtidal.get_tidal_amplitude(x, theta, kappa, 40.0).tolist(), phase=nrtidal.get_tidal_phase(x, theta, kappa).tolist(),
        taper=nrtidal.get_planck_taper(frequencies, merger).tolist(), taperDerivative=nrtidal.get_planck_taper_der(frequencies, merger).tolist(),
        lambda_tilde=conversion.lambda_1_lambda_2_to_lambda_tilde(*masses_and_tides),
        delta_lambda_tilde=conversion.lambda_1_lambda_2_to_delta_lambda_tilde(*masses_and_tides),
        M_c=conversion.component_masses_to_chirp_mass(1.6, 1.2), eta=conversion.component_masses_to_symmetric_mass_ratio(1.6, 1.2),
    )


def spins() -> list[dict[str, Params]]:
    random, cases = np.random.default_rng(2), []
    for _ in range(4):
        angles = dict(zip(("theta_jn", "phi_jl", "tilt_1", "tilt_2", "phi_12", "a_1", "a_2"), random.uniform(0, [3, 6, 3, 3, 6, 1, 1]).tolist()))
        orbit = dict(M_c=random.uniform(5, 50), q=random.uniform(0.1, 1), fRef=20.0, phase_c=random.uniform(0, 6))
        masses = np.array(bilby.gw.conversion.chirp_mass_and_mass_ratio_to_component_masses(orbit["M_c"], orbit["q"])) * lal.MSUN_SI
        vectors = lalsimulation.SimInspiralTransformPrecessingNewInitialConditions(*angles.values(), *masses, 20.0, orbit["phase_c"])
        cases.append(dict(angles=angles, orbit=orbit, vectors=dict(zip(("iota", "s1_x", "s1_y", "s1_z", "s2_x", "s2_y", "s2_z"), vectors))))
    return cases


def sky() -> dict[str, object]:
    baseline = lal.cached_detector_by_prefix["H1"].location - lal.cached_detector_by_prefix["L1"].location
    theta, phi = geometry.zenith_azimuth_to_theta_phi(0.9, 4.0, baseline)
    gmst = lal.GreenwichMeanSiderealTime(GPS) % (2 * np.pi)
    triangle = {}
    for index in (1, 2, 3):
        site = lal.cached_detector_by_prefix[f"E{index}"]
        plus, cross = lal.ComputeDetAMResponse(site.response, 1.2, -0.4, 0.5, gmst)
        triangle[f"ET{index}"] = dict(plus=plus, cross=cross, delay=lal.TimeDelayFromEarthCenter(site.location, 1.2, -0.4, GPS))
    return dict(baseline=baseline.tolist(), theta=theta, phi=phi, gps=GPS, gmst=gmst, triangle=triangle)


def fisher() -> dict[str, object]:
    """From Richardson-extrapolated differences of LALSuite's waveform and detectors."""
    params = dict(m_1=24.0, m_2=9.0, s1_z=0.3, s2_z=-0.2, **VIEW, ra=1.2, dec=-0.4, psi=0.5, t_c=0.01)
    frequencies = np.arange(80, 2049) / 4
    psd = 1e-47 * (1 + (40 / frequencies) ** 4 + (frequencies / 300) ** 2)
    gmst = lal.GreenwichMeanSiderealTime(GPS) % (2 * np.pi)

    def strains(own: Params) -> np.ndarray:
        plus, cross = lal_waveform("IMRPhenomD", own, 0.25, 20, 1024, 20)[:, 80:2049]
        angle = gmst + own["t_c"] * 2 * np.pi / lal.DAYSID_SI
        towards = np.array([np.cos(own["dec"]) * np.cos(own["ra"] - angle), np.cos(own["dec"]) * np.sin(own["ra"] - angle), np.sin(own["dec"])])
        rows = []
        for site in (lal.cached_detector_by_prefix[name] for name in ("H1", "L1", "V1")):
            pattern = lal.ComputeDetAMResponse(site.response, own["ra"], own["dec"], own["psi"], angle)
            time = own["t_c"] - towards @ site.location / lal.C_SI
            rows.append((pattern[0] * plus + pattern[1] * cross) * np.exp(-2j * np.pi * frequencies * time) / np.sqrt(psd))
        return np.concatenate(rows)

    def derivative(name: str) -> np.ndarray:
        step = {"t_c": 1e-6, "d_L": 0.1}.get(name, 1e-4)
        slope = lambda h: (strains(params | {name: params[name] + h}) - strains(params | {name: params[name] - h})) / (2 * h)
        return (4 * slope(step / 2) - slope(step)) / 3

    rows = np.array([derivative(name) for name in params])
    matrix = (rows.conj() @ rows.T).real
    scale = np.sqrt(np.diag(matrix))
    unit = matrix / np.outer(scale, scale)
    errors = np.sqrt(np.diag(np.linalg.inv(unit))) / scale
    return dict(params=params, gps=GPS, errors=dict(zip(params, errors.tolist())), conditionNumber=np.linalg.cond(unit), snr=np.linalg.norm(strains(params)))


def priors() -> dict[str, object]:
    probabilities = np.array([0.001, 0.2, 0.55, 0.97])
    normal, far = stats.truncnorm(-1, 3.5, 40, 10), stats.truncnorm(8, 9, 0, 1)
    spin = bilby.gw.prior.AlignedSpin(bilby.core.prior.Uniform(0, 0.8))
    named = {
        "powerLaw(2, 100, 2000)": bilby.core.prior.PowerLaw(2, 100, 2000), "powerLaw(-2.35, 5, 50)": bilby.core.prior.PowerLaw(-2.35, 5, 50),
        "logUniform(1, 1000)": bilby.core.prior.LogUniform(1, 1000), "sine(0.2, 2.5)": bilby.core.prior.Sine(0.2, 2.5),
        "cosine(-1, 0.5)": bilby.core.prior.Cosine(-1, 0.5), "uniform(-2, 5)": bilby.core.prior.Uniform(-2, 5),
    }
    # bilby does not normalise the densities of its sine and cosine over part of their range.
    density = lambda own: own.prob(own.rescale(probabilities)) / integrate.quad(own.prob, own.minimum, own.maximum, epsrel=1e-13)[0]
    table = {name: (own.rescale(probabilities), density(own)) for name, own in named.items()}
    for name, own in (("truncatedNormal(40, 10, 30, 75)", normal), ("truncatedNormal(0, 1, 8, 9)", far)):
        table[name] = (own.ppf(probabilities), own.pdf(own.ppf(probabilities)))
    redshifts = np.array([0.01, 0.1, 0.7, 3, 20, 900])
    return dict(
        probabilities=probabilities.tolist(), table={name: dict(quantiles=a.tolist(), densities=b.tolist()) for name, (a, b) in table.items()},
        alignedSpin=dict(values=[-0.6, 0.05, 0.3], densities=spin.prob(np.array([-0.6, 0.05, 0.3])).tolist()),
        redshifts=redshifts.tolist(), distances=Planck15.luminosity_distance(redshifts).value.tolist(), volumes=Planck15.comoving_volume(redshifts).value.tolist(),
    )


everything = dict(corners=corners(), jacobians=jacobians(), tides=tides(), spins=spins(), sky=sky(), fisher=fisher(), priors=priors())
(ROOT / "test/fixtures/peers.json").write_text(json.dumps(everything) + "\n")
