"""phentax's values."""

from typing import Any

import jax
import jax.numpy as jnp
from page import GIVEN, NAME, PARAMS, Rows, unchecked, within
from phentax.core import amplitude, collocation, fits, phase, pn_coeffs
from phentax.utils import conditioning, utility, ylm
from phentax.waveform import IMRPhenomTHM

TIMES = jnp.array(GIVEN["times"])
# phentax solves for the merger's amplitude with its term in t^2 taken as 1 at the peak, where it is 0.
OF_MERGER, OF_WAVEFORMS = 1e-5, 2e-6
SETTINGS = {"delta_t": 1 / 4096, "f_min": 20.0, "f_ref": 20.0, "T": 1.0}


def arguments(params: dict[str, float] = PARAMS, psi: float = 0.0) -> list[float]:
    q = params["q"]
    m1 = params["M_c"] * (1 + q) ** 0.2 / q**0.6
    return [m1, q * m1, *(float(params[name]) for name in ["s1_z", "s2_z", "d_L", "phase_c", "iota"]), psi]


def model_at(times: Any = TIMES, **options: Any) -> IMRPhenomTHM:
    """phentax makes its own grid. This one is evaluated at the given seconds."""
    model = IMRPhenomTHM(**options)
    seconds = jnp.array(times)[None]
    model.get_time_grids = lambda source, _: (seconds / source.M_sec[:, None], jnp.ones(seconds.shape, bool))
    return model


def sampled(model: IMRPhenomTHM, source: list[float] | None = None, **settings: Any) -> dict[str, Any]:
    times, mask, plus, cross = model.compute_polarizations(*(source or arguments()), **{**SETTINGS, **settings})
    return {"times": times[mask], "plus": plus[mask], "cross": cross[mask]}


def strain(model: IMRPhenomTHM, source: list[float] | None = None, **settings: Any) -> dict[str, Any]:
    return {name: series for name, series in sampled(model, source, **settings).items() if name != "times"}


def jacobian() -> dict[str, Any]:
    """By differences, since the search for the reference time has no derivative."""
    step = 1e-5
    above, below = (strain(model_at(), arguments({**PARAMS, "M_c": 28 + shift})) for shift in (step, -step))
    return within(OF_WAVEFORMS, {"M_c": {name: (above[name] - below[name]) / (2 * step) for name in above}})


def conditioned(signal: dict[str, Any], *settings: Any) -> dict[str, Any]:
    """Compiled, it refuses a step and a taper that are not constants."""
    with jax.disable_jit():
        return dict(zip(signal, conditioning.condition_polarizations(*signal.values(), 1 / 4096, None, *settings)))


