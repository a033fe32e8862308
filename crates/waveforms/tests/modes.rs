//! The kernels that sample a mode, and their adjoint.

use chirpwave_math::Real;
use chirpwave_math::{Dual, LANES, Random};
use chirpwave_waveforms::Parameter::*;
use chirpwave_waveforms::models::nrtidal::IMRPhenomD_NRTidalv2;
use chirpwave_waveforms::models::nrtidalv3::IMRPhenomXAS_NRTidalv3;
use chirpwave_waveforms::models::phenomd::IMRPhenomD;
use chirpwave_waveforms::models::phenomxas::IMRPhenomXAS;
use chirpwave_waveforms::models::taylorf2::TaylorF2;
use chirpwave_waveforms::{
    BLOCK, Block, Grid, Harmonics, Lm, Mode, Model, ParameterSet, Row, SampledMode,
    VARIABLES_A_PASS,
};

type Variable = Dual<f64, VARIABLES_A_PASS>;
const EMPTY: Block = [0.0; BLOCK + LANES];
/// Two of the pieces hold under a lane of frequencies, one holds none, and one spans several blocks.
const STARTS: [f64; 7] = [0.0, 21.0, 23.1, 23.3, 150.0, 152.0, 1200.0];
const MODELS: [Model; 5] = [
    Model::IMRPhenomD(IMRPhenomD { f_ref: 20.0 }),
    Model::IMRPhenomXAS(IMRPhenomXAS { f_ref: 20.0 }),
    Model::IMRPhenomD_NRTidalv2(IMRPhenomD_NRTidalv2 { f_ref: 20.0, no_taper: false }),
    Model::IMRPhenomXAS_NRTidalv3(IMRPhenomXAS_NRTidalv3 { f_ref: 20.0 }),
    Model::TaylorF2(TaylorF2 { f_ref: 20.0 }),
];

fn frequencies() -> Vec<f64> {
    (40..5001).map(|bin| 0.5 * f64::from(bin)).collect()
}

/// Piece k of both curves is `a` k + `b` f / k + k ln f, counting from 1, and all share 3 `a`.
fn write_seven_pieces<T: Real>(mode: &mut Mode<T>, a: T, b: T) {
    for curve in [&mut mode.amplitude, &mut mode.phase] {
        for (k, start) in (1..).map(f64::from).zip(STARTS) {
            curve.begin_piece(T::constant(start)).line(a * k, b / k).logarithmic(&[T::constant(k)]);
        }
        curve.begin_shared().line(a * 3.0, T::constant(0.0));
    }
}

#[test]
fn a_curve_of_seven_pieces_has_each_formula_on_its_range() {
    let (frequencies, mut mode) = (frequencies(), Mode::default());
    write_seven_pieces(&mut mode, 2.0, 0.01);
    let grid = Grid::new(&frequencies).unwrap();
    let sampled = SampledMode::new(&mode, &grid);
    assert_eq!(sampled.active, 0..frequencies.len());
    for block in sampled.blocks() {
        let (mut amplitude, mut phase) = ([EMPTY], [EMPTY]);
        sampled.fill(block.clone(), &mut amplitude, &mut phase);
        for (offset, &f) in frequencies[block].iter().enumerate() {
            let k = STARTS.iter().filter(|&&start| start <= f).count() as f64;
            let exact = 2.0 * k + 0.01 * f / k + k * f.ln() + 6.0;
            for found in [amplitude[0][offset], phase[0][offset], mode.phase.at(f).value] {
                assert!((found / exact - 1.0).abs() < 1e-12, "{found} for {exact} at {f} Hz");
            }
        }
    }
}

fn with_derivatives(model: &Model) -> Harmonics<Variable> {
    let (masses, lambdas) =
        if model.info().tides { ([1.6, 1.2], [300.0, 900.0]) } else { ([24.0, 9.0], [0.0; 2]) };
    let names = [Mass1, Mass2, Spin1, Spin2, Lambda1, Lambda2];
    let values = [masses, [0.3, -0.2], lambdas].concat();
    let row =
        names.iter().zip(values).fold(Row::default(), |row, (&name, value)| row.with(name, value));
    let layout = model.layout(ParameterSet::of(&names), ParameterSet::default()).unwrap();
    model.differentiate(&layout, &row).unwrap().passes.remove(0)
}

/// Compares the derivatives of a randomly weighted sum of the samples, taken backwards by the adjoint
/// and forwards by duals. Returns how many of them are not zero.
fn expect_adjoint(harmonics: &Harmonics<Variable>) -> usize {
    let (grid, mut random) = (Grid::new(&frequencies()).unwrap(), Random::new(1, 0));
    let (values, mut slopes) = (harmonics.map(|number| number.value), Harmonics::default());
    let (mut forwards, mut sizes) = ([0.0; VARIABLES_A_PASS], [0.0; VARIABLES_A_PASS]);
    for ((lm, mode), (_, dual)) in values.modes().iter().zip(harmonics.modes()) {
        let slope = slopes.add(*lm);
        mode.convert_into(slope, |_| 0.0);
        let (plain, varied) = (SampledMode::new(mode, &grid), SampledMode::new(dual, &grid));
        for block in plain.blocks() {
            let mut planes = [[EMPTY; 1 + VARIABLES_A_PASS]; 2];
            let [amplitude, phase] = &mut planes;
            varied.fill(block.clone(), amplitude, phase);
            let mut weights = [EMPTY; 2];
            for (weights, planes) in weights.iter_mut().zip(&planes) {
                // Amplitudes are tiny beside phases, and must count as much.
                let unit = planes[0][..block.len()].iter().fold(1e-30, |most, x| x.abs().max(most));
                for (offset, weight) in weights[..block.len()].iter_mut().enumerate() {
                    *weight = random.normal() / unit;
                    for variable in 0..VARIABLES_A_PASS {
                        let term = *weight * planes[1 + variable][offset];
                        forwards[variable] += term;
                        sizes[variable] += term.abs();
                    }
                }
            }
            plain.pull_back(block, weights.each_mut(), slope);
        }
    }
    for (variable, backwards) in harmonics.chain(&slopes).into_iter().enumerate() {
        let (exact, size) = (forwards[variable], sizes[variable]);
        assert!(
            (backwards - exact).abs() <= 1e-9 * size,
            "{backwards} for {exact} by variable {variable}"
        );
    }
    forwards.iter().filter(|&&derivative| derivative != 0.0).count()
}

#[test]
fn the_adjoint_of_each_model_agrees_with_duals() {
    for model in &MODELS {
        assert_eq!(
            expect_adjoint(&with_derivatives(model)),
            if model.info().tides { 6 } else { 4 }
        );
    }
}

#[test]
fn the_adjoint_of_several_modes_agrees_with_duals() {
    let mut harmonics = Harmonics::default();
    for (model, (l, m)) in MODELS.iter().zip([(2, 2), (2, 1), (3, 3)]) {
        with_derivatives(model).modes()[0]
            .1
            .convert_into(harmonics.add(Lm { l, m }), |&number| number);
    }
    let pieces = harmonics.add(Lm { l: 4, m: 4 });
    write_seven_pieces(pieces, Dual::variable(2.0, 0), Dual::variable(0.01, 3));
    assert_eq!(expect_adjoint(&harmonics), 6);
}
