import { UsageError } from '../errors.js';

export function checkWholeNumber(name: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new UsageError(`${name} must be a whole number of ${least} or more, not ${value}`);
}
