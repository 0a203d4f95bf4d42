// Finds, among many marks, those of content that may begin as some other does.

/** Ids by the `start` of their marks. Contents begin alike only if one `start` begins the other. */
export class StartIndex {
  private readonly ids = new Map<string, Set<number>>();
  /** The keys of `ids`, in order. */
  private readonly starts: string[] = [];

  add(start: string, id: number): void {
    if (!this.ids.has(start)) {
      this.ids.set(start, new Set());
      this.starts.splice(this.placeOf(start), 0, start);
    }
    this.ids.get(start)!.add(id);
  }

  delete(start: string, id: number): void {
    const ids = this.ids.get(start);
    if (!ids?.delete(id) || ids.size > 0) return;
    this.ids.delete(start);
    this.starts.splice(this.placeOf(start), 1);
  }

  *alike(start: string): Generator<number> {
    const { ids, starts } = this;
    for (let length = 0; length < start.length; length++)
      yield* ids.get(start.slice(0, length)) ?? [];
    for (let at = this.placeOf(start); starts[at]?.startsWith(start); at++)
      yield* ids.get(starts[at])!;
  }

  private placeOf(start: string): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] < start) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
