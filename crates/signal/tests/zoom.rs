use chirpwave_math::{Complex, Random};
use chirpwave_signal::zoom::{EvenBand, Precision, Series, Zoom};

/// The worst error against the defining sum, over the sum of the moduli, at samples or anywhere.
fn worst_error(band: EvenBand, half_window: f64, precision: Precision, at_samples: bool) -> f64 {
    let mut random = Random::new(band.count as u64, 0);
    let spectrum: Vec<Complex> =
        (0..band.count).map(|_| Complex::new(random.normal(), random.normal())).collect();
    let (mut zoom, mut series) = (Zoom::new(band, half_window, precision), Series::default());
    let [re, im] = zoom.cleared_input();
    spectrum.iter().enumerate().for_each(|(bin, value)| [re[bin], im[bin]] = [value.re, value.im]);
    zoom.transform(&mut series);
    let error = |share: f64| {
        let anywhere = half_window * (2.0 * share - 1.0);
        let time = if at_samples { series.time_of(series.index_of(anywhere)) } else { anywhere };
        let term = |(bin, &value): (usize, &Complex)| {
            value * Complex::from_turns((band.first + bin as f64 * band.spacing) * time)
        };
        spectrum
            .iter()
            .enumerate()
            .map(term)
            .fold(series.at(time, time), |rest, term| rest - term)
            .abs()
    };
    let worst = (0..=200).map(|index| error(f64::from(index) / 200.0)).fold(0.0, f64::max);
    worst / spectrum.iter().map(|value| value.abs()).sum::<f64>()
}

#[test]
fn a_zoom_equals_the_defining_sum_for_any_band_and_window() {
    for (spacing, count) in
        [(0.25, 1), (0.25, 7), (0.25, 1969), (1.0, 300), (1.0 / 128.0, 9000), (0.1, 4097)]
    {
        for half_window in [1e-5, 0.02, 0.12, 0.5] {
            let band = EvenBand { first: 20.0, spacing, count };
            let fine = worst_error(band, half_window, Precision::FINE, false);
            let rough = worst_error(band, half_window, Precision::ROUGH, true);
            assert!(fine < 1e-7 && rough < 5e-3, "{band:?}, {half_window}: {fine:e}, {rough:e}");
        }
    }
}
