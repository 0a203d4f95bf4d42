import { type Inspection, inspectInput } from '../input/inspect.js';
import { type KafkaOptions, kafkaOptionsOf } from '../input/options.js';
import type { ColumnType } from '../output/column-types.js';
import { notice } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { type GraphOptions, inputOptionsOf } from './options.js';

const types: Record<keyof Inspection, ColumnType> = {
  input: 'text',
  format: 'text',
  reading: 'text',
  flags: 'text',
  doubts: 'texts',
  columns: { column: 'integer', name: 'text', role: 'text', values: 'texts' },
  edges: { u: 'text', v: 'text' },
};

export async function run(input: string, options: GraphOptions & KafkaOptions): Promise<void> {
  const { format, out } = options;
  checkOut(out, [input]);
  const row = await inspectInput(input, {
    ...inputOptionsOf(options),
    ...kafkaOptionsOf(options),
    onNotice: (text) => notice(text, options),
  });
  const columns = Object.keys(types);
  await writeRows([[row]], { columns, types, format, out, protect: [input], vertical: true });
}
