import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Reply } from '../../../shared/ipc/define.ts';
import { UserError } from '../../../shared/model/problem.ts';
import { type Api, problemsOf } from '../../api/api.ts';
import type { Download } from '../../api/handlers.ts';
import { rendererFile, securityHeaders } from '../renderer-files.ts';
import { storeUpload } from './uploads.ts';

const ticketLifeMs = 60_000;

export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { ...securityHeaders, 'content-type': 'text/plain; charset=utf-8' }).end(text);
}

function sendReply(response: ServerResponse, reply: Reply): void {
  const body = JSON.stringify(reply);
  response.writeHead(200, { ...securityHeaders, 'content-type': 'application/json' }).end(body);
}

const readArgs = (request: IncomingMessage) =>
  json(request).catch(() => {
    throw new UserError('The request is not JSON.');
  });

const attachment = (fileName: string) =>
  `attachment; filename*=UTF-8''${encodeURIComponent(fileName.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  )}`;

/** Answers requests that have been admitted. `route` is the path after the token. */
export function createRoutes(api: Api) {
  // A download takes two steps, so that a refusal shows in the app and not as a broken file.
  const tickets = new Map<string, Download>();

  async function prepareDownload(name: string, args: unknown): Promise<Reply<string>> {
    const reply = await api.download(name, args);
    if (!reply.ok) return reply;
    const ticket = randomUUID();
    tickets.set(ticket, reply.value);
    setTimeout(() => tickets.delete(ticket), ticketLifeMs).unref();
    return { ok: true, value: ticket };
  }

  async function sendDownload(ticket: string, response: ServerResponse): Promise<void> {
    const download = tickets.get(ticket);
    if (!download) return sendText(response, 404, 'This download has expired. Ask for it again in the app.');
    tickets.delete(ticket);
    response.writeHead(200, {
      ...securityHeaders,
      'content-type': 'application/octet-stream',
      'content-disposition': attachment(download.fileName),
    });
    try {
      await pipeline(Readable.from(download.content), response);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE') return;
      const body = problemsOf(error)
        .map((problem) => problem.message)
        .join(' ');
      api.events.emit('event', 'start.notice', { title: `${download.fileName} was not saved`, body });
    }
  }

  function streamEvents(response: ServerResponse): void {
    response
      .writeHead(200, { ...securityHeaders, 'content-type': 'text/event-stream' })
      .write('retry: 1000\n\n');
    const forward = (name: string, payload: unknown) =>
      response.write(`data: ${JSON.stringify({ name, payload })}\n\n`);
    api.events.on('event', forward);
    response.on('close', () => api.events.off('event', forward));
  }

  return async (route: string[], request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const [first = '', second = '', third = ''] = route;
    try {
      switch (`${request.method} ${first}`) {
        case 'POST call':
          return sendReply(response, await api.call(second, await readArgs(request)));
        case 'POST download':
          return sendReply(response, await prepareDownload(second, await readArgs(request)));
        case 'POST upload':
          return sendReply(response, { ok: true, value: await storeUpload(second, third, request) });
        case 'GET download':
          return await sendDownload(second, response);
        case 'GET events':
          return streamEvents(response);
      }
      const file = request.method === 'GET' && route.length === 1 && (await rendererFile(first));
      if (file) response.writeHead(200, file.headers).end(file.body);
      else sendText(response, 404, 'Not found.');
    } catch (error) {
      sendReply(response, { ok: false, problems: problemsOf(error) });
    }
  };
}
