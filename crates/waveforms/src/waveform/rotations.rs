//! A twist's rotations on a grid, for each order m.
//!
//! A mode of order m needs the rotation at 2 f / m, so all orders read one function. It is evaluated at
//! a list of points, from which a linear map leads to the grid: over each piece of its range either the
//! polynomial through 16 points, or, where that misses or saves nothing, a point for each frequency.
//! The same map serves the derivatives, and its transpose serves a gradient.

use crate::mode::Power;
use crate::physics::precession::Twist;
use crate::{Block, Grid};
use chirpwave_math::{Dual, LANES, Lanes, Real, horner, padded};
use std::array::from_fn;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

const NODES: usize = 2 * LANES;
/// A piece that is read at no more frequencies than this is evaluated at each of them.
const FEW_READINGS: usize = NODES + NODES / 2;
/// The first pieces span no more than this factor in the cube root of the frequency.
const WIDEST: f64 = 1.6;
/// An error below this that halving does not lessen is the rounding of the angles themselves.
const ROUNDING: f64 = 1e-8;

type Matrix = [[Lanes; 2]; NODES];

struct Tables {
    /// The Chebyshev-Lobatto points of [-1, 1]. With the ends among them, no step near an end is missed.
    nodes: [Lanes; 2],
    /// For each node, what its value adds to each Chebyshev coefficient.
    series: Matrix,
    /// Each Chebyshev polynomial, by powers.
    powers: Matrix,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let last = NODES - 1;
    let row = |value: &dyn Fn(usize) -> f64| {
        from_fn(|half| Lanes::from_fn(|lane| value(half * LANES + lane)))
    };
    let cosine = |multiple: usize| (PI * (multiple % (2 * last)) as f64 / last as f64).cos();
    let weight = |index: usize| if index.is_multiple_of(last) { 0.5 } else { 1.0 };
    let mut powers: [[f64; NODES]; NODES] =
        from_fn(|order| from_fn(|power| f64::from(power == order)));
    for order in 2..NODES {
        let raised =
            |power: usize| power.checked_sub(1).map_or(0.0, |lower| powers[order - 1][lower]);
        powers[order] = from_fn(|power| 2.0 * raised(power) - powers[order - 2][power]);
    }
    Tables {
        nodes: row(&cosine),
        series: from_fn(|node| {
            row(&|order| cosine(node * order) * weight(node) * weight(order) * 2.0 / last as f64)
        }),
        powers: powers.map(|by_power| row(&|power| by_power[power])),
    }
});

/// The sum of the rows, each times its weight.
#[inline(never)]
fn combine(rows: &[[Lanes; 2]], weights: &[f64]) -> [f64; NODES] {
    let mut sums = [0.0; NODES];
    for half in 0..2 {
        let terms = rows.iter().zip(weights);
        terms
            .fold(Lanes::default(), |sum, (row, &weight)| sum + row[half] * weight)
            .store(&mut sums, half * LANES);
    }
    sums
}

/// The transpose of [`combine`].
fn project(rows: &Matrix, values: &[f64; NODES]) -> [f64; NODES] {
    rows.map(|[low, high]| (low * Lanes::load(values, 0) + high * Lanes::load(values, LANES)).sum())
}

/// The four parts of a rotation, or their derivatives, at each point.
pub type Parts = [Vec<f64>; 4];

/// The frequencies at which one order reads one piece.
#[derive(Clone)]
struct Span {
    indices: Range<usize>,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// The index of the point of the first frequency.
    Points(usize),
    /// The polynomial of this index, in the variable `scale` times the frequency's cube root plus `shift`.
    Polynomial { index: usize, scale: f64, shift: f64 },
}

pub struct Rotations<'a> {
    grid: &'a Grid,
    /// For each order, (2 / m)^(1/3) and its spans in ascending order.
    orders: Vec<(f64, Vec<Span>)>,
    /// Cube roots of the (2,2) mode's frequency: the nodes of each polynomial, then the single points.
    points: Vec<f64>,
    /// How many terms each polynomial keeps.
    terms: Vec<usize>,
}

/// A function at the points, with its polynomials by powers.
pub struct Table {
    values: Parts,
    polynomials: Vec<[[f64; NODES]; 4]>,
}

/// What the search for pieces builds up.
struct Division<'a> {
    twist: &'a Twist<Lanes>,
    table: Table,
    singles: Vec<f64>,
}

