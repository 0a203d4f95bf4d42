// Which files an input stands for, in what order, and how each is read. The local commands' planner
// decides: on the files themselves, or on a mirror of remote ones.
import { InputError } from '../../errors.js';
import { OpenFile, withFile } from '../../input/bytes/open-file.js';
import type { ReadContext } from '../../input/context.js';
import { named } from '../../input/faults.js';
import { contextWith } from '../../input/formats/whole.js';
import type { Layout } from '../../input/layout.js';
import { type Step, planReading } from '../../input/sources/plan.js';
import type { Cluster } from '../cluster.js';
import type { Share } from '../files/share.js';
import { type Content, examineFile } from './examine.js';
import { Mirror } from './mirror.js';
import { placeOf } from './place.js';

/** The name of a file that is not `onDisk` is its URI. */
export interface InputFile extends Content, Pick<Share, 'name' | 'onDisk' | 'like'> {
  readonly size: number;
}

async function stepsOf(name: string, context: ReadContext): Promise<readonly Step[]> {
  const { inputs, steps } = (await planReading([name], {}, context)).reading;
  if (inputs[0].kind !== 'pipe') return steps;
  throw new InputError(name, undefined, 'Spark cannot read a pipe: give a file or a folder');
}

/** Each file is read in the light of the last one that gave anything. */
async function inTurn(
  steps: readonly Step[],
  context: ReadContext,
  examine: (step: Step, like?: Layout) => Promise<Omit<InputFile, 'size'>>,
): Promise<InputFile[]> {
  const files: InputFile[] = [];
  let like: Layout | undefined;
  for (const step of steps) {
    const file = await examine(step, like).catch((error: unknown) => {
      throw named(error, step.name);
    });
    files.push({ ...file, size: step.size, like });
    if (file.finding) context.announce(file.name, file.finding);
    if (file.records > 0) like = file.finding!.layout;
  }
  return files;
}

async function inspectDisk(input: string, context: ReadContext): Promise<InputFile[]> {
  return inTurn(await stepsOf(input, context), context, async ({ name, path, size }, like) => {
    const onDisk = { path, mark: withFile(path, (file) => file.markOf(size)) };
    const file = new OpenFile(path);
    const content = await examineFile(file, name, like, context).finally(() => file.close());
    return { ...content, name, onDisk };
  });
}

async function inspectMirror(
  mirror: Mirror,
  input: string,
  context: ReadContext,
): Promise<InputFile[]> {
  const notice = (text: string): void => context.notice(mirror.toRemote(text));
  try {
    const steps = await stepsOf(await mirror.reflect(input), contextWith(context, { notice }));
    return await inTurn(steps, context, async ({ path }, like) => {
      const name = mirror.toRemote(path);
      const look = (file: OpenFile): Promise<Content> => examineFile(file, name, like, context);
      return { ...(await mirror.lookInto(path, look)), name };
    });
  } catch (error) {
    if (error instanceof InputError) error.message = mirror.toRemote(error.message);
    throw error;
  } finally {
    mirror.remove();
  }
}

export async function inspect(
  cluster: Cluster,
  input: string,
  context: ReadContext,
): Promise<InputFile[]> {
  const { system, path } = await placeOf(cluster, input);
  if (!system) return inspectDisk(path, context);
  return inspectMirror(new Mirror(cluster, system, await cluster.temporaryFolder()), path, context);
}
