import { type Inspection, inspectInput } from '../input/inspect.js';
import { type KafkaOptions, kafkaOptionsOf } from '../input/options.js';
import { notice } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { type GraphOptions, inputOptionsOf } from './options.js';

const COLUMNS: (keyof Inspection)[] = [
  'input',
  'format',
  'reading',
  'flags',
  'doubts',
  'columns',
  'edges',
];

export async function run(input: string, options: GraphOptions & KafkaOptions): Promise<void> {
  const { format, out } = options;
  checkOut(out, [input]);
  const row = await inspectInput(input, {
    ...inputOptionsOf(options),
    ...kafkaOptionsOf(options),
    onNotice: (text) => notice(text, options),
  });
  await writeRows([[row]], { columns: COLUMNS, format, out, protect: [input], vertical: true });
}
