export interface Answer<T> {
  body: T;
  /** The record count that the answer is exact for. */
  records: number;
  truncated: boolean;
}

/** Rejects with a message that is fit to show. */
export async function get<T>(
  route: string,
  parameters: Record<string, string | number> = {},
  signal?: AbortSignal,
): Promise<Answer<T>> {
  const pairs = Object.entries(parameters).map(([name, value]) => [name, String(value)]);
  const response = await fetch(`api/${route}?${new URLSearchParams(pairs)}`, { signal }).catch(() =>
    Promise.reject(new Error('The server cannot be reached')),
  );
  if (!response.ok) {
    const { error } = await response.json().catch(() => ({ error: response.statusText }));
    throw new Error(error.charAt(0).toUpperCase() + error.slice(1));
  }
  return {
    body: await response.json(),
    records: Number(response.headers.get('X-Records')),
    truncated: response.headers.has('X-Truncated'),
  };
}
