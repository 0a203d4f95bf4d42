// A temporary file, for bytes that come in order but must be read in any.
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../errors.js';
import { Refusal } from '../faults.js';
import type { ByteStream } from './byte-stream.js';
import { OpenFile } from './open-file.js';

function inTemporaryFolder<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Refusal(
      `it needs a temporary copy, which cannot be written in ${tmpdir()} (${messageOf(error)}); ` +
        'set TMPDIR to a folder with room',
    );
  }
}

/** The name goes before a byte is written, so that not even a kill leaves the copy behind. */
function openNameless(): [writer: number, reader: OpenFile] {
  const folder = mkdtempSync(join(tmpdir(), 'edgestream-'));
  try {
    const path = join(folder, 'spool');
    return [openSync(path, 'wx'), new OpenFile(path)];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Closing the file frees its room. */
export async function spool(stream: ByteStream): Promise<OpenFile> {
  const [writer, file] = inTemporaryFolder(openNameless);
  try {
    for await (const bytes of stream) inTemporaryFolder(() => writeFileSync(writer, bytes));
    return file;
  } catch (error) {
    file.close();
    throw error;
  } finally {
    closeSync(writer);
  }
}
