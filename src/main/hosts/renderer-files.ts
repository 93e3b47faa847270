import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packageRoot } from '../platform/paths.ts';

/** Tests and development point this at a build of their own. */
const rendererFolder = process.env.MOLSEMBLE_RENDERER ?? join(packageRoot, 'dist/renderer');

const contentTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export const securityHeaders = {
  // Inline styles are for the editor and the charts, which make their own style elements.
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-resource-policy': 'same-origin',
  'cache-control': 'no-store',
};

/** A file of the built renderer. The build is flat, so a name never holds a folder. */
export async function rendererFile(name: string) {
  const fileName = name || 'index.html';
  const type = contentTypes[extname(fileName)];
  if (!type || !/^\w[\w.-]*$/.test(fileName)) return undefined;
  const body = await readFile(join(rendererFolder, fileName)).catch(() => undefined);
  return body && { body, headers: { ...securityHeaders, 'content-type': type } };
}
