const formatter = (options: Intl.NumberFormatOptions): ((value: number) => string) =>
  new Intl.NumberFormat('en', options).format;

export const whole = formatter({ maximumFractionDigits: 0 });
export const compact = formatter({ notation: 'compact', maximumSignificantDigits: 3 });
export const ratio = formatter({ minimumFractionDigits: 4, maximumFractionDigits: 4 });
export const oneDecimal = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });

export const counted = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 90) return `${whole(Math.max(seconds, 0))} s`;
  if (seconds < 90 * 60) return `${whole(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${whole(seconds / 3600)} h` : `${whole(seconds / 86400)} days`;
}

/** Parts of a one-line summary. Those that do not apply are left out. */
export const dotted = (...parts: (string | false | 0 | undefined)[]): string =>
  parts.filter(Boolean).join(' · ');
