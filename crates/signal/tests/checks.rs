use chirpwave_math::{Random, fft};
use chirpwave_signal::checks::{Span, Spectrogram, TransientSearch, find_transients};
use chirpwave_signal::conditioning::Band;
use chirpwave_signal::detrending::remove_slow_part;
use std::f64::consts::{PI, TAU};

const RATE: f64 = 1024.0;
const LENGTH: usize = 8192;
/// The one-sided PSD of samples of unit variance.
const WHITE: f64 = 2.0 / RATE;

fn series(mut value: impl FnMut(f64) -> f64) -> Vec<f64> {
    (0..LENGTH).map(|index| value(index as f64 / RATE)).collect()
}

fn noise_with(signal: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut random = Random::new(1, 0);
    series(|time| random.normal() + signal(time))
}

/// From 20 to 400 Hz.
fn band_of(samples: Vec<f64>, psd: impl Fn(f64) -> f64) -> Band {
    let bins =
        fft::real_forward(samples)[160..3200].iter().map(|bin| bin.scale(1.0 / RATE)).collect();
    let psd = (160..3200).map(|bin| psd(f64::from(bin) / 8.0)).collect();
    Band { bins, psd, first: 160, length: LENGTH, delta_t: 1.0 / RATE }
}

fn sine_gaussian(centre: f64, snr: f64) -> impl Fn(f64) -> f64 {
    let width = 0.02;
    let amplitude = snr * (WHITE / (width * (PI / 2.0).sqrt())).sqrt();
    move |time| amplitude * (-((time - centre) / width).powi(2)).exp() * (TAU * 100.0 * time).cos()
}

#[test]
fn a_spectrogram_gives_the_density_of_white_noise_despite_a_glitch() {
    let samples = noise_with(sine_gaussian(3.0, 1000.0));
    let spectrogram = Spectrogram::new(&samples, 1.0 / RATE, 1024, &[]);
    let level = spectrogram.level_in(Span { start: 200.0, end: 400.0 }).unwrap();
    assert!((level.density / WHITE).ln().abs() < 3.0 * level.scatter);
}

#[test]
fn a_glitch_is_found_with_its_time_and_snr_unless_it_is_the_merger() {
    let band = band_of(noise_with(sine_gaussian(3.0, 40.0)), |_| WHITE);
    let found = |merger: f64| {
        let search = TransientSearch {
            noise_level: 1.0,
            least_snr: 10.0,
            mergers: vec![merger],
            merger_reach: 0.3,
            holes: Vec::new(),
        };
        find_transients(&band, &search)
    };
    let [glitch] = found(6.0)[..] else { panic!("{:?}", found(6.0)) };
    assert!((glitch.time - 3.0).abs() < 0.02 && (glitch.snr / 40.0 - 1.0).abs() < 0.15);
    assert!(glitch.start < 2.98 && 3.02 < glitch.end && glitch.end - glitch.start < 0.3);
    assert!(found(3.1).is_empty());
}

#[test]
fn inpainted_data_do_not_depend_on_what_was_in_the_holes() {
    let coloured = |frequency: f64| WHITE * (1.0 + (50.0 / frequency).powi(6));
    let [clean, spoiled] = [0.0, 300.0].map(|snr| {
        let (first, second) = (sine_gaussian(3.0, snr), sine_gaussian(5.0, snr));
        let mut band = band_of(noise_with(|time| first(time) + second(time)), coloured);
        band.inpaint(&[2950..3200, 5000..5250]);
        band
    });
    let bins = clean.bins.iter().zip(&spoiled.bins).map(|(&a, &b)| a - b).collect();
    assert!(Band { bins, ..clean }.squared_norm() < 1e-3);
}

#[test]
fn the_slow_part_goes_and_the_band_stays_up_to_both_ends() {
    let kept = |time: f64| (TAU * 40.0 * time).sin() * (PI * time / 8.0).sin().powi(8);
    let mut samples = series(|time| kept(time) + 1e4 * (TAU * 2.0 * time + 1.0).sin());
    remove_slow_part(&mut samples, 26.0 / RATE);
    let errors = samples.iter().zip(series(kept)).map(|(found, wanted)| (found - wanted).abs());
    assert!(errors.fold(0.0, f64::max) < 1e-4);
}
