import { onTestFinished, vi } from 'vitest';

/** The rows of any analysis, however it gives them. */
export async function rowsOf(result) {
  if (!result[Symbol.asyncIterator]) return [await result].flat();
  const rows = [];
  for await (const page of result) rows.push(...page);
  return rows;
}

/** A list that the process's warnings go to, until the test ends. */
export function warnings() {
  const texts = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text) => void texts.push(text));
  onTestFinished(() => spy.mockRestore());
  return texts;
}
