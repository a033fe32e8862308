"""Jim's values, on the page's strain and noise curve."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import of_phentax
from jimgw.core.prior import PowerLawPrior
from jimgw.core.single_event import transform_utils as convert
from jimgw.core.single_event.data import Data, PowerSpectrum
from jimgw.core.single_event.detector import get_H1
from jimgw.core.single_event.likelihood import TransientLikelihoodFD, ZeroLikelihood
from jimgw.core.single_event.marginalization_config import DistanceMargConfig, PhaseMargConfig, TimeMargConfig
from jimgw.core.single_event.utils import apply_fixed_parameters, complex_inner_product, inner_product
from of_ripple import FREQUENCIES, MODEL, h0, polarizations, with_eta
from page import GIVEN, NAME, PARAMS, Rows, unchecked, within
from scipy.optimize import minimize_scalar

SOURCE = with_eta(PARAMS)
PSD = PowerSpectrum(*map(jnp.array, GIVEN["psd"]), "H1")
# In radians a second.
EARTH_RATE = 7.2921158e-5
CHIRP_MASSES = jnp.array([27.0, 28.0, 29.0])


def new_data() -> Data:
    """Jim's data change as they are used."""
    return Data(jnp.array(GIVEN["td"]), 1 / 1024, 1e9, "H1")


def likelihood_of(data: Data | None = None, **options: Any) -> TransientLikelihoodFD:
    detector = get_H1()
    detector.set_data(data or new_data())
    detector.set_psd(PSD)
    settings = {"f_min": 20.0, "f_max": 400.0, "trigger_time": GIVEN["triggerTime"], **options}
    return TransientLikelihoodFD([detector], MODEL, **settings)


def detected(value: Any) -> dict[str, Any]:
    """Our arms differ from Jim's by 2e-7 rad, and our sidereal time by the Earth's turn in `t_c`."""
    return within(1e-5, value)


def evaluated(**options: Any) -> dict[str, Any]:
    return detected({"evaluate(params)": likelihood_of(**options).evaluate(SOURCE)})


def over_time(**options: Any) -> dict[str, Any]:
    """Jim sums over times two samples apart, which is coarser than the peak. Zeros make the steps fine."""
    spectrum = new_data().fft()
    padded = jnp.pad(spectrum, (0, 63 * (len(spectrum) - 1)))
    data = Data.from_fd(padded, jnp.arange(len(padded)) / 8, 1e9, "H1")
    marginal = TimeMargConfig(tc_range=(-0.1, 0.1))
    return detected(likelihood_of(data, time_marginalization=marginal, **options).evaluate(SOURCE))


def spectrum_of(psd: PowerSpectrum) -> dict[str, Any]:
    return {"frequencies": psd.frequencies, "values": psd.values}


def data_rows() -> Rows:
    data, tapered = new_data(), new_data()
    tapered.set_tukey_window(0.2)
    spectrum, from_fd = data.fft(), Data.from_fd(h0(), FREQUENCIES, 1e9, "H1")
    slices = [source.frequency_slice(20, 400) for source in (data, PSD)]
    return {
        "What silently differs: to_psd()": [spectrum_of(data.to_psd())],
        "Data(td, delta_t, start_time, name)": [{"fd": spectrum, "duration": data.duration}],
        "td": [data.td, spectrum, data.delta_t, data.start_time, data.name, data.window],
        "n_time": [data.n_time, data.n_freq, np.array(list(np.asarray(data.td)))],
        "duration": [data.duration, data.sampling_frequency, data.times, data.frequencies],
        "set_tukey_window(alpha)": [{"window": tapered.window, "fd": tapered.fft()}],
        "fft(window)": [new_data().fft(data.window)],
        "frequency_slice": [{"values": values, "frequencies": frequencies} for values, frequencies in slices],
        "to_psd(nperseg, noverlap, window, average)": [
            spectrum_of(data.to_psd(nperseg=2048, noverlap=1024, window="hann", average="mean"))
        ],
        "to_psd(nfft, detrend)": [spectrum_of(data.to_psd(nperseg=2048, nfft=8192, detrend="linear"))],
        "from_gwosc": [NAME],
        "from_fd": [{"td": from_fd.td, "fd": from_fd.fd, "deltaT": from_fd.delta_t}],
        "from_file": [NAME] * 4,
        "PowerSpectrum(values, frequencies, name)": [spectrum_of(PSD)],
        "n_freq": [PSD.n_freq, PSD.delta_f, PSD.delta_t, PSD.duration, PSD.sampling_frequency],
        "interpolate(frequencies, kind)": [spectrum_of(PSD.interpolate(jnp.array([100.1, 200.1]), "cubic"))],
        "simulate_data(key)": [unchecked("The random numbers differ.")],
        "asd_file_dict": [NAME],
        "is_empty": [{"name": get_H1().name}],
    }


