// Spark reports a failure as pages of stack traces. This finds the cause, and the way out.

export const INSTALL_SPARK =
  'Install Spark 4 with `pip install pyspark`, or set SPARK_HOME to an installation';

const INSTALL_JAVA = 'Install Java 17 or 21, and put it on the PATH or set JAVA_HOME';
const NAME_PYTHON = 'and name it in PYSPARK_PYTHON if it is not python3';

interface Setting {
  master: string;
  node: string;
}

type Explanation = [sign: RegExp, explain: (match: string[], setting: Setting) => string];

const EXPLANATIONS: Explanation[] = [
  [
    /Cannot start the driver's Python: (.*)/,
    ([, python]) => `cannot start ${python}. Install Python 3.10 or later, ${NAME_PYTHON}`,
  ],
  [/No module named '?(?:pyspark|py4j)/, () => `Spark was not found. ${INSTALL_SPARK}`],
  [
    /JAVA_HOME is not set|java: (?:No such file|command not found)|Unable to locate a Java/,
    () => `Java was not found. ${INSTALL_JAVA}`,
  ],
  [/UnsupportedClassVersionError/, () => `this Java is too old for Spark 4. ${INSTALL_JAVA}`],
  [
    // A traceback also quotes the line that words this, with braces for the name.
    /Cannot run program "([^{].*?)"/,
    ([, program], { node }) =>
      program === node
        ? `an executor cannot start ${node}. ` +
          'Install Node 20 or later on every executor, or give its path there with --node'
        : /\bjava$/.test(program)
          ? `an executor cannot start ${program}. ${INSTALL_JAVA}, on every worker`
          : `an executor cannot start ${program}. Install Python on every executor, ${NAME_PYTHON}`,
  ],
  [
    /PYTHON_VERSION_MISMATCH/,
    () => `the executors' Python is not the driver's version. Install the same, ${NAME_PYTHON}`,
  ],
  [
    /All masters are unresponsive/,
    (_, { master }) => `no Spark master answers at ${master}. Check --master`,
  ],
  [
    /Master removed our application: FAILED/,
    () =>
      'the workers could not start executors. ' +
      'Install Java 17 or 21 and Spark 4 on every worker, and see their logs',
  ],
  [
    /(?:ClassNotFoundException|NoClassDefFoundError):.*(?:fs.s3a|software.amazon)/,
    () =>
      'Spark lacks the jars for s3a://. Give --conf spark.jars.packages=' +
      "org.apache.hadoop:hadoop-aws:VERSION, with the version of Spark's hadoop-client jars",
  ],
  [/IOException: (.* has changed since it was listed)/, ([, what]) => what],
  [/spark\.driver\.maxResultSize/, () => 'the result is too large to print. Give --out a folder'],
  [
    /edgestream task failed: (Node ended with signal 9|.*(?:allocation failed|out of memory))/i,
    () =>
      'a task was killed or ran out of memory. ' +
      'Lower --task-edges, or raise spark.executor.memoryOverhead with --conf',
  ],
  [
    /^RuntimeError: edgestream task failed: (.*)/m,
    ([, why]) => `a task failed on an executor: ${why}`,
  ],
];

/** The innermost exception's own line. */
function causeIn(text: string): string | undefined {
  const lines = text.match(/(?:[\w$]+\.)*\w*(?:Exception|Error): .*/g);
  return lines?.at(-1) ?? text.split('\n').findLast((line) => line.trim() !== '');
}

/** `error` is what a request raised, or empty if the driver died. `log` is Spark's last words. */
export function explainFailure(error: string, log: string, setting: Setting): string {
  // The log also holds failures that a retry mended, so it counts only once Spark has stopped.
  const hasStopped =
    error === '' || /stopped SparkContext|SparkContext (?:was|has been) shut/.test(error);
  for (const text of hasStopped ? [error, log] : [error]) {
    for (const [sign, explain] of EXPLANATIONS) {
      const match = sign.exec(text);
      if (match) return explain(match, setting);
    }
  }
  const javaLog = log.replace(/^Traceback[^]*JAVA_GATEWAY_EXITED.*/m, '');
  const cause = causeIn(error) ?? causeIn(javaLog) ?? 'the driver ended without a word';
  return `Spark failed: ${cause.trim()} (--verbose shows its log)`;
}
