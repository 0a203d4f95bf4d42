/** The last so many records, or the records of the last so many milliseconds. */
export type WindowSize = number | { readonly milliseconds: number };

const UNITS = [
  ['d', 86400e3],
  ['h', 3600e3],
  ['m', 60e3],
  ['s', 1e3],
] as const;

/** As `--window` takes it. */
export function describeWindow(size: WindowSize): string {
  if (typeof size === 'number') return String(size);
  const [unit, length] = UNITS.find(([, length]) => size.milliseconds % length === 0) ?? ['ms', 1];
  return `${size.milliseconds / length}${unit}`;
}
