import { useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { ArgsOf, CallName, EventName, PayloadOf, ResultOf } from '../../shared/ipc/contract.ts';
import { call, onEvent } from './client.ts';

export interface Answer<Data> {
  /** Undefined until the first answer to these arguments, unless `keepPrevious` is set. */
  data: Data | undefined;
  error: unknown;
  /** No answer to these arguments yet. A refresh does not count. */
  loading: boolean;
  reload(): void;
}

interface CallOptions {
  /** Ask again whenever this value changes. The old answer shows meanwhile. */
  revision?: unknown;
  /** Ask again this long after each answer, while the window is visible. */
  pollMs?: number;
  /** Show the answer to the previous arguments until the new one comes. */
  keepPrevious?: boolean;
}

/** The answer to a call, asked again when the arguments change. Null arguments ask nothing. */
export function useCall<Name extends CallName>(
  name: Name,
  args: ArgsOf<Name> | null,
  { revision, pollMs, keepPrevious }: CallOptions = {},
): Answer<ResultOf<Name>> {
  const question = args === null ? null : JSON.stringify([name, args]);
  const [latest, setLatest] = useState<{ question: string; data?: ResultOf<Name>; error?: unknown }>();
  const refresh = useRef(() => {});

  useEffect(() => {
    if (question === null) return;
    const [askedName, askedArgs] = JSON.parse(question) as [Name, ArgsOf<Name>];
    let current = true;
    let asking = false;
    let askAgain = false;
    let timer: number | undefined;
    // One request at a time: refreshes that come faster than answers fold into one.
    const ask = async () => {
      if (asking) return void (askAgain = true);
      clearTimeout(timer);
      asking = true;
      const outcome = await call(askedName, askedArgs).then(
        (data) => ({ data }),
        (error: unknown) => ({ error }),
      );
      asking = false;
      if (!current) return;
      setLatest({ question, ...outcome });
      if (askAgain) {
        askAgain = false;
        void ask();
      } else pollLater();
    };
    const pollLater = () => {
      if (pollMs) timer = window.setTimeout(() => (document.hidden ? pollLater() : void ask()), pollMs);
    };
    refresh.current = () => void ask();
    void ask();
    return () => {
      current = false;
      clearTimeout(timer);
      refresh.current = () => {};
    };
  }, [question, pollMs]);

  const seenRevision = useRef(revision);
  useEffect(() => {
    if (!Object.is(seenRevision.current, revision)) refresh.current();
    seenRevision.current = revision;
  }, [revision]);

  const answered = latest?.question === question;
  return {
    data: answered || (keepPrevious && question !== null) ? latest?.data : undefined,
    error: answered ? latest.error : undefined,
    loading: question !== null && !answered,
    reload: useCallback(() => refresh.current(), []),
  };
}

export function useEvent<Name extends EventName>(
  name: Name,
  listener: (payload: PayloadOf<Name>) => void,
): void {
  const hear = useEffectEvent(listener);
  useEffect(() => onEvent(name, (payload) => hear(payload)), [name]);
}

/** A value once it has stopped changing. */
export function useDebounced<Value>(value: Value, delayMs: number): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return settled;
}
