//! Inverting an increasing function.

/// Where `function`, which gives its value and slope and rises on `[low, high]`, equals `target`.
///
/// Newton's method, with a bisection whenever a step would leave the bracket or gains too little.
pub fn invert_increasing(
    function: impl Fn(f64) -> (f64, f64),
    target: f64,
    [mut low, mut high]: [f64; 2],
) -> f64 {
    let mut x = 0.5 * (low + high);
    let mut last_step = high - low;
    for _ in 0..200 {
        let (value, slope) = function(x);
        if value == target {
            break;
        }
        *(if value < target { &mut low } else { &mut high }) = x;
        let newton = x - (value - target) / slope;
        let is_good = slope.is_finite()
            && newton >= low
            && newton <= high
            && (newton - x).abs() < 0.5 * last_step;
        let next = if is_good { newton } else { 0.5 * (low + high) };
        last_step = (next - x).abs();
        x = next;
        if last_step <= 1e-14 * x.abs() {
            break;
        }
    }
    x
}
