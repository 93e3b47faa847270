import { useEffect, useState } from 'react';
import type { ArgsOf } from '../../../shared/ipc/contract.ts';
import { call } from '../../client/client.ts';
import { useTheme } from '../../ui/theme.ts';

type Request = ArgsOf<'systems.draw'>;

const maxKept = 500;
/** Rows that only fly past while scrolling are not drawn. */
const delayMs = 60;
const drawings = new Map<string, string | null>();

/** A 2D drawing. It keeps its place, empty, while it loads or where the SMILES cannot be drawn. */
export function MoleculeDrawing(props: Omit<Request, 'dark'>) {
  const { smiles, width, height } = props;
  const key = JSON.stringify({ ...props, dark: useTheme((theme) => theme.dark) });
  const [arrived, setArrived] = useState<{ key: string; source: string | null }>();

  useEffect(() => {
    if (drawings.has(key)) return;
    const timer = setTimeout(async () => {
      const svg = await call('systems.draw', JSON.parse(key) as Request).catch(() => undefined);
      if (svg === undefined) return;
      if (drawings.size >= maxKept) drawings.delete(drawings.keys().next().value!);
      const source = svg && `data:image/svg+xml,${encodeURIComponent(svg)}`;
      drawings.set(key, source);
      setArrived({ key, source });
    }, delayMs);
    return () => clearTimeout(timer);
  }, [key]);

  const source = arrived?.key === key ? arrived.source : drawings.get(key);
  if (!source) return <span style={{ display: 'block', flex: 'none', width, height }} />;
  return <img src={source} width={width} height={height} alt={`Drawing of ${smiles}`} draggable={false} />;
}