impl<'a> Rotations<'a> {
    /// For the given orders at the given indices of the grid.
    pub fn new(
        twist: &Twist<f64>,
        grid: &'a Grid,
        orders: &[i32],
        active: Range<usize>,
    ) -> (Self, Table) {
        let orders = orders.iter().map(|&m| (Real::cbrt(2.0 / f64::from(m)), Vec::new())).collect();
        let mut rotations = Self { grid, orders, points: Vec::new(), terms: Vec::new() };
        let twist = &twist.map(&|&number| Lanes::constant(number));
        let table = Table { values: Parts::default(), polynomials: Vec::new() };
        let mut division = Division { twist, table, singles: Vec::new() };
        if !active.is_empty() {
            rotations.divide(&mut division, vec![active; rotations.orders.len()], f64::INFINITY);
        }
        let Division { mut table, mut singles, .. } = division;
        let first = rotations.points.len();
        for span in rotations.orders.iter_mut().flat_map(|(_, spans)| spans) {
            if let Source::Points(point) = &mut span.source {
                *point += first;
            }
        }
        singles.resize(padded(singles.len()), singles.last().copied().unwrap_or(1.0));
        append(&mut table.values, &singles, &|root| twist.at(root).parts());
        rotations.points.extend(singles);
        (rotations, table)
    }

    /// Covers these indices of each order with pieces. `before` is the error of the piece that they were half of.
    fn divide(&mut self, division: &mut Division, indices: Vec<Range<usize>>, before: f64) {
        let roots = self.grid.column(Power::Third);
        let read = || self.orders.iter().zip(&indices).filter(|(_, indices)| !indices.is_empty());
        let low = read()
            .map(|((factor, _), indices)| factor * roots[indices.start])
            .fold(f64::INFINITY, f64::min);
        let high = read()
            .map(|((factor, _), indices)| factor * roots[indices.end - 1])
            .fold(0.0, f64::max);
        let cut = (low * high).sqrt();
        if indices.iter().map(Range::len).sum::<usize>() <= FEW_READINGS
            || !(low < cut && cut < high)
        {
            for ((factor, spans), indices) in self.orders.iter_mut().zip(indices) {
                spans.push(Span {
                    indices: indices.clone(),
                    source: Source::Points(division.singles.len()),
                });
                division.singles.extend(roots[indices].iter().map(|root| root * *factor));
            }
            return;
        }
        let mut error = f64::INFINITY;
        if high <= WIDEST * low {
            match self.fit(division, [low, high], before) {
                Ok(index) => {
                    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
                    for ((factor, spans), indices) in self.orders.iter_mut().zip(indices) {
                        let source = Source::Polynomial {
                            index,
                            scale: *factor / half,
                            shift: -middle / half,
                        };
                        spans.push(Span { indices, source });
                    }
                    return;
                }
                Err(missed) => error = missed,
            }
        }
        let halves = self.orders.iter().zip(indices).map(|((factor, _), indices)| {
            let middle =
                indices.start + roots[indices.clone()].partition_point(|root| root * factor < cut);
            (indices.start..middle, middle..indices.end)
        });
        let (lower, upper) = halves.unzip();
        self.divide(division, lower, error);
        self.divide(division, upper, error);
    }

    /// Adds the polynomial over a range and returns its index, or else says by how much it misses.
    fn fit(
        &mut self,
        division: &mut Division,
        [low, high]: [f64; 2],
        before: f64,
    ) -> Result<usize, f64> {
        let nodes = TABLES.nodes.map(|x| x * (0.5 * (high - low)) + 0.5 * (low + high));
        let halves = nodes.map(|root| division.twist.at(root).parts());
        let values: [[f64; NODES]; 4] =
            from_fn(|part| from_fn(|node| halves[node / LANES][part].lane(node % LANES)));
        let series = values.map(|values| combine(&TABLES.series, &values));
        let size = |order: usize| series.iter().map(|series| series[order].abs()).sum::<f64>();
        let error = size(NODES - 1) + size(NODES - 2);
        if !(error <= self.grid.tolerance || (error < ROUNDING && error > 0.25 * before)) {
            return Err(error);
        }
        let mut dropped = 0.0;
        let terms = (2..NODES).rfind(|&order| {
            dropped += size(order);
            dropped > self.grid.tolerance
        });
        let terms = terms.map_or(2, |order| order + 1);
        self.terms.push(terms);
        self.points.extend(nodes.iter().flat_map(|half| half.to_array()));
        division.table.values.iter_mut().zip(&values).for_each(|(all, values)| all.extend(values));
        division
            .table
            .polynomials
            .push(series.map(|series| combine(&TABLES.powers[..terms], &series)));
        Ok(self.terms.len() - 1)
    }

    /// The derivatives of the rotations by one of a twist's variables, at the points.
    pub fn derivatives<const N: usize>(
        &self,
        twist: &Twist<Dual<f64, N>>,
        variable: usize,
    ) -> Parts {
        let twist = twist.map(&|number| Dual {
            value: Lanes::constant(number.value),
            tangent: [Lanes::constant(number.tangent[variable])],
        });
        let mut parts = Parts::default();
        append(&mut parts, &self.points, &|root| {
            twist.at(Dual::fixed(root)).parts().map(|part| part.tangent[0])
        });
        parts
    }

