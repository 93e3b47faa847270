// Draws assets/icons from src/renderer/icon.svg. Needs Chromium: CHROMIUM names it, or else /usr/bin/chromium.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';

const root = join(import.meta.dirname, '..');
const drawing = readFileSync(join(root, 'src/renderer/icon.svg'), 'utf8');
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
const page = await browser.newPage();

async function png(size: number, marginFraction = 0): Promise<Buffer> {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(
    `<style>svg { display: block }</style><body style="margin: ${size * marginFraction}px">${drawing}`,
  );
  return page.screenshot({ omitBackground: true });
}

/** A directory of PNG images. A size of 256 is written as 0. */
async function ico(sizes: number[]): Promise<Buffer> {
  const directory = Buffer.alloc(6 + 16 * sizes.length);
  directory.writeUInt16LE(1, 2);
  directory.writeUInt16LE(sizes.length, 4);
  let file = directory;
  for (const [index, size] of sizes.entries()) {
    const image = await png(size);
    const entry = file.subarray(6 + 16 * index);
    entry.set([size % 256, size % 256, 0, 0, 1, 0, 32, 0]);
    entry.writeUInt32LE(image.length, 8);
    entry.writeUInt32LE(file.length, 12);
    file = Buffer.concat([file, image]);
  }
  return file;
}

function icnsBlock(type: string, content: Buffer): Buffer {
  const head = Buffer.alloc(8, type);
  head.writeUInt32BE(8 + content.length, 4);
  return Buffer.concat([head, content]);
}

/** macOS expects a margin of a tenth on each side. */
async function icns(sizesByType: Record<string, number>): Promise<Buffer> {
  const blocks = [];
  for (const [type, size] of Object.entries(sizesByType)) blocks.push(icnsBlock(type, await png(size, 0.1)));
  return icnsBlock('icns', Buffer.concat(blocks));
}

const folder = join(root, 'assets/icons');
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'icon.png'), await png(512));
writeFileSync(join(folder, 'icon.ico'), await ico([16, 32, 48, 256]));
writeFileSync(
  join(folder, 'icon.icns'),
  await icns({ ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic09: 512, ic10: 1024 }),
);
await browser.close();
