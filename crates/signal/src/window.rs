//! Tapers, as SciPy defines them.

use chirpwave_math::{LANES, Lanes, Real, padded};

/// `formula` of 0, 1, 2, ... up to `length`.
pub(crate) fn tabulate(length: usize, formula: impl Fn(Lanes) -> Lanes) -> Vec<f64> {
    let mut values = vec![0.0; padded(length)];
    for start in (0..length).step_by(LANES) {
        formula(Lanes::ramp() + start as f64).store(&mut values, start);
    }
    values.truncate(length);
    values
}

/// Replaces each value by `formula` of itself and its counterpart in `others`.
pub(crate) fn combine(values: &mut [f64], others: &[f64], formula: impl Fn(Lanes, Lanes) -> Lanes) {
    let (groups, rest) = values.as_chunks_mut::<LANES>();
    let whole = groups.len() * LANES;
    for (group, other) in groups.iter_mut().zip(Lanes::over(others)) {
        *group = formula(Lanes::from_array(*group), other).to_array();
    }
    for (value, &other) in rest.iter_mut().zip(&others[whole..]) {
        *value = formula(Lanes::constant(*value), Lanes::constant(other)).lane(0);
    }
}

/// Half a cosine that rises from 0 to 1 as `x` does, and stays there on either side.
#[inline(always)]
pub(crate) fn cosine_step(x: Lanes) -> Lanes {
    let (zero, one) = (Lanes::constant(0.0), Lanes::constant(1.0));
    let rising = (x.max(zero) * 0.25).sin_cos_turns().0.square();
    Lanes::select(x.less_than(one), rising, one)
}

/// The Tukey window, of which the fraction `alpha` tapers: 0 is a rectangle and 1 is Hann's window.
/// A periodic one, for spectral estimates, is the symmetric one of `length + 1` less its last point.
pub fn tukey(length: usize, alpha: f64, periodic: bool) -> Vec<f64> {
    if length < 2 || alpha <= 0.0 {
        return vec![1.0; length];
    }
    let last = (length - usize::from(!periodic)) as f64;
    tabulate(length, |n| cosine_step(n.min(-n + last) / (0.5 * alpha * last)))
}

/// The periodic window a0 - a1 cos x + a2 cos 2x, such as Hamming's and Blackman's.
pub fn cosine_sum(length: usize, [a0, a1, a2]: [f64; 3]) -> Vec<f64> {
    tabulate(length, |n| {
        let cosine = (n / length as f64).sin_cos_turns().1;
        (cosine.square() * 2.0 - 1.0) * a2 - cosine * a1 + a0
    })
}
