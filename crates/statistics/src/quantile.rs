/// The value below which `probability` of the values lie, interpolated linearly between the two
/// nearest, as NumPy does by default. It reorders the values, and is NaN if there are none.
pub fn quantile(values: &mut [f64], probability: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    let place = probability.clamp(0.0, 1.0) * last as f64;
    let (_, &mut below, rest) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
    below + place.fract() * (above - below)
}

/// An interval is moved across the ends of an angle's range if that leaves at most this share of its
/// width. An angle that is barely measured so keeps its usual range.
const NARROWER: f64 = 0.8;
/// The emptiest part of the circle is the longest arc that holds this share of the values.
const EMPTY_SHARE: f64 = 0.02;

/// Angles with whole periods added, so that a posterior which lies across the ends of their range is
/// in one piece. Its median stays inside that range. Other angles come back as they are.
pub fn unwrapped(angles: &[f64], period: f64) -> Vec<f64> {
    let mut sorted = angles.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let count = sorted.len();
    if count < 2 || sorted[count - 1] - sorted[0] > period {
        return angles.to_vec();
    }
    let stride = ((EMPTY_SHARE * count as f64) as usize).max(1);
    let around = |rank: usize| sorted[rank % count] + (rank / count) as f64 * period;
    let arc = |rank: usize| around(rank + stride) - around(rank);
    let emptiest = (0..count).max_by(|&a, &b| arc(a).total_cmp(&arc(b))).unwrap_or(0);
    let cut = sorted[(emptiest + stride.div_ceil(2)) % count];
    let turned: Vec<f64> = angles.iter().map(|&x| if x < cut { x + period } else { x }).collect();
    let width = |values: &mut [f64]| quantile(values, 0.95) - quantile(values, 0.05);
    let mut scratch = turned.clone();
    if width(&mut scratch) >= NARROWER * width(&mut sorted.clone()) {
        return angles.to_vec();
    }
    let is_past_end = quantile(&mut scratch, 0.5) >= sorted[0] + period;
    if is_past_end {
        angles.iter().map(|&x| if x < cut { x } else { x - period }).collect()
    } else {
        turned
    }
}
