import type {
  ArgsOf,
  CallName,
  DownloadName,
  EventName,
  PayloadOf,
  ResultOf,
} from '../../shared/ipc/contract.ts';
import type { DesktopBridge } from '../../shared/ipc/desktop.ts';
import { fileNameOf } from '../ui/format.ts';
import { toast } from '../ui/toast.tsx';
import { desktopHost } from './desktop-host.ts';
import type { HostMessage } from './host.ts';
import { webHost } from './web-host.ts';

const bridge = (window as { molsemble?: DesktopBridge<File> }).molsemble;
export const isDesktop = bridge !== undefined;
export const host = bridge ? desktopHost(bridge) : webHost;

const listeners = new Set<(message: HostMessage) => void>();
host.listen((message) => listeners.forEach((listener) => listener(message)));

/** Returns the function that ends the subscription. */
export function onMessage(listener: (message: HostMessage) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export const onEvent = <Name extends EventName>(name: Name, listener: (payload: PayloadOf<Name>) => void) =>
  onMessage((message) => {
    if (message.kind === 'event' && message.name === name) listener(message.payload as PayloadOf<Name>);
  });

/** Throws a `UserError` with the problems that the main side gave. */
export const call = <Name extends CallName>(name: Name, args: ArgsOf<Name>) =>
  host.call(name, args) as Promise<ResultOf<Name>>;

export async function download<Name extends DownloadName>(name: Name, args: ArgsOf<Name>): Promise<void> {
  const path = await host.download(name, args);
  // A browser shows its downloads itself.
  if (path) toast(`Saved ${fileNameOf(path)}`);
}
