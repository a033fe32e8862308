/** Calls by name, which are the same on a worker and on the calling thread. */

export function invoke(target: object, method: string, args: readonly unknown[]): unknown {
  return (target as Record<string, (...args: readonly unknown[]) => unknown>)[method]?.(...args);
}

export function discard(target: object): void {
  invoke(target, "free" in target ? "free" : "dispose", []);
}
