import { availableParallelism, cpus, totalmem, type } from 'node:os';

export function describeMachine() {
  return {
    processor: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    system: `${type()} ${process.arch}`,
    node: process.version,
  };
}

const cell = (value) => String(value).replaceAll('|', '\\|').replaceAll('\n', ' ');

function table(columns, rows) {
  const lines = [columns, columns.map(() => '---'), ...rows];
  return lines.map((line) => `| ${line.map(cell).join(' | ')} |`).join('\n');
}

const time = (seconds) => seconds.toFixed(seconds < 1 ? 3 : seconds < 10 ? 2 : 1);

function resultRow({ name, absent, over, seconds, bytes, samples, checkedAgainst }) {
  if (absent) return [name, `absent: ${absent}`, '', '', '', ''];
  if (over) return [name, `over ${over} s`, '', '', samples.length + 1, ''];
  const times = samples.map((sample) => sample.seconds);
  return [
    name,
    `${time(seconds)} s`,
    `${time(Math.min(...times))} to ${time(Math.max(...times))}`,
    bytes === undefined ? 'unknown' : `${Math.round(bytes / 1e6)} MB`,
    samples.length,
    checkedAgainst ? `same as ${checkedAgainst}` : '',
  ];
}

function renderCase({ name, title, races, tables, notes, skipped, error }) {
  const columns = ['program', 'median time', 'range', 'peak memory', 'runs', 'answer'];
  return [
    `### ${name}`,
    `${title}.`,
    ...races.map((results) => table(columns, results.map(resultRow))),
    ...tables.map((custom) => table(custom.columns, custom.rows)),
    ...notes,
    ...(skipped ? [`Skipped: ${skipped}`] : []),
    ...(error ? [`**Failed**: ${error}`] : []),
  ];
}

function targetRows({ name, targets, skipped, error }) {
  const rows = targets.map((t) => [name, t.title, t.goal, t.measured, t.verdict]);
  if (skipped || error) rows.push([name, '', '', '', skipped ? 'skipped' : '**failed**']);
  return rows;
}

export function renderReport({ machine, runs, scale, cases }) {
  const { processor, cores, memoryGiB, system, node } = machine;
  const blocks = [
    `${processor}, ${cores} cores, ${memoryGiB} GiB, ${system}, Node ${node}. ` +
      `Whole processes in alternation; runs: ${runs}; scale of generated graphs: ${scale}.`,
    '## Targets',
    table(['case', 'what', 'target', 'measured', 'verdict'], cases.flatMap(targetRows)),
    '## Measurements',
    ...cases.flatMap(renderCase),
  ];
  return `${blocks.join('\n\n')}\n`;
}
