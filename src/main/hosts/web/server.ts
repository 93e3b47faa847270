import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { UserError } from '../../../shared/model/problem.ts';
import type { Api } from '../../api/api.ts';
import { rendererFile, securityHeaders } from '../renderer-files.ts';
import { comesFromOwnPage, isToken } from './admission.ts';
import { createRoutes, sendText } from './routes.ts';
import { removeOldUploads } from './uploads.ts';

export interface WebHost {
  /** Holds the token: whoever has it can act as the user. */
  address: string;
  port: number;
  close(): void;
}

function pathSegments(url: URL): string[] | undefined {
  try {
    return url.pathname.split('/').slice(1).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** Serves the app on loopback. Port 0 takes any free one. */
export async function startWebHost(api: Api, port: number): Promise<WebHost> {
  if (!(await rendererFile(''))) throw new UserError('The app has not been built.', 'Run "npm run build".');
  const token = randomBytes(24).toString('hex');
  const answer = createRoutes(api);

  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    const url = URL.parse(request.url ?? '', 'http://localhost');
    if (url && comesFromOwnPage(request)) {
      // The token moves into the path and not into a cookie, which every other port of localhost would be sent.
      if (url.pathname === '/' && isToken(url.searchParams.get('token'), token)) {
        return void response.writeHead(303, { ...securityHeaders, location: `/${token}/` }).end();
      }
      const [given = '', ...route] = pathSegments(url) ?? [];
      if (isToken(given, token)) return void answer(route, request, response);
    }
    sendText(response, 403, 'Open the whole address that "molsemble serve" printed, with its token.');
  });

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'is in use' : 'cannot be opened';
    throw new UserError(
      `Port ${port} ${cause}.`,
      'Give another with --port, or leave it out to take a free one.',
    );
  }
  // Tidying up is no reason to fail: the next start tries again.
  removeOldUploads().catch(() => {});

  const boundPort = (server.address() as AddressInfo).port;
  return {
    address: `http://127.0.0.1:${boundPort}/?token=${token}`,
    port: boundPort,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
