//! The way back from the bins: how a weighted sum of a mode's samples changes with each of its numbers.
//!
//! That costs about as much as the samples themselves, however many parameters the numbers depend on.

use super::pass::Pass;
use super::sampled::zero_where_negative;
use super::term::{Arctangent, Form, Lorentzian, Term};
use super::{BLOCK, Block, Curve, Mode, Power, SampledMode, Tide, planck_taper, tide};
use chirpwave_math::{Dual, LANES, Lanes, Real, horner};
use std::ops::Range;
use std::slice::from_mut;

impl SampledMode<'_, f64> {
    /// Adds a block's part to `slopes`, which is shaped like the mode. The weights are used up.
    pub fn pull_back(&self, block: Range<usize>, weights: [&mut Block; 2], slopes: &mut Mode<f64>) {
        let [of_amplitude, of_phase] = weights;
        let scratch = &mut [0.0; BLOCK + LANES];
        Lanes::default().store(of_amplitude, block.len());
        Lanes::default().store(of_phase, block.len());
        if self.mode.is_clipped {
            self.fill_curve(
                &self.mode.amplitude,
                &self.amplitude_starts,
                &block,
                from_mut(scratch),
            );
            zero_where_negative(scratch, block.len(), of_amplitude);
        }
        if let (Some(start), Some(slope)) = (self.mode.taper, &mut slopes.taper)
            && self.taper_start < block.end
        {
            self.fill_curve(
                &self.mode.amplitude,
                &self.amplitude_starts,
                &block,
                from_mut(scratch),
            );
            let pass =
                Pass::new(self.grid, self.taper_start.max(block.start)..block.end, block.start);
            *slope += pass.pull_taper(start, scratch, of_amplitude);
        }
        let curves = [
            (&self.mode.amplitude, &self.amplitude_starts, of_amplitude, &mut slopes.amplitude),
            (&self.mode.phase, &self.phase_starts, of_phase, &mut slopes.phase),
        ];
        for (curve, starts, weights, slopes) in curves {
            let whole = Pass::new(self.grid, block.clone(), block.start);
            for term in curve.shared_terms() {
                whole.pull(term, curve, weights, scratch, &mut slopes.numbers);
            }
            // From the last piece to the first, so that each pass overruns into zeros.
            for (index, piece) in curve.pieces.iter().enumerate().rev() {
                let span = starts[index].max(block.start)..starts[index + 1].min(block.end);
                if span.is_empty() {
                    continue;
                }
                Lanes::default().store(weights, span.end - block.start);
                let (pass, own) =
                    (Pass::new(self.grid, span, block.start), &mut slopes.pieces[index]);
                own.offset += pass.read(weights).fold(Lanes::default(), |a, b| a + b).sum();
                own.slope += pass.dot(weights, Power::Linear);
                for term in &curve.terms[piece.terms.clone()] {
                    pass.pull(term, curve, weights, scratch, &mut slopes.numbers);
                }
            }
        }
    }
}

