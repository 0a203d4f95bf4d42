// Reading as the pipeline does, with the results in plain form.
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { plainRecords } from '../../src/input/chunk-builder.js';
import { readRecords } from '../../src/input/index.js';
import { scratch } from '../support/program.js';

/** A position as it comes back from a checkpoint. */
export const stored = (position) => position && JSON.parse(JSON.stringify(position));

export class Outcome {
  chunks = [];
  notices: string[] = [];
  error;

  /** Takes chunks until they end. An error is kept, not thrown. */
  async take(chunks) {
    try {
      for await (const chunk of chunks) this.chunks.push(chunk);
    } catch (error) {
      this.error = error;
    }
    return this;
  }

  get records() {
    return this.chunks.flatMap(plainRecords);
  }

  get pairs() {
    return this.records.map(({ source, target }) => [source, target]);
  }

  /** As `1-2 2-3`. */
  get edges() {
    return this.pairs.map((pair) => pair.join('-')).join(' ');
  }

  get declared() {
    return this.chunks.flatMap((chunk) => [...(chunk.declared ?? [])]);
  }

  get skipped() {
    return this.chunks.flatMap((chunk) => chunk.skippedAt ?? []).length;
  }

  get position() {
    return stored(this.chunks.at(-1)?.position);
  }

  get said() {
    return this.notices.join('\n');
  }
}

function start(paths, options) {
  const outcome = new Outcome();
  const onNotice = (text) => outcome.notices.push(text);
  return { outcome, ended: outcome.take(readRecords([paths].flat(), { onNotice, ...options })) };
}

export const attempt = (paths, options = {}) => start(paths, options).ended;

export async function read(paths, options = {}) {
  const outcome = await attempt(paths, options);
  if (outcome.error) throw outcome.error;
  return outcome;
}

export const fileOf = (content, name = 'edges') => join(scratch({ [name]: content }), name);

/** Starts following. The outcome grows until `stop`. */
export function follow(paths, options = {}) {
  const controller = new AbortController();
  const { outcome, ended } = start(paths, { follow: true, signal: controller.signal, ...options });
  const until = (test) =>
    vi.waitUntil(
      () => {
        if (outcome.error) throw outcome.error;
        return test();
      },
      { timeout: 30_000, interval: 5 },
    );
  const stop = () => (controller.abort(), ended);
  onTestFinished(stop);
  return Object.assign(outcome, {
    stop,
    until,
    /** Waits for this many records, and for the pause after them. */
    settle: (count) => until(() => outcome.pairs.length >= count && outcome.chunks.at(-1)?.paused),
  });
}
