/** Marginal likelihoods by brute force: plain sums over fine grids, from the definition. */

import { TransientLikelihoodFD } from "chirpwave";

/** The logarithm of a sum of exponentials, built up term by term. */
class LogSum {
  top = -Infinity;
  sum = 0;

  add(term) {
    if (term > this.top) [this.sum, this.top] = [this.sum * Math.exp(this.top - term) + 1, term];
    else if (term > this.top - 40) this.sum += Math.exp(term - this.top);
  }

  get value() {
    return this.top + Math.log(this.sum);
  }
}

const midpoints = (low, high, count) =>
  Float64Array.from({ length: count }, (_, index) => low + ((index + 0.5) * (high - low)) / count);

/**
 * Grids of `t_c`, `phase_c` and `d_L` with the log of each point's prior mass, and ln L on their
 * product. They are finer at a higher `snr`. A parameter that is not marginalised has one point.
 */
export class BruteForce {
  constructor(options, params, { time, phase, distance }, snr) {
    const plain = new TransientLikelihoodFD(options);
    this.times = time
      ? midpoints(...time, Math.ceil((time[1] - time[0]) * 2500 * Math.max(snr, 10)))
      : Float64Array.of(params.t_c);
    this.phases = phase
      ? midpoints(0, Math.PI, Math.ceil(6 * Math.max(snr, 10)))
      : Float64Array.of(params.phase_c);
    const logs =
      distance &&
      midpoints(
        Math.log(distance.min || 1e-3 * distance.max),
        Math.log(distance.max),
        Math.ceil(25 * Math.max(snr, 40)),
      );
    this.distances = distance ? logs.map(Math.exp) : Float64Array.of(params.d_L);
    this.distanceWeights = this.distances.map((own) =>
      distance ? Math.log(distance.density(own) * own * (logs[1] - logs[0])) : 0,
    );
    // With time marginalised the sidereal time is the trigger's, so the sky is turned back.
    const ra = this.times.map((own) => params.ra + (time ? own * 7.2921158553e-5 : 0));
    const { optimal } = plain.snr({ ...params, d_L: 1000, ...(time && { t_c: 0 }) }).network;
    this.norm = (1000 * optimal) ** 2;
    [this.re, this.im] = [0, Math.PI / 4].map((phase_c) =>
      plain
        .evaluateBatch({ ...params, t_c: this.times, ra, phase_c, d_L: 1000 })
        .map((own) => 1000 * (own + optimal ** 2 / 2)),
    );
    plain.dispose();
  }

  /** Calls `visit` with the three indices and the log of the mass, wherever that can matter. */
  forEach(visit) {
    const { norm, distances, distanceWeights } = this;
    const cell = -Math.log(this.times.length * this.phases.length);
    const [near, far] = [distances[0], distances.at(-1)];
    const ceiling = (x) => {
      const best = Math.min(far, Math.max(near, x > 0 ? norm / x : far));
      return x / best - norm / (2 * best * best);
    };
    const rotations = Array.from(this.phases, (own) => [Math.cos(2 * own), Math.sin(2 * own)]);
    const statistic = (time, [cos, sin]) => this.re[time] * cos + this.im[time] * sin;
    const best = this.times.map((_, time) =>
      ceiling(
        rotations.length > 1
          ? Math.hypot(this.re[time], this.im[time])
          : statistic(time, rotations[0]),
      ),
    );
    const floor = best.reduce((a, b) => Math.max(a, b)) - 35;
    this.times.forEach((_, time) => {
      if (best[time] < floor) return;
      rotations.forEach((rotation, phase) => {
        const x = statistic(time, rotation);
        if (ceiling(x) < floor) return;
        for (let index = 0; index < distances.length; index++) {
          const inverse = 1 / distances[index];
          visit(
            time,
            phase,
            index,
            (x - 0.5 * norm * inverse) * inverse + distanceWeights[index] + cell,
          );
        }
      });
    });
  }

  logMarginal() {
    const total = new LogSum();
    this.forEach((_time, _phase, _distance, term) => {
      total.add(term);
    });
    return total.value;
  }

  /** The posterior's cumulative distribution of each parameter. The phase is taken modulo pi. */
  cdfs() {
    const [total, grids] = [this.logMarginal(), [this.times, this.phases, this.distances]];
    const masses = grids.map((grid) => new Float64Array(grid.length));
    this.forEach((time, phase, distance, term) => {
      if (term < total - 30) return;
      const mass = Math.exp(term - total);
      masses[0][time] += mass;
      masses[1][phase] += mass;
      masses[2][distance] += mass;
    });
    const cdf = (axis, scale) => {
      const [first, step] = [scale(grids[axis][0]), scale(grids[axis][1]) - scale(grids[axis][0])];
      let sum = 0;
      const below = [
        0,
        ...masses[axis].map((own) => {
          sum += own;
          return sum;
        }),
      ];
      return (value) => {
        const position = Math.min(
          below.length - 1.000001,
          Math.max(0, (scale(value) - first) / step + 0.5),
        );
        return below[Math.floor(position)] + (position % 1) * masses[axis][Math.floor(position)];
      };
    };
    return { t_c: cdf(0, Number), phase_c: cdf(1, Number), d_L: cdf(2, Math.log) };
  }
}
