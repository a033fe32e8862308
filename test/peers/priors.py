"""priors.py [--write]: the catalogues' priors against bilby.

It checks that bilby opens our export of a precessing result, with the same priors and the same spins.
With --write it writes bilby's densities and quantiles to test/fixtures/priors.json instead.
"""

import json
import sys
import tempfile
from pathlib import Path

import bilby
import numpy as np
from bilby.gw import prior
from bridge import ROOT, chirpwave
from scipy.integrate import quad
from scipy.optimize import brentq

COSMOLOGIES: list[str | dict[str, float]] = ["Planck15", "Planck15_LAL", dict(H0=73.0, Om0=0.25)]
SHARES = [0.001, 0.05, 0.3, 0.5, 0.8, 0.999]
EXPORT = """(c, { cosmology }) => {
    const turn = c.uniform(0, 2 * Math.PI);
    const prior = {
        M_c: c.uniformInComponentsChirpMass(10, 80), q: c.uniformInComponentsMassRatio(0.05, 1),
        a_1: c.uniform(0, 0.99), a_2: c.uniform(0, 0.99), tilt_1: c.sine(), tilt_2: c.sine(), phi_12: turn, phi_jl: turn,
        theta_jn: c.sine(), phase_c: turn, d_L: c.uniformSourceFrame(10, 20000, { cosmology }), chi_p: c.constraint(0, 0.9),
    };
    const draws = c.deriveParameters(c.samplePrior(prior, 50, { seed: 1 }));
    const samples = { ...draws, ...c.spinAnglesToCartesian({ ...draws, fRef: 20 }) };
    const text = Buffer.concat([...c.encodePosterior({ samples, prior }, "bilby")]).toString();
    const at = (name) => prior[name].quantile([0.05, 0.5, 0.95]);
    return { text, quantiles: { chirp_mass: at("M_c"), mass_ratio: at("q"), luminosity_distance: at("d_L") } };
}"""


def exact_shares(theirs: prior.UniformSourceFrame, distances: np.ndarray) -> list[float]:
    """bilby interpolates among 1,000 redshifts. This integrates the volume of its cosmology instead."""
    cosmology = theirs.cosmology

    def count(distance: float) -> float:
        redshift = brentq(lambda z: cosmology.luminosity_distance(z).value - distance, 0, 10)
        return quad(lambda z: cosmology.differential_comoving_volume(z).value / (1 + z), 0, redshift)[0]

    least, most = count(theirs.minimum), count(theirs.maximum)
    return [(count(distance) - least) / (most - least) for distance in distances]


def case(name: str, theirs: bilby.core.prior.Prior, *options: object) -> dict[str, object]:
    values = theirs.rescale(np.array(SHARES))
    exact = dict(exactShares=exact_shares(theirs, values)) if isinstance(theirs, prior.UniformSourceFrame) else {}
    arguments = [theirs.minimum, theirs.maximum, *options]
    return dict(name=name, arguments=arguments, values=list(values), densities=list(theirs.prob(values)), **exact)


def write() -> None:
    cases = [case("uniformInComponentsChirpMass", prior.UniformInComponentsChirpMass(*ends)) for ends in [(4, 200), (1.18, 1.21)]]
    cases += [case("uniformInComponentsMassRatio", prior.UniformInComponentsMassRatio(*ends)) for ends in [(0.05, 1), (0.2, 0.6)]]
    cases += [
        case("uniformSourceFrame", prior.UniformSourceFrame(*ends, cosmology=own, name="luminosity_distance"), dict(cosmology=own))
        for own in COSMOLOGIES
        for ends in [(10, 20000), (1, 1000)]
    ]
    (ROOT / "test/fixtures/priors.json").write_text(json.dumps(dict(shares=SHARES, cases=cases)) + "\n")


def check() -> None:
    for cosmology, ours in zip(COSMOLOGIES, chirpwave(EXPORT, [dict(cosmology=own) for own in COSMOLOGIES])):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.json")
            path.write_text(ours["text"])
            result = bilby.read_in_result(str(path))
        for name, quantiles in ours["quantiles"].items():
            np.testing.assert_allclose(result.priors[name].rescale(np.array([0.05, 0.5, 0.95])), quantiles, rtol=1e-4)
        angles = ["theta_jn", "phi_jl", "tilt_1", "tilt_2", "phi_12", "a_1", "a_2", "mass_1", "mass_2", "mass_ratio", "phase"]
        theirs = bilby.gw.conversion.generate_spin_parameters(result.posterior[angles].assign(reference_frequency=20.0))
        for name in ["iota", "chi_eff", "chi_p", *(f"spin_{body}{axis}" for body in (1, 2) for axis in "xyz")]:
            np.testing.assert_allclose(result.posterior[name], theirs[name], atol=1e-9, err_msg=name)
        print(f"{cosmology}: bilby reads the same priors, and derives the same spins")


if __name__ == "__main__":
    write() if sys.argv[1:] == ["--write"] else check()
