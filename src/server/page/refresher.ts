/** The pause after a load, as a multiple of the time it took: a slow server is asked less often. */
const REST_FACTOR = 4;
const LEAST_PAUSE_MS = 1000;

/**
 * Keeps a panel up with the graph: one load at a time, only when the graph has moved on, and none
 * while the tab is hidden. `load` gives the record count of what it has shown.
 */
export class Refresher {
  private wanted = 0;
  private isStale = false;
  private isBusy = false;

  constructor(
    private readonly load: () => Promise<number>,
    private readonly onFailure: (message: string) => void = () => {},
  ) {
    document.addEventListener('visibilitychange', () => void this.run());
  }

  want(records: number): void {
    this.wanted = records;
    this.isStale = true;
    void this.run();
  }

  private async run(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.isStale && !document.hidden) {
      const start = performance.now();
      this.isStale = false;
      try {
        if ((await this.load()) < this.wanted) this.isStale = true;
      } catch (error) {
        this.isStale = true;
        this.onFailure((error as Error).message);
      }
      const pause = Math.max(LEAST_PAUSE_MS, REST_FACTOR * (performance.now() - start));
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    this.isBusy = false;
  }
}
