/** Playing a series. */

export interface Sound {
  readonly samples: Float64Array;
  /** In Hz. */
  readonly rate: number;
}

const VOLUME = 0.6;
const FADE_SECONDS = 0.01;
let context: AudioContext | undefined;
let playing: AudioBufferSourceNode | undefined;

/** Call it in answer to a click, before which browsers keep silent. It stops what was playing. */
export async function play(coming: Sound | Promise<Sound>): Promise<void> {
  context ??= new AudioContext();
  const { samples, rate } = await coming;
  const gain = VOLUME / (samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1);
  const fade = (at: number): number =>
    Math.min(1, Math.min(at, samples.length - 1 - at) / (FADE_SECONDS * rate));
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: rate });
  buffer.getChannelData(0).set(samples.map((value, at) => value * gain * fade(at)));
  playing?.stop();
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.connect(context.destination);
  playing.start();
}
