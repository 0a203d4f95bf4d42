// A reading as the flags that would pin it, ready to paste into a shell.
import { DELIMITER_NAMES, type Layout, ROLES } from './layout.js';

const shellWord = (text: string): string =>
  /^[\w.:,/+@=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A name that would be taken for a position or a flag, or is not the only one, is no use. */
function canName(name: string | undefined, names: readonly string[]): name is string {
  return (
    Boolean(name) &&
    !/^-|^\d+$|\p{C}/u.test(name!) &&
    names.indexOf(name!) === names.lastIndexOf(name!)
  );
}

export function columnFlag(role: string, column: number, names: readonly string[] = []): string {
  const name = names[column];
  return `--${role}-column ${canName(name, names) ? shellWord(name) : column + 1}`;
}

export function flagsOf(layout: Layout, names: readonly string[] = []): string {
  const { format, delimiter, columns, member, sheet, encoding, container } = layout;
  const isText = container !== 'xlsx';
  const separator =
    delimiter === ' ' || delimiter === '\t' ? DELIMITER_NAMES.get(delimiter) : delimiter;
  const allNames = [...names];
  for (const role of ROLES)
    if (layout.names?.[role] !== undefined) allNames[columns![role]!] = layout.names[role];
  const hasHeader = layout.headerWidth !== undefined || layout.entries !== undefined;
  return [
    member !== undefined && `--member=${shellWord(member)}`,
    sheet !== undefined && `--sheet=${shellWord(sheet)}`,
    isText && `--input-format ${format}`,
    isText && encoding && `--encoding ${encoding}`,
    isText && separator && `--delimiter ${shellWord(separator)}`,
    // Names from a comment are no header, and --no-header would hide them.
    format === 'edges' && (hasHeader ? '--header' : !layout.names && '--no-header'),
    ...ROLES.map(
      (role) => columns?.[role] !== undefined && columnFlag(role, columns[role], allNames),
    ),
    layout.sides && '--two-sided',
    layout.exactIds && '--exact-ids',
  ]
    .filter(Boolean)
    .join(' ');
}