impl Pass<'_> {
    /// Tapers the weights, and returns the slope by the taper's start.
    #[inline(never)]
    fn pull_taper(&self, start: f64, untapered: &Block, weights: &mut Block) -> f64 {
        let (start, mut sum) =
            (Dual::<Lanes, 1>::variable(Lanes::constant(start), 0), Lanes::default());
        let inputs = self.read(untapered).zip(self.column(Power::Linear));
        for (own, (amplitude, frequency)) in self.of(weights).iter_mut().zip(inputs) {
            let (taper, weight) =
                (planck_taper(Dual::fixed(frequency), start), Lanes::from_array(*own));
            sum += weight * amplitude * taper.tangent[0];
            *own = (weight * taper.value).to_array();
        }
        sum.sum()
    }

    #[inline(never)]
    fn dot(&self, weights: &Block, power: Power) -> f64 {
        let terms = self.read(weights).zip(self.column(power));
        terms.fold(Lanes::default(), |sum, (weight, value)| sum + weight * value).sum()
    }

    /// Adds the sums of the weights times `power`^0, `power`^1 and so on. It changes the weights.
    #[inline(never)]
    fn add_moments(&self, weights: &mut Block, power: Power, moments: &mut [f64]) {
        for moment in moments {
            let mut sum = Lanes::default();
            for (own, x) in self.of(weights).iter_mut().zip(self.column(power)) {
                sum += Lanes::from_array(*own);
                *own = (Lanes::from_array(*own) * x).to_array();
            }
            *moment += sum.sum();
        }
    }

    /// Adds the slopes by one term's numbers.
    #[inline(never)]
    fn pull(
        &self,
        term: &Term,
        curve: &Curve<f64>,
        weights: &Block,
        scratch: &mut Block,
        slopes: &mut [f64],
    ) {
        let slopes = &mut slopes[term.numbers.clone()];
        macro_rules! moments {
            ($slopes:expr, |$factor:ident, $x:pat_param| $value:expr) => {{
                let inputs = self.read(weights).zip(self.inputs(term));
                for (target, (weight, ($factor, $x))) in self.of(scratch).iter_mut().zip(inputs) {
                    *target = (weight * $value).to_array();
                }
                self.add_moments(scratch, term.variable, $slopes);
            }};
        }
        let at = |coefficients, x| horner(coefficients, x, Lanes::constant);
        match term.form(&curve.numbers) {
            Form::Polynomial([_]) => slopes[0] += self.dot(weights, term.factor),
            Form::Polynomial(_) => moments!(slopes, |factor, _| factor),
            Form::Logarithmic { shift, coefficients } => {
                let terms = self.read(weights).zip(self.column(term.variable));
                slopes[0] +=
                    terms.fold(Lanes::default(), |sum, (w, x)| sum + w * at(coefficients, x)).sum();
                moments!(&mut slopes[1..], |factor, _| factor + shift);
            }
            Form::Rational { numerator, denominator } => {
                let (above, below) = slopes.split_at_mut(numerator.len());
                moments!(above, |factor, x| factor / at(denominator, x));
                moments!(below, |factor, x| {
                    let inverse = at(denominator, x).recip();
                    -factor * (at(numerator, x) * inverse) * inverse
                });
            }
            Form::Modulus { height, real, imaginary } => {
                let unit = Form::Modulus { height: 1.0, real, imaginary };
                slopes[0] += self.weigh(term, unit, weights, scratch);
                for (own, slopes) in
                    [real, imaginary].into_iter().zip(slopes[1..].chunks_mut(real.len()))
                {
                    moments!(slopes, |factor, x| {
                        let modulus = (at(real, x).square() + at(imaginary, x).square()).sqrt();
                        factor * height * (at(own, x) / modulus)
                    });
                }
            }
            Form::Arctangent(own) => self.pull_arctangent(term, own, weights, scratch, slopes),
            Form::Lorentzian(own) => self.pull_lorentzian(term, own, weights, scratch, slopes),
            Form::Tide(numbers) => self.pull_tide(term, Tide::of(numbers), weights, slopes),
        }
    }

    #[inline(never)]
    fn pull_tide(&self, term: &Term, own: Tide<f64>, weights: &Block, slopes: &mut [f64]) {
        let mut sums = [Lanes::default(); tide::NUMBERS];
        for (weight, (frequency, x)) in self.read(weights).zip(self.inputs(term)) {
            own.add_slopes(weight, frequency, x, &mut sums);
        }
        for (slope, sum) in slopes.iter_mut().zip(&sums) {
            *slope += sum.sum();
        }
    }

    /// Writes the weights times a term, and returns their sum.
    #[inline(never)]
    fn weigh(&self, term: &Term, form: Form<f64>, weights: &Block, out: &mut Block) -> f64 {
        self.of(out).fill([0.0; LANES]);
        self.add_plain(term, form, out);
        let mut sum = Lanes::default();
        for (own, weight) in self.of(out).iter_mut().zip(self.read(weights)) {
            let product = Lanes::from_array(*own) * weight;
            (*own, sum) = (product.to_array(), sum + product);
        }
        sum.sum()
    }

    /// With z = (f - centre) sharpness, the sums of the weights over 1 + z^2, and of z times that.
    #[inline(never)]
    fn bell_moments(&self, weights: &Block, centre: f64, sharpness: f64) -> [f64; 2] {
        let (mut zeroth, mut first) = (Lanes::default(), Lanes::default());
        for (weight, frequency) in self.read(weights).zip(self.column(Power::Linear)) {
            let z = (frequency - centre) * sharpness;
            let share = weight / (z.square() + 1.0);
            (zeroth, first) = (zeroth + share, first + share * z);
        }
        [zeroth.sum(), first.sum()]
    }

    fn pull_arctangent(
        &self,
        term: &Term,
        own: Arctangent<f64>,
        weights: &Block,
        scratch: &mut Block,
        slopes: &mut [f64],
    ) {
        let Arctangent { height, centre, sharpness } = own;
        let [zeroth, first] = self.bell_moments(weights, centre, sharpness);
        slopes[0] +=
            self.weigh(term, Form::Arctangent(Arctangent { height: 1.0, ..own }), weights, scratch);
        slopes[1] -= height * sharpness * zeroth;
        slopes[2] += height / sharpness * first;
    }

    /// The derivative of its logarithm by z is -decay - 2 z / (1 + z^2).
    fn pull_lorentzian(
        &self,
        term: &Term,
        own: Lorentzian<f64>,
        weights: &Block,
        scratch: &mut Block,
        slopes: &mut [f64],
    ) {
        let Lorentzian { height, centre, sharpness, decay } = own;
        let total =
            self.weigh(term, Form::Lorentzian(Lorentzian { height: 1.0, ..own }), weights, scratch);
        let [zeroth, first] = self.bell_moments(scratch, centre, sharpness);
        let of_z = (self.dot(scratch, Power::Linear) - centre * total) * sharpness;
        slopes[0] += total;
        slopes[1] += height * sharpness * (decay * total + 2.0 * first);
        slopes[2] -= height / sharpness * (decay * of_z + 2.0 * (total - zeroth));
        slopes[3] -= height * of_z;
    }
}

impl<const N: usize> Mode<Dual<f64, N>> {
    /// The derivatives of a quantity by its variables, as the tangent, given those by its numbers.
    pub(crate) fn chain(&self, slopes: &Mode<f64>) -> Dual<f64, N> {
        let mut sum = Dual::constant(0.0);
        for (curve, slopes) in [(&self.amplitude, &slopes.amplitude), (&self.phase, &slopes.phase)]
        {
            for (&number, &slope) in curve.numbers.iter().zip(&slopes.numbers) {
                sum += number * slope;
            }
            for (piece, own) in curve.pieces.iter().zip(&slopes.pieces) {
                sum += piece.offset * own.offset + piece.slope * own.slope;
            }
        }
        self.taper.zip(slopes.taper).map_or(sum, |(start, slope)| sum + start * slope)
    }
}
