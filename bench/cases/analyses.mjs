const listing = {
  name: 'triangles-threads',
  title: 'Listing every triangle, from a checkpoint of a tenth of the generated graph',
  async run(bench) {
    const checkpoint = bench.checkpoint(await bench.generated(0.1));
    const args = ['triangles', checkpoint, '--out', '/dev/null'];
    const [one, two] = await bench.race([
      bench.stream([...args, '--threads', '1'], { name: 'one thread' }),
      bench.stream([...args, '--threads', '2'], { name: 'two threads' }),
    ]);
    bench.note(`Two threads are ${(one.seconds / two.seconds).toFixed(2)} times as fast as one.`);
  },
};

const QUESTIONS = [
  'vertices --top 1 --ties',
  'vertices --core',
  'clustering',
  'components',
  'export --to edges',
];

const questions = {
  name: 'analyses-checkpoint',
  title: "Questions put to the generated graph's checkpoint",
  async run(bench) {
    const checkpoint = bench.checkpoint(await bench.generated());
    await bench.race(
      QUESTIONS.map((name) =>
        bench.stream([...name.split(' '), checkpoint, '--out', '/dev/null'], { name }),
      ),
    );
  },
};

export default [listing, questions];