def value_and_gradient() -> dict[str, Any]:
    """Near the peak a gradient is a small remainder, so for it Jim is given our arms and sidereal time."""
    likelihood = likelihood_of()
    [detector] = likelihood.detectors
    # Jim counts from the east, anticlockwise.
    detector.xarm_azimuth, detector.yarm_azimuth = (np.pi / 2 - azimuth for azimuth in GIVEN["azimuths"])
    turned = lambda params: with_eta({**params, "ra": params["ra"] - EARTH_RATE * params["t_c"]})
    value, gradient = jax.value_and_grad(lambda params: likelihood.evaluate(turned(params)))(PARAMS)
    return within(1e-6, {"value": value, "gradient": gradient})


def jax_rows() -> Rows:
    likelihood = likelihood_of()
    log_l = lambda params: likelihood.evaluate(with_eta(params))
    by_mass = lambda mass: polarizations(MODEL, {**PARAMS, "M_c": mass})
    batch = jax.vmap(by_mass)(CHIRP_MASSES)
    return {
        "JAX: jax.vmap": [
            {name: strains.ravel() for name, strains in batch.items()},
            detected(jax.vmap(lambda mass: log_l({**PARAMS, "M_c": mass}))(CHIRP_MASSES)),
            NAME,
        ],
        "JAX: jax.grad": [
            {"M_c": jax.jacfwd(by_mass)(PARAMS["M_c"])},
            of_phentax.jacobian(),
            value_and_gradient(),
        ],
    }


def likelihood_rows() -> Rows:
    likelihood, phase = likelihood_of(), PhaseMargConfig()
    [detector] = likelihood.detectors
    log_l = jax.jit(lambda mass: likelihood.evaluate({**SOURCE, "M_c": mass}))
    best = minimize_scalar(lambda mass: -float(log_l(mass)), (27.99, 28.01), tol=1e-12)
    distance = DistanceMargConfig(distance_prior=PowerLawPrior(100.0, 2000.0, 2.0, ["d_L"]))
    edges = jnp.array(GIVEN["binEdges"])
    on_sky = {**SOURCE, "gmst": likelihood.gmst, "trigger_time": likelihood.trigger_time}
    off_reference = detected({"evaluate({ ...params, M_c: 28.05 })": log_l(28.05)})
    bins = unchecked("The bins are placed by another rule.")
    return {
        "What silently differs: time_marginalization": [over_time()],
        "What silently differs: fd_response": [
            detected(detector.fd_response(FREQUENCIES, MODEL(FREQUENCIES, SOURCE), on_sky))
        ],
        "What silently differs: gmst": [within(1e-7, likelihood.evaluate(SOURCE))],
        "What silently differs: f_max": [evaluated(f_max=1024.0)],
        "TransientLikelihoodFD(detectors, waveform, f_min, f_max, trigger_time)": [evaluated()],
        "evaluate(params, data)": [detected(likelihood.evaluate(SOURCE))],
        "marginalize_time": [{"evaluate(params) + Math.log(0.2 / 8)": over_time(phase_marginalization=phase)}],
        "marginalize_phase": [evaluated(phase_marginalization=phase)],
        "marginalize_distance": [evaluated(distance_marginalization=distance)],
        "fixed_parameters": [evaluated(fixed_parameters={"s2_z": lambda params: params["s1_z"]})],
        "gmst": [evaluated(fixed_parameters={"ra": lambda params: params["gmst"] - 2})],
        "detectors": [
            [{"name": detector.name}],
            likelihood.detector_names,
            {"name": "IMRPhenomD"},
            {"fd": detector.data.fd},
        ],
        "Likelihoods: duration": [
            likelihood.duration,
            likelihood.df,
            likelihood.frequencies,
            likelihood.trigger_time,
            within(1e-8, likelihood.gmst % (2 * np.pi)),
        ],
        "likelihood.marginalize_time": [False, False, False, {}],
        "frequency_masks": [likelihood.frequencies[likelihood.frequency_masks[0]]],
        # Ours is held to the exact likelihood, which Jim's bins approximate in another way.
        "HeterodynedTransientLikelihoodFD": [off_reference],
        "prior": [off_reference],
        "maximize_likelihood": [detected({"parameters.M_c": best.x, "logLikelihood": -best.fun})],
        "freq_grid_low": [bins, bins],
        "A0_array": [bins],
        "waveform_low_ref": [detected(detector.fd_response(edges, MODEL(edges, SOURCE), on_sky))],
        "ZeroLikelihood": [
            {"evaluate(params)": ZeroLikelihood().evaluate(SOURCE)},
            {"TransientLikelihoodFD.name": "TransientLikelihoodFD"},
        ],
        "SingleEventLikelihood": [unchecked("It is the user's own.")],
    }


