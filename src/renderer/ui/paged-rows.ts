import { useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import type { Page } from '../../shared/ipc/define.ts';

/** The rows of a `DataTable`, of which only those in view need to be at hand. */
export interface RowSource<Row> {
  /** Undefined until it is known. */
  total: number | undefined;
  at(index: number): Row | undefined;
  /** The table tells which rows it shows, both ends included. */
  show?(first: number, last: number): void;
  /** When it changes, the table goes back to its top. */
  query?: string;
  error?: unknown;
  reload?(): void;
}

export const rowsOf = <Row>(rows: readonly Row[]): RowSource<Row> => ({
  total: rows.length,
  at: (index) => rows[index],
});

const pageSize = 100;

interface Loaded<Row> {
  query: string;
  pages: ReadonlyMap<number, Row[]>;
  total?: number;
  error?: unknown;
}

/**
 * Fetches the pages in view and forgets the others. A new `query` (filters, order) starts again from the top.
 * A new `revision` fetches the same pages again, while the old rows stay in view.
 */
export function usePagedRows<Row>(
  fetchPage: (page: { offset: number; limit: number }) => Promise<Page<Row>>,
  query: unknown,
  revision?: unknown,
): RowSource<Row> {
  const queryKey = JSON.stringify(query) ?? '';
  const [view, setView] = useState({ first: 0, last: 0 });
  const [retries, setRetries] = useState(0);
  const [loaded, setLoaded] = useState<Loaded<Row>>({ query: queryKey, pages: new Map() });
  const [rounds, setRounds] = useState(0);
  const fetching = useRef(false);
  const fresh = useRef({ queryKey, revision, retries, pages: new Set<number>() });

  // One round of requests at a time, so that a fast scroll or a busy run never builds a queue.
  const fetchMissing = useEffectEvent(async () => {
    if (fetching.current) return;
    const last = fresh.current;
    if (last.queryKey !== queryKey || !Object.is(last.revision, revision) || last.retries !== retries) {
      fresh.current = { queryKey, revision, retries, pages: new Set() };
    }
    const inView = Array.from({ length: view.last - view.first + 1 }, (_, index) => view.first + index);
    const missing = inView.filter((page) => !fresh.current.pages.has(page));
    if (missing.length === 0) return;
    fresh.current.pages = new Set(inView);
    fetching.current = true;
    try {
      const answers = await Promise.all(
        missing.map((page) => fetchPage({ offset: page * pageSize, limit: pageSize })),
      );
      setLoaded((old) => {
        const nearby = [...old.pages].filter(
          ([page]) => old.query === queryKey && page >= view.first - 2 && page <= view.last + 2,
        );
        const added = missing.map((page, index) => [page, answers[index].rows] as const);
        return { query: queryKey, pages: new Map([...nearby, ...added]), total: answers[0].total };
      });
    } catch (error) {
      setLoaded({ query: queryKey, pages: new Map(), error });
    }
    fetching.current = false;
    setRounds((count) => count + 1);
  });
  useEffect(() => void fetchMissing(), [queryKey, revision, retries, view, rounds]);

  return useMemo(() => {
    // Rows of another query could sit under the wrong headings, so they are never shown.
    const current = loaded.query === queryKey ? loaded : undefined;
    return {
      query: queryKey,
      total: current?.total,
      error: current?.error,
      at: (index) => current?.pages.get(Math.floor(index / pageSize))?.[index % pageSize],
      reload: () => setRetries((count) => count + 1),
      show(firstRow, lastRow) {
        const [first, last] = [Math.floor(firstRow / pageSize), Math.floor(lastRow / pageSize)];
        setView((old) => (old.first === first && old.last === last ? old : { first, last }));
      },
    };
  }, [loaded, queryKey]);
}
