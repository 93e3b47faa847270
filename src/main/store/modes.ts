// As JSON, the normal modes of a large campaign would be most of its store. They serve to draw and to animate,
// and have length 1, so 16 bits a component are plenty.

const SCALE = 32_767;

export function packModes(modes: number[][]): Buffer {
  const components = modes.flat();
  const bytes = Buffer.alloc(2 * components.length);
  for (const [index, value] of components.entries()) bytes.writeInt16LE(Math.round(value * SCALE), 2 * index);
  return bytes;
}

export function unpackModes(bytes: Buffer, modeCount: number): number[][] {
  const length = bytes.length / 2 / modeCount;
  return Array.from({ length: modeCount }, (_, mode) =>
    Array.from({ length }, (__, index) => bytes.readInt16LE(2 * (mode * length + index)) / SCALE),
  );
}