def waveform_rows() -> Rows:
    whole, model, at = IMRPhenomTHM(), model_at(), "evaluate(times, params)"
    signal, last_second = sampled(model), sampled(whole, t_min=-1.0, T=2.0)["times"]
    source, _, _, amplitudes, phases = model.compute_amp_phase(*arguments(), **SETTINGS)
    modes = amplitudes[0] * source.amp_factor[0]
    *_, sizes, angles = model.compute_strain_components_amp_phase(*arguments(), **SETTINGS)
    batch = [strain(model, arguments({**PARAMS, "M_c": mass})) for mass in (27, 28, 29)]
    pairs = [[int(l), int(m)] for l, m in zip([*model.ells, *model.negative_ls], [*model.mms, *model.negative_mms])]
    with jax.disable_jit():
        padded = conditioning.pad_and_shift(signal["times"], signal["plus"], 1 / 4096, 1.0)
        taper = conditioning.planck_taper(1024, 100, 20)
    differs = {
        "higher_modes=None": [{at: strain(model_at(higher_modes=None))}],
        "psi": [strain(model, arguments(psi=PARAMS["psi"]))],
        "f_ref": [
            strain(model_at([-1e4, 0.0]), arguments(GIVEN["heavy"]), delta_t=15.0, f_min=1e-4, f_ref=1e-4, T=1e4)
        ],
        "q": [utility.qofeta(source.eta[0])],
        "m2 > m1": [strain(model, [29.0, 36.0, 0.5, 0.0, *arguments()[4:]])],
        "compute_amp_phase": [amplitudes[0, 0].real],
        "t_min": [last_second],
        "condition_polarizations": [conditioned(sampled(model_at(GIVEN["longTimes"])))],
    }
    return {
        **{f"What silently differs: {key}": values for key, values in differs.items()},
        "IMRPhenomTHM(higher_modes, include_negative_modes, atol, rtol)": [{at: strain(model_at(higher_modes=[33]))}],
        "m1": [NAME] * 7,
        "f_ref": [{at: strain(model)}, {at: strain(model, t_ref=-1.0)}],
        "compute_polarizations": [sampled(whole, T=0.5)],
        "a batch of binaries": [{name: jnp.concatenate([one[name] for one in batch]) for name in batch[0]}],
        "get_time_grids": [{"slice(1)": last_second}],
        "coarse_grain": [unchecked("The grid follows the same period, but has other points.")],
        "psi": [strain(model, arguments(psi=0.4))],
        "compute_amp_phase": [
            {
                "at(0).phase": phases[0, 0],
                "slice(0, 5)": [{"amplitude.map(Math.abs)": jnp.abs(mode)} for mode in modes],
            },
            source.amp_factor[0],
        ],
        "compute_hlms": [list(map(pair_of, model.compute_hlms(*arguments(), **SETTINGS)[2][0]))],
        "compute_strain_components": [
            list(map(pair_of, model.compute_strain_components(*arguments(), **SETTINGS)[2][0]))
        ],
        "compute_strain_components_amp_phase": [
            {
                "at(0).amplitude": sizes[0, 0],
                "at(0).phase.map(Math.cos)": jnp.cos(angles[0, 0]),
                "at(0).phase.map(Math.sin)": -jnp.sin(angles[0, 0]),
            }
        ],
        "num_modes": [model.num_modes, pairs],
        "condition_polarizations": [conditioned(signal, 1 / 8, 1 / 128, 1.0, True)],
        "pad_and_shift": [dict(zip(["times", "plus"], padded))],
        "planck_taper": [taper],
    }


def pair_of(values: jax.Array) -> dict[str, Any]:
    return {"re": values.real, "im": values.imag}


def fit_rows(binary: list[float]) -> Rows:
    model = IMRPhenomTHM()
    pairs = zip([*model.ells, *model.negative_ls], [*model.mms, *model.negative_mms])
    return {
        "final_mass_2017": [fits.final_mass_2017(*binary), [fits.final_spin_2017(*binary)] * 3],
        "fring": [fits.fring(0.7, 20), fits.fdamp(0.7, 22), fits.fdamp_n2(0.7, 22)],
        "peak_freq": [fits.peak_freq(*binary, 33), fits.peak_amp(*binary, 33), fits.tshift(*binary, 33)],
        "spin_weighted_spherical_harmonic": [
            [pair_of(ylm.spin_weighted_spherical_harmonic(0.4, 1.0, int(l), int(m))) for l, m in pairs]
        ],
        "hz_to_mass": [
            utility.hz_to_mass(20, 60),
            utility.mass_to_hz(0.1, 60),
            utility.second_to_mass(1, 60),
            utility.mass_to_second(100, jnp.array([60]))[0, 0],
        ],
        "amp_nr_to_si": [utility.amp_nr_to_si(0.4, 400, 60)],
        "m1ofeta": [
            {"m_1": utility.m1ofeta(0.2), "m_2": utility.m2ofeta(0.2)},
            utility.qofeta(0.2),
            utility.eta_from_q(3.0),
        ],
        "chi_eff": [utility.chi_eff(*binary), utility.sTotR(*binary)],
        "rd_freq_d2": [fits.rd_freq_d2(*binary, 22), fits.rd_freq_d3(*binary, 22)],
        "intermediate_freq_cp1": [fits.intermediate_freq_cp1(*binary, 33)],
        "intermediate_amp_cp1": [fits.intermediate_amp_cp1(*binary, 22)],
        "rd_amp_c3": [fits.rd_amp_c3(*binary, 22)],
    }


