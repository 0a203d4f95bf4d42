// The small questions that are put to a checkpoint, and the share of its ingest that each may take.
const QUESTIONS = [
  ['vertices', '--vertex 777', 0.04],
  ['vertices', '--top 10', 0.06],
  ['clustering', '', 0.06],
  ['links', '--score adamic-adar --vertex 777', 0.12],
];

export const questionsTo = (bench, checkpoint) =>
  QUESTIONS.map(([command, flags]) =>
    bench.stream([command, checkpoint, ...flags.split(' ').filter(Boolean)], {
      name: `${command} ${flags}`.trim(),
    }),
  );

export function judgeQuestions(bench, results, ingested) {
  results.forEach((result, i) => {
    bench.ratio(`time of ${result.name}`, result, ingested, { atMost: QUESTIONS[i][2] });
    bench.ratio(`memory of ${result.name}`, result, ingested, { atMost: 0.35, figure: 'bytes' });
  });
}
