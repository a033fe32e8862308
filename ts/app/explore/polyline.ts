/**
 * The indices of the points that a line needs to pass within `stray` of all of them, by the method
 * of Ramer, Douglas and Peucker. A browser takes time for each corner that it paints.
 */
export function corners(x: readonly number[], y: readonly number[], stray: number): number[] {
  if (x.length === 0) return [];
  const [kept, ends] = [[0], [x.length - 1]];
  while (ends.length > 0) {
    const [first, last] = [kept.at(-1) as number, ends.at(-1) as number];
    const [x0, y0] = [x[first] as number, y[first] as number];
    const [dx, dy] = [(x[last] as number) - x0, (y[last] as number) - y0];
    let farthest = last;
    let most = stray * Math.hypot(dx, dy);
    for (let at = first + 1; at < last; at++) {
      const area = Math.abs(((x[at] as number) - x0) * dy - ((y[at] as number) - y0) * dx);
      if (area <= most) continue;
      farthest = at;
      most = area;
    }
    if (farthest < last) ends.push(farthest);
    else kept.push(ends.pop() as number);
  }
  return kept;
}
