// Reads an archive's one table: a member, or several parts as a folder's are read. In positions
// `section` is the path of the member being read, and the counts are of that member alone.
import type { ArchiveFile } from '../bytes/archive-file.js';
import { type ByteStream, headOf } from '../bytes/byte-stream.js';
import { decompress } from '../bytes/decompress.js';
import type { ReadContext } from '../context.js';
import { listed } from '../detect/grid.js';
import { COMPANION_HEAD_BYTES, companionKindOf } from '../detect/companions.js';
import { isDocumentKind } from '../detect/content-kind.js';
import {
  type Wished,
  inNaturalOrder,
  isHidden,
  requireOneTable,
  shapeOf,
  wishedMembers,
} from '../detect/members.js';
import { Refusal, quoted } from '../faults.js';
import type { Layout } from '../layout.js';
import { MAX_ARCHIVE_DEPTH } from '../limits.js';
import type { Pieces } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import { type Whole, inPart, mapPositions, storedLayout, withWishes } from './whole.js';

type MemberReader = (member: Whole, from: SourcePosition, context: ReadContext) => Pieces;

const joined = (outer: string, inner?: string): string => (inner ? `${outer}/${inner}` : outer);

/** A position as the member itself knows it, which may be an archive in its turn. */
function innerPosition(from: SourcePosition, name: string): SourcePosition {
  const section = from.section!.slice(name.length + 1) || undefined;
  return { ...from, section, layout: { ...from.layout!, container: undefined, member: undefined } };
}

/** Ids mean nothing outside a graph's own file, so joining two could merge strangers. */
function refuseGraphAsPart({ format, vertices }: Layout): void {
  if (vertices === undefined && !isDocumentKind(format)) return;
  throw new Refusal(
    'the members that are numbered like this one are graphs of their own, not parts of a table; ' +
      'choose with --member (* stands for a number, to join them all the same)',
  );
}

function requireSameEnds(layout: Layout, before?: Layout): void {
  const [now, then] = [layout.names, before?.names].map((it) => it && [it.source, it.target]);
  if (!now || !then || String(now).toLowerCase() === String(then).toLowerCase()) return;
  throw new Refusal(
    `the ends are ${listed(now)}, but in the part before they are ${listed(then)}; ` +
      'give --source-column and --target-column, or choose with --member',
  );
}

export class ArchiveReader {
  constructor(
    private readonly whole: Whole,
    private readonly archive: ArchiveFile,
    private readonly container: 'zip' | 'tar',
    private readonly context: ReadContext,
  ) {}

  async *read(from: SourcePosition, readMember: MemberReader): Pieces {
    const { whole, container } = this;
    if (whole.depth >= MAX_ARCHIVE_DEPTH) {
      throw new Refusal(
        `more than the limit of ${MAX_ARCHIVE_DEPTH} archives lie in one another; unpack it first`,
      );
    }
    const { member: flag, columns } = this.context.settings.wishes;
    const stored = storedLayout(from);
    // A resumed run need not repeat the flag. The layout has it, or a wish that gives the same.
    const wish = flag ?? stored?.member;
    const { names, rest } = await this.choose(wish);
    const first = stored ? names.findIndex((name) => `${from.section}/`.startsWith(`${name}/`)) : 0;
    if (first < 0) throw new Refusal('the member that the checkpoint was reading is not there');
    const isParted = names.length > 1;
    const context = withWishes(this.context, { member: rest });
    let start = stored ? innerPosition(from, names[first]) : from;
    let last = storedLayout(start);

    for (const name of names.slice(first)) {
      const before = last;
      const pieces = readMember(this.member(name, before ?? whole.like), start, context);
      const placed = mapPositions(pieces, (position, layout) => {
        if (isParted && !wish?.includes('*')) refuseGraphAsPart(layout);
        if (!(columns.source && columns.target)) requireSameEnds(layout, before);
        last = layout;
        const member = wish ?? (isParted ? shapeOf(name) : joined(name, layout.member));
        const section = joined(name, position.section);
        return { ...position, section, layout: { ...layout, container, member } };
      });
      yield* inPart(`member ${quoted(name)}`, placed);
      start = { path: from.path, offset: 0, rotated: from.rotated };
    }
  }

  private bytesOf(name: string): ByteStream {
    return this.whole.allowance.spendOn(decompress(this.archive.members.get(name)!.bytes()));
  }

  private member(name: string, like?: Layout): Whole {
    const { whole } = this;
    whole.allowance.require(this.archive.members.get(name)!.size);
    const inner = { name: `${whole.name} (${quoted(name)})`, path: name, depth: whole.depth + 1 };
    return { ...whole, ...inner, bytes: this.bytesOf(name), file: undefined, like };
  }

  private async choose(wish: string | undefined): Promise<Wished> {
    const all = inNaturalOrder([...this.archive.members.keys()]);
    const wished = wish === undefined ? { names: all, isOpen: true } : wishedMembers(all, wish);
    if (!wished.isOpen) return wished;
    const names: string[] = [];
    const passed = new Map<string, string[]>();
    for (const name of wished.names) {
      const kind = isHidden(name) ? 'hidden' : await this.companionKindOf(name);
      if (!kind) names.push(name);
      else (passed.get(kind) ?? passed.set(kind, []).get(kind)!).push(name);
    }
    const told = [...passed].map(([kind, some]) => `${listed(some)} (${kind})`).join(', ');
    if (names.length === 0) {
      throw new Refusal(
        told
          ? `the archive holds no edges, only ${told}; to read one all the same, give --member`
          : 'the archive holds no files',
      );
    }
    if (told) this.context.noticeOnce('companions', this.whole.name, `passed over ${told}`);
    requireOneTable(names);
    return { names };
  }

  private async companionKindOf(name: string): Promise<string | undefined> {
    try {
      return companionKindOf(name, await headOf(this.bytesOf(name), COMPANION_HEAD_BYTES));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.whole.allowance.require(0);
      // A member that cannot be read may hold edges, and says what is wrong if it is chosen.
      return undefined;
    }
  }
}
