/** The ways in which one part of a call's arguments can be wrong. A change is `[label, (old) => new]`. */

const DEPTH = 4;
const wholes = new WeakSet();
const isPlain = (value) =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
const constants = (values) => Object.entries(values).map(([label, value]) => [label, () => value]);
const numbers = (values) =>
  values.map((value) => [Object.is(value, -0) ? "-0" : String(value), () => value]);

const WRONG_TYPES = constants({
  undefined,
  null: null,
  '"1"': "1",
  '""': "",
  true: true,
  7: 7,
  "1n": 1n,
  "a symbol": Symbol("odd"),
  "{}": {},
  "[]": [],
  "[null]": [null],
  "a function": () => undefined,
  "a bare object": Object.create(null),
});
const SPECIAL = [Number.NaN, Infinity, -Infinity, 0, -1];

/** As a count, a duration, a rate, a step or a mass, each of these asks for more than any machine has. */
const EXTREMES = numbers([
  2 ** 31,
  2 ** 32 + 2,
  1e12,
  1e30,
  1e300,
  -1e300,
  1e-9,
  1e-30,
  1e-300,
  5e-324,
]);

/** Past every limit on a length. They take no memory until they are copied. */
const VAST = constants({
  vast: new Float64Array(2 ** 28 + 2),
  "vast, with holes": new Array(2 ** 32 - 1),
});

export const isExtreme = ({ change }) => EXTREMES.includes(change) || VAST.includes(change);

const NUMBERS = [
  ...numbers([...SPECIAL, -0, 0.5, 1]),
  ...[-1, 1e-3, 100].map((factor) => [`${factor} times as much`, (old) => factor * old]),
  ...EXTREMES,
];

const at = (where, value) => (old) =>
  old.map((own, index) => (index === Math.floor(where * (old.length - 1)) ? value : own));
const ARRAYS = [
  ...VAST,
  ["empty", (old) => old.slice(0, 0)],
  ["of one", (old) => old.slice(0, 1)],
  ["of two", (old) => old.slice(0, 2)],
  ["one short", (old) => old.slice(1)],
  ["twice over", (old) => old.constructor.from([...old, ...old])],
  ["reversed", (old) => old.toReversed()],
];
const FLOATS = [
  ...[0, 0.5, 1].flatMap((where) =>
    [...SPECIAL, 1e300].map((value) => [`with ${value} at ${where}`, at(where, value)]),
  ),
  ...[0, -1, 1e-300, 1e-30, 1e30, 1e300].map((factor) => [
    `times ${factor}`,
    (old) => old.map((own) => factor * own),
  ]),
  ["of text", (old) => Array.from(old, String)],
  ["with holes", (old) => new Array(old.length)],
];

function changesOf(value, strays) {
  if (typeof value === "number") return [...NUMBERS, ...WRONG_TYPES];
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return [
    ...WRONG_TYPES,
    ...constants(strays),
    ...(isList ? ARRAYS : []),
    ...(value instanceof Float64Array ? FLOATS : []),
  ];
}

/** Marks what only the package makes, such as a result: it is replaced, and never taken apart. */
export function whole(value) {
  wholes.add(value);
  return value;
}

/** Every single change, as `{ path, change }`, to the arguments and to what their plain objects and arrays hold. */
export function spoilings(value, strays, path = []) {
  const own = path.length === 0 ? [] : changesOf(value, strays).map((change) => ({ path, change }));
  if (path.length === DEPTH || wholes.has(value) || !(Array.isArray(value) || isPlain(value)))
    return own;
  const keys = Array.isArray(value) ? [...value.keys()] : Object.keys(value);
  return [...own, ...keys.flatMap((key) => spoilings(value[key], strays, [...path, key]))];
}

/** A changed copy. */
export function spoiled(value, { path: [key, ...rest], change }) {
  if (key === undefined) return change[1](value);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: spoiled(value[key], { path: rest, change }),
  });
}

export const labelOf = ({ path, change }) => `argument ${path.join(".")} = ${change[0]}`;
