import { ChirpwaveError } from "chirpwave";
import { expect } from "vitest";

function check(error, code, parts) {
  expect(error, `a ChirpwaveError, not ${error}`).toBeInstanceOf(ChirpwaveError);
  expect(error.code, error.message).toBe(code);
  expect(error.remedy).not.toBe("");
  for (const part of parts) expect(error.message).toMatch(part);
  return error;
}

/** Expects a ChirpwaveError with this code, whose message matches every further argument. */
export function expectError(call, code, ...parts) {
  let thrown;
  try {
    call();
  } catch (error) {
    thrown = error;
  }
  return check(thrown, code, parts);
}

/** The same for a promise. */
export async function expectRejection(promise, code, ...parts) {
  const thrown = await promise.then(
    () => undefined,
    (error) => error,
  );
  return check(thrown, code, parts);
}

export function expectWithin(actual, expected, tolerance) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance,
  );
}

const numbersOf = (value) =>
  typeof value.length === "number"
    ? Array.from(value)
    : Object.keys(value)
        .sort()
        .flatMap((key) => numbersOf(value[key]));

/** The norm of the difference over the norm, of two arrays or equally nested objects of arrays. */
export function relativeError(actual, expected) {
  const [a, b] = [numbersOf(actual), numbersOf(expected)];
  expect(a.length).toBe(b.length);
  const norm = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0));
  return norm(a.map((x, i) => x - b[i])) / norm(b);
}
