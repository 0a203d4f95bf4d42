// Which events are asked for, and which columns that comes to on a given feed.
import { UsageError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import { COLUMNS, type Column } from './columns.js';
import type { Condition } from './conditions.js';

export interface EventRequest {
  /** The default is all that the first records allow, but for `common`. */
  readonly columns?: readonly Column[];
  readonly conditions: readonly Condition[];
}

const isOfComponents = (column: Column): boolean => /component/i.test(column);

const namedIn = ({ columns = [], conditions }: EventRequest): Column[] => [
  ...columns,
  ...conditions.map(({ column }) => column),
];

export const namesTime = (request: EventRequest): boolean => namedIn(request).includes('time');

/** The columns of the rows. Throws if the request names one that this feed cannot have. */
export function columnsFor(
  request: EventRequest,
  graph: Graph,
  hasTimes: boolean,
): readonly Column[] {
  const forgets = graph.hasOps || graph.window !== undefined;
  const ofComponents = namedIn(request).find(isOfComponents);
  if (ofComponents && forgets) {
    throw new UsageError(
      `${ofComponents} is kept only for a graph that never forgets, and this one has a window or ` +
        'removals. Name the columns, and leave out those of components',
    );
  }
  if (namesTime(request) && !hasTimes) {
    throw new UsageError(
      'the column time needs a time on each record: give each pair one, or read with needsTimes',
    );
  }
  const isDefault = (column: Column): boolean =>
    column === 'time' ? hasTimes : column !== 'common' && !(forgets && isOfComponents(column));
  return request.columns ?? COLUMNS.filter(isDefault);
}