def utility_rows() -> Rows:
    named = lambda names, values: dict(zip(names.split(), values))
    masses = lambda values: named("m_1 m_2", values)
    noise = PSD.interpolate(FREQUENCIES).values
    rotation = convert.euler_rotation(jnp.array([1.0, 2.0, 3.0]))
    angles = [float(value) for value in GIVEN["angles"].values()]
    cartesian = convert.spin_angles_to_cartesian_spin(*angles, 28.0, 0.8, 20.0, 0.0)
    spins = [0.1, 0.0, PARAMS["s1_z"], 0.0, 0.3, PARAMS["s2_z"]]
    inverse = convert.cartesian_spin_to_spin_angles(PARAMS["iota"], *spins, 28.0, 0.8, 20.0, PARAMS["phase_c"])
    return {
        "apply_fixed_parameters": [apply_fixed_parameters(dict(PARAMS), {"s1_z": 0.0})],
        "inner_product": [inner_product(h0(), h0(), noise, 0.25), complex_inner_product(h0(), h0(0.001), noise, 0.25)],
        "m1_m2_to_M_q": [
            {**named("M q", convert.m1_m2_to_M_q(36.0, 29.0)), **named("M_c eta", convert.m1_m2_to_Mc_eta(36.0, 29.0))}
        ],
        "M_q_to_m1_m2": [masses(convert.M_q_to_m1_m2(65.0, 0.8)), masses(convert.M_eta_to_m1_m2(65.0, 0.24))],
        "Mc_q_to_m1_m2": [masses(convert.Mc_q_to_m1_m2(28.0, 0.8)), masses(convert.Mc_eta_to_m1_m2(28.0, 0.24))],
        "q_to_eta": [convert.q_to_eta(0.8), convert.eta_to_q(0.24)],
        "euler_rotation": [rotation, named("theta phi", convert.angle_rotation(1.0, 2.0, rotation))],
        "zenith_azimuth_to_ra_dec": [named("ra dec", convert.zenith_azimuth_to_ra_dec(1.0, 2.0, 3.0, rotation))],
        "ra_dec_to_zenith_azimuth": [
            named("zenith azimuth", convert.ra_dec_to_zenith_azimuth(1.0, 0.5, 3.0, jnp.linalg.inv(rotation)))
        ],
        "What silently differs: ra_dec_to_zenith_azimuth": [
            named("zenith azimuth", convert.ra_dec_to_zenith_azimuth(1.0, 0.5, 3.0, rotation))
        ],
        "_theta_phi_to_ra_dec": [
            named("ra dec", convert._theta_phi_to_ra_dec(1.0, 2.0, 3.0)),
            named("zenith azimuth", convert._ra_dec_to_theta_phi(1.0, 0.5, 3.0)),
        ],
        "spin_angles_to_cartesian_spin": [named("iota s1_x s1_y s1_z s2_x s2_y s2_z", cartesian), *angles[-2:]],
        "cartesian_spin_to_spin_angles": [named(" ".join(GIVEN["angles"]), inverse)],
    }


def rows() -> Rows:
    return {**jax_rows(), **data_rows(), **likelihood_rows(), **utility_rows()}
