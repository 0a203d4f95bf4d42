// How an input would be read, found by reading its start in the usual way.
import { InputError } from '../errors.js';
import { plainRecords } from './chunk-builder.js';
import type { Finding } from './finding.js';
import { flagsOf } from './flags.js';
import { readRecords } from './index.js';
import { type Layout, ROLES, describeLayout } from './layout.js';
import type { InputOptions, KafkaOptions, ReadOptions } from './options.js';

const SHOWN_EDGES = 5;

export interface Inspection {
  /** Of a folder, the first part with edges. */
  input: string;
  /** As `inputFormat` takes it. Null for an empty input. */
  format: string | null;
  /** The layout in words. */
  reading: string;
  /** The command line's flags that pin this reading. */
  flags: string;
  doubts: string[];
  columns: { column: number; name: string | null; role: string | null; values: string[] }[];
  /** The first few. */
  edges: { u: string; v: string }[];
}

function describeColumns(
  { columns = [] }: Partial<Finding>,
  layout?: Layout,
): Inspection['columns'] {
  return columns.map(({ name, values }, at) => ({
    column: at + 1,
    name: name || null,
    role: ROLES.find((role) => layout?.columns?.[role] === at) ?? null,
    values: [...values],
  }));
}

/** Throws InputError for an input that would be refused. A bad line near the top is a doubt. */
export async function inspectInput(
  input: string,
  options: InputOptions & KafkaOptions & Pick<ReadOptions, 'onNotice' | 'signal'> = {},
): Promise<Inspection> {
  let found: Partial<Finding> & { name: string } = { name: input };
  const edges: Inspection['edges'] = [];
  const faults: string[] = [];
  const onFinding = (name: string, finding: Finding): void => {
    if (edges.length === 0) found = { ...finding, name };
  };
  try {
    const needsTimes = options.timeColumn !== undefined;
    for await (const chunk of readRecords([input], {
      ...options,
      needsTimes,
      threads: 1,
      onFinding,
    })) {
      const first = plainRecords({
        ...chunk,
        count: Math.min(chunk.count, SHOWN_EDGES - edges.length),
      });
      edges.push(...first.map(({ source, target }) => ({ u: source, v: target })));
      if (edges.length === SHOWN_EDGES || (chunk.paused && edges.length > 0)) break;
    }
  } catch (error) {
    if (!(error instanceof InputError) || !found.layout || error.line === undefined) throw error;
    faults.push(error.message);
  }
  const { layout } = found;
  const names = found.columns?.map(({ name = '' }) => name);
  return {
    input: found.name,
    format: layout?.format ?? null,
    reading: layout ? describeLayout(layout, found.compression) : 'no records',
    flags: layout ? flagsOf(layout, names) : '',
    doubts: [...(found.doubts ?? []), ...faults],
    columns: describeColumns(found, layout),
    edges,
  };
}
