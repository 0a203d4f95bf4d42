// Holds measured figures against targets. What could not be measured is never shown as met.

const digits = (value) => String(Number(value.toPrecision(3)));

/** Any figure against `atMost` or `atLeast`. */
export function judgeValue(title, value, { atMost, atLeast, unit = 'x' }) {
  const goal = atMost === undefined ? `at least ${atLeast}${unit}` : `at most ${atMost}${unit}`;
  if (!Number.isFinite(value)) return { title, goal, measured: '', verdict: 'not measured' };
  const isMet = atMost === undefined ? value >= atLeast : value <= atMost;
  return { title, goal, value, measured: digits(value) + unit, verdict: isMet ? 'met' : 'missed' };
}

/** The ratio of our `figure` to the least among `rivals`, all results of a race. */
export function judgeRatio(title, ours, rivals, { figure = 'seconds', ...goal }) {
  // A rival that was stopped took at least its limit. Its other figures are unknown.
  const figureOf = (rival) => rival[figure] ?? (figure === 'seconds' ? rival.over : undefined);
  const measured = rivals.filter((rival) => figureOf(rival) !== undefined);
  const [best] = measured.toSorted((a, b) => figureOf(a) - figureOf(b));
  const target = judgeValue(title, best && ours[figure] / figureOf(best), goal);

  if (target.value !== undefined) {
    target.measured = `${best.over ? 'under ' : ''}${target.measured} ${best.name}`;
    const isSettled = target.verdict === (goal.atMost === undefined ? 'missed' : 'met');
    if (best.over && !isSettled) target.verdict = 'undecided';
  }
  const missing = rivals.filter((rival) => !measured.includes(rival)).map(({ name }) => name);
  if (missing.length > 0) target.verdict += ` (without ${missing.join(', ')})`;
  return target;
}
