import { hostname } from 'node:os';
import { createApi } from '../../api/api.ts';
import { visitRun } from '../../api/start.ts';
import { startWebHost } from './server.ts';

/** Serves the app until the user interrupts it. */
export async function serve(run: string | undefined, port: number): Promise<void> {
  const api = createApi({ run: run === undefined ? undefined : visitRun(run) });
  const host = await startWebHost(api, port);
  const stopped = new Promise<NodeJS.Signals>((resolve) => {
    // Not `once`: Ctrl+C can arrive twice, from the terminal and from the launcher.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, resolve);
  });

  console.error('Open this address in a browser. Ctrl+C stops Molsemble.');
  console.log(host.address);
  if (process.env.SSH_CONNECTION) {
    console.error(
      `On your own computer, first run: ssh -N -L ${host.port}:127.0.0.1:${host.port} ${hostname()}`,
    );
  }

  const signal = await stopped;
  if (api.activity()) console.error('Stopping. Resume the run to go on from here.');
  host.close();
  await api.close();
  process.exit(signal === 'SIGINT' ? 130 : 0);
}
