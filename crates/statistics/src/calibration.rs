//! Whether credible levels are uniform, as they are when the posteriors are right.

/// Past this many levels, Kolmogorov's limit with its first corrections is good to 1e-4.
const MOST_EXACT: usize = 10_000;
/// Past this n d^2, both sides of the band are crossed in under 2e-6 of the cases where one is.
const ONE_SIDED_FROM: f64 = 2.2;
/// The steps of a Poisson process of unit mean that are followed; 1 / 20! is lost in rounding.
const MOST_STEPS: usize = 20;

/// The p-value of the two-sided Kolmogorov-Smirnov test of ascending levels against [0, 1].
pub fn uniformity(ascending: &[f64]) -> f64 {
    let n = ascending.len() as f64;
    let gap = |(rank, level): (usize, &f64)| 0.5 / n + (level - (rank as f64 + 0.5) / n).abs();
    let distance = ascending.iter().enumerate().map(gap).fold(0.0, f64::max);
    let p_value = if n * distance * distance > ONE_SIDED_FROM || distance >= 0.5 {
        2.0 * one_sided_tail(ascending.len(), distance)
    } else if ascending.len() > MOST_EXACT {
        limiting_tail(n, distance)
    } else {
        1.0 - within_band(ascending.len(), distance)
    };
    p_value.clamp(0.0, 1.0)
}

/// The logarithms of the binomial coefficients of `n`, in order.
fn ln_binomials(n: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..=n).scan(0.0, move |next, k| {
        let ways = *next;
        *next += ((n - k) as f64 / (k + 1) as f64).ln();
        Some((k as f64, ways))
    })
}

/// Birnbaum and Tingey's exact sum.
fn one_sided_tail(count: usize, distance: f64) -> f64 {
    let n = count as f64;
    let terms =
        ln_binomials(count).take_while(|&(k, _)| distance + k / n < 1.0).map(|(k, ways)| {
            let reached = distance + k / n;
            (ways + (n - k) * (1.0 - reached).ln() + (k - 1.0) * reached.ln()).exp()
        });
    distance * terms.sum::<f64>()
}

fn limiting_tail(n: f64, distance: f64) -> f64 {
    let scaled = n.sqrt() * distance;
    let x = scaled + 1.0 / (6.0 * n.sqrt()) + (scaled - 1.0) / (4.0 * n);
    let term = |k: f64| (-2.0 * k * k * x * x).exp();
    let pairs = (0..500).map(|pair| f64::from(2 * pair + 1));
    2.0 * pairs.map(|k| term(k) - term(k + 1.0)).sum::<f64>()
}

/// The probability of a smaller distance: n! / n^n times the middle element of the nth power of
/// Durbin's matrix, which is applied to a vector here, a step at a time.
fn within_band(count: usize, distance: f64) -> f64 {
    let n = count as f64;
    let half = (n * distance) as usize;
    let (size, h) = (2 * half + 1, (half + 1) as f64 - n * distance);
    let (mut factorials, mut powers) = ([1.0; MOST_STEPS + 1], [1.0; MOST_STEPS + 1]);
    for steps in 1..=MOST_STEPS {
        factorials[steps] = factorials[steps - 1] * steps as f64;
        powers[steps] = powers[steps - 1] * h;
    }
    let element = |row: usize, column: usize| {
        let (steps, is_first, is_last) = (row + 1 - column, column == 0, row + 1 == size);
        let edges = f64::from(u8::from(is_first) + u8::from(is_last)) * powers[steps];
        let corner =
            if is_first && is_last { (2.0 * h - 1.0).max(0.0).powf(size as f64) } else { 0.0 };
        (1.0 - edges + corner) / factorials[steps]
    };
    let (mut vector, mut ln_scale) = (vec![0.0; size], 0.0);
    vector[half] = 1.0;
    for step in 1..=count {
        let product = |row: usize| -> f64 {
            let columns = (row + 1).saturating_sub(MOST_STEPS)..size.min(row + 2);
            columns.map(|column| element(row, column) * vector[column]).sum()
        };
        let scale = product(half).max(f64::MIN_POSITIVE);
        vector = (0..size).map(|row| product(row) / scale).collect();
        ln_scale += (scale * step as f64 / n).ln();
    }
    vector[half] * ln_scale.exp()
}

/// Fisher's combination of independent p-values: the tail of a chi-squared of twice their number.
pub fn combined(p_values: &[f64]) -> f64 {
    let half = -p_values.iter().map(|p| p.max(f64::MIN_POSITIVE).ln()).sum::<f64>();
    let terms = (1..=p_values.len()).scan(-half, |ln_term, next| {
        let term = ln_term.exp();
        *ln_term += (half / next as f64).ln();
        Some(term)
    });
    terms.sum::<f64>().min(1.0)
}

/// The least number of successes in `trials` that is not exceeded with at least `probability`.
pub fn binomial_quantile(trials: usize, chance: f64, probability: f64) -> usize {
    if !(chance > 0.0 && chance < 1.0) {
        return if chance > 0.0 { trials } else { 0 };
    }
    let (success, failure, mut total) = (chance.ln(), (1.0 - chance).ln(), 0.0);
    let reaches = |(k, ways): (f64, f64)| {
        total += (ways + k * success + (trials as f64 - k) * failure).exp();
        total >= probability
    };
    ln_binomials(trials).position(reaches).unwrap_or(trials)
}
