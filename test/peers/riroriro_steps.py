"""Writes each of riroriro's steps, for two binaries, to test/fixtures/references/riroriro.json.

    pip install --no-deps --no-build-isolation riroriro==1.0.2
    python test/peers/riroriro_steps.py
"""

import json
import sys
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
sys.path.append(str(HERE / "migrating"))
from of_riroriro import inspiral, merger


def picked(at: list[int], **columns: list[float]) -> dict[str, list[float]]:
    return {name: [float(column[index]) for index in at] for name, column in columns.items()}


def steps(m_1: float, m_2: float, f_low: float, kind: str) -> dict[str, object]:
    M, eta = inspiral.get_M_and_eta(m1=m_1, m2=m_2)
    start, end = inspiral.startx(M, f_low), inspiral.endx(eta, kind)
    x, xtimes, dt = inspiral.PN_parameter_integration(start, end, M, eta)
    phase, omega, freq = inspiral.inspiral_phase_freq_integration(x, dt, M)
    r, rdot = inspiral.radius_calculation(x, M, eta)
    a1, a2 = inspiral.a1_a2_calculation(r, rdot, omega, 100.0, M, eta)
    plus, cross = inspiral.inspiral_strain_polarisations(a1, a2, phase)
    at = np.linspace(0, len(x) - 1, 10).astype(int).tolist()
    early = picked(
        at, x=x, xtimes=xtimes, realtimes=inspiral.inspiral_time_conversion(xtimes, M), phase=phase, omega=omega, freq=freq,
        r=r, rdot=rdot, a1=a1, a2=a2, plus=plus, cross=cross, amplitude=inspiral.inspiral_strain_amplitude(plus, cross),
    )
    sfin, wqnm = merger.quasi_normal_modes(eta)
    alpha, b, C, kappa = merger.gIRS_coefficients(eta, sfin)
    fhat, ringing = merger.merger_freq_calculation(wqnm, b, C, kappa)
    late_at = list(range(0, 201, 20))
    late = picked(late_at, fhat=fhat, omega=ringing, fhatdot=merger.fhat_differentiation(fhat), times=merger.merger_time_conversion(M))
    return dict(
        m_1=m_1, m_2=m_2, fLow=f_low, mergerType=kind, distance=100.0, M=M, eta=eta, start=start, end=end,
        derivativeAtStart=inspiral.PNderiv(start, M, eta), count=len(x), at=at, inspiral=early,
        merger=dict(sfin=sfin, wqnm=wqnm, alpha=alpha, b=b, C=C, kappa=kappa, at=late_at, **late),
    )


cases = [steps(40.0, 25.0, 110.0, "BH"), steps(7.0, 1.4, 480.0, "NS")]
(HERE.parent / "fixtures/references/riroriro.json").write_text(json.dumps(cases) + "\n")
