/** A longer delay overflows, and `setTimeout` then fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** A timer of any length, which does not keep the program running. Returns what cancels it. */
export function after(milliseconds: number, action: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number): void => {
    const next = left > MAX_DELAY ? (): void => wait(left - MAX_DELAY) : action;
    timer = setTimeout(next, Math.min(left, MAX_DELAY)).unref();
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}