def coefficient_rows() -> Rows:
    processed = IMRPhenomTHM().initial_processing(*arguments(), **SETTINGS)
    source, _, _, size, angle = jax.tree.map(lambda batch: batch[0] if jnp.ndim(batch) else batch, processed)
    eta, times = source.eta, TIMES / source.M_sec
    binary = [eta, source.chi1, source.chi2]
    omega_pn = pn_coeffs.compute_omega_pn_coeffs(*binary, source.delta, source.m1, source.m2)
    series = jnp.array([getattr(omega_pn, name) for name in omega_pn.__annotations__])
    values, t0, _ = collocation.compute_omega_collocation_points(*binary, series)
    amp_pn = pn_coeffs.compute_amp_pn_coeffs(*binary, source.delta, source.m1, source.m2, 22)
    modulus = lambda time: jnp.abs(amplitude.imr_amplitude(time, eta, size, angle))
    orders = ["0half", "1", "1half", "2", "2half", "3", "3half"]
    of_phase = {
        "peakFrequency": angle.omegaPeak,
        "ringdownFrequency": angle.omegaRING,
        "dampingRate": angle.alpha1RD,
        "inspiralEnd": angle.inspiral_cut,
    }
    of_amplitude = {
        "peak": size.ampPeak,
        "peakTime": size.tshift,
        "merger": within(OF_MERGER, [size.mergerC1, size.mergerC2, size.mergerC3, size.mergerC4]),
        "ringdown": [size.c1_prec, size.c2_prec, size.c3, size.c4_prec],
    }
    return {
        **fit_rows(binary),
        "imr_omega": [jax.vmap(lambda time: phase.imr_omega(time, eta, angle))(times)],
        "get_time_of_frequency": [phase.get_time_of_frequency(100 * source.M_sec, eta, angle)],
        "imr_omega_dot": [jax.vmap(lambda time: phase.imr_omega_dot(time, eta, angle))(times)],
        "imr_amplitude_dot": [within(OF_MERGER, jax.vmap(jax.grad(modulus))(times))],
        "initial_processing": [
            {
                "M": source.total_mass,
                "eta": eta,
                "delta": source.delta,
                "chi_eff": source.chi_eff,
                "referenceTime": source.Mt_ref,
            }
        ],
        "M_sec": [source.M_sec, source.Mf, source.af, source.Mt_ref],
        "amp_factor": [source.amp_factor] * 2,
        "OmegaPNCoeffs": [series],
        "pn_ansatz_omega": [collocation.pn_ansatz_omega(GIVEN["theta"], series)],
        "OmegaPseudoPNCoeffs": [[getattr(angle, f"omegaInspC{index}") for index in range(1, 7)]],
        "compute_omega_collocation_points": [values, t0],
        "PhaseCoeffs": [{"ringdown": [angle.c1, angle.c2, angle.c3]}, of_phase],
        "omegaPeak": list(of_phase.values()),
        "omegaCut": [angle.omegaCut],
        "domegaCut": [angle.domegaCut],
        "domegaPeak": [angle.domegaPeak],
        "omegaMergerC1": [[angle.omegaMergerC1, angle.omegaMergerC2, angle.omegaMergerC3]],
        "AmplitudeCoeffs": [of_amplitude] * 2,
        "AmpPNCoeffs": [
            [amp_pn.ampN, *(getattr(amp_pn, f"amp{order}PNreal") for order in orders)],
            [getattr(amp_pn, f"amp{order}PNimag") for order in orders],
        ],
        "amplog": [amp_pn.amplog, amp_pn.fac0],
        "AmpPseudoPNCoeffs": [
            [size.inspC1, size.inspC2, size.inspC3],
            collocation.compute_amp_collocation_points(*binary, 22),
        ],
    }


def rows() -> Rows:
    loosely = lambda value: (
        value if value is NAME or (isinstance(value, dict) and "$unchecked" in value) else within(OF_WAVEFORMS, value)
    )
    return {**{key: list(map(loosely, values)) for key, values in waveform_rows().items()}, **coefficient_rows()}
