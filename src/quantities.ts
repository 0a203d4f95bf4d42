// Counts, durations and shares as people write them. Each gives nothing for any other text.

const COUNT = /^(\d+(?:_\d+)*(?:\.\d+)?)(?:e\+?(\d+)|([kKMG]))?$/;
const POWER_OF_SUFFIX: Record<string, number> = { k: 3, K: 3, M: 6, G: 9 };

const DURATION = /^(\d+(?:\.\d+)?)(ms|s|m|min|h|d|w)$/;
const MILLISECONDS: Record<string, number> = {
  ms: 1,
  s: 1e3,
  m: 60e3,
  min: 60e3,
  h: 3600e3,
  d: 86400e3,
  w: 604800e3,
};

export function countOf(text: string): number | undefined {
  const match = COUNT.exec(text);
  if (!match) return undefined;
  const power = match[2] ?? POWER_OF_SUFFIX[match[3]] ?? 0;
  const count = Number(`${match[1].replaceAll('_', '')}e${power}`);
  return Number.isSafeInteger(count) ? count : undefined;
}

/** Of a duration above 0. */
export function millisecondsOf(text: string): number | undefined {
  const match = DURATION.exec(text);
  return (match && Number(match[1]) * MILLISECONDS[match[2]]) || undefined;
}

/** Between 0 and 1, as `0.1` or `10%`. */
export function shareOf(text: string): number | undefined {
  const share = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  return share > 0 && share < 1 ? share : undefined;
}