    pub fn table_of(&self, values: Parts) -> Table {
        let polynomial = |(index, &terms): (usize, &usize)| {
            from_fn(|part| {
                combine(
                    &TABLES.powers[..terms],
                    &combine(&TABLES.series, &values[part][index * NODES..]),
                )
            })
        };
        Table { polynomials: self.terms.iter().enumerate().map(polynomial).collect(), values }
    }

    /// Zeros, shaped like a function at the points.
    pub fn zeros(&self) -> Parts {
        from_fn(|_| vec![0.0; self.points.len()])
    }

    /// The parts of one order's spans that lie in a block, with the place in the block where each begins.
    fn spans_in(&self, order: usize, block: &Range<usize>) -> impl Iterator<Item = (usize, Span)> {
        let (spans, Range { start, end }) = (&self.orders[order].1, block.clone());
        let later = &spans[spans.partition_point(|span| span.indices.end <= start)..];
        later.iter().take_while(move |span| span.indices.start < end).map(move |span| {
            let indices = span.indices.start.max(start)..span.indices.end.min(end);
            let source = match span.source {
                Source::Points(first) => Source::Points(first + indices.start - span.indices.start),
                source => source,
            };
            (indices.start - start, Span { indices, source })
        })
    }

    /// Writes a table's four parts over a block, for the order of this index.
    #[inline(never)]
    pub fn fill(&self, table: &Table, order: usize, block: &Range<usize>, out: &mut [Block; 4]) {
        for (offset, Span { indices, source }) in self.spans_in(order, block) {
            for (part, out) in out.iter_mut().enumerate() {
                match source {
                    Source::Points(first) => {
                        out[offset..][..indices.len()]
                            .copy_from_slice(&table.values[part][first..][..indices.len()]);
                    }
                    Source::Polynomial { index, scale, shift } => {
                        let coefficients = &table.polynomials[index][part][..self.terms[index]];
                        let roots = &self.grid.column(Power::Third)[indices.start..]
                            [..padded(indices.len())];
                        for (target, root) in
                            out[offset..].as_chunks_mut().0.iter_mut().zip(Lanes::over(roots))
                        {
                            *target = horner(coefficients, root * scale + shift, Lanes::constant)
                                .to_array();
                        }
                    }
                }
            }
        }
        // A polynomial may be vast outside its piece.
        out.iter_mut().for_each(|part| Lanes::default().store(part, block.len()));
    }

    /// The transpose of [`Self::fill`]: adds the slopes by a block's values to those by the points' values.
    #[inline(never)]
    pub fn pull_back(
        &self,
        order: usize,
        block: &Range<usize>,
        by_block: &[Block; 4],
        by_points: &mut Parts,
    ) {
        for (offset, Span { indices, source }) in self.spans_in(order, block) {
            for (by_block, by_points) in by_block.iter().zip(&mut *by_points) {
                let slopes = &by_block[offset..][..indices.len()];
                let (first, slopes) = match source {
                    Source::Points(first) => (first, slopes),
                    Source::Polynomial { index, scale, shift } => {
                        let roots = &self.grid.column(Power::Third)[indices.start..];
                        let mut by_series = project(
                            &TABLES.powers,
                            &moments(slopes, roots, scale, shift, self.terms[index]),
                        );
                        by_series[self.terms[index]..].fill(0.0);
                        (index * NODES, &project(&TABLES.series, &by_series)[..])
                    }
                };
                by_points[first..].iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope);
            }
        }
    }
}

/// The sums of the weights times the first `count` powers of a polynomial's variable.
fn moments(weights: &[f64], roots: &[f64], scale: f64, shift: f64, count: usize) -> [f64; NODES] {
    let mut sums = [Lanes::default(); NODES];
    for (start, root) in (0..weights.len()).step_by(LANES).zip(Lanes::over(roots)) {
        let (mut term, x) = (Lanes::load_or_zero(weights, start), root * scale + shift);
        for sum in &mut sums[..count] {
            *sum += term;
            term *= x;
        }
    }
    sums.map(Lanes::sum)
}

/// Evaluates a function at whole groups of points.
fn append(parts: &mut Parts, points: &[f64], function: &dyn Fn(Lanes) -> [Lanes; 4]) {
    parts.iter_mut().for_each(|part| part.reserve(points.len()));
    for roots in Lanes::over(points) {
        parts
            .iter_mut()
            .zip(function(roots))
            .for_each(|(part, values)| part.extend(values.to_array()));
    }
}
