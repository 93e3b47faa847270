import { fieldsOf } from '../common/xyz.ts';
import { panels } from './tables.ts';

/** The Hessian and dipole derivatives of a `.hess` file, by rows. Both are empty where the file has none. */
export async function readHessianFile(
  lines: AsyncIterable<string>,
): Promise<{ hessian: number[]; dipoleDerivatives: number[] }> {
  const columns: number[][] = [];
  const matrix = panels(columns);
  const dipoleDerivatives: number[] = [];
  let section = '';
  for await (const line of lines) {
    if (line.startsWith('$')) section = line.trim();
    else if (section === '$hessian') matrix.add(line);
    else if (section === '$dipole_derivatives' && !line.startsWith('#')) {
      const fields = fieldsOf(line);
      if (fields.length === 3) dipoleDerivatives.push(...fields.map(Number));
    }
  }
  return { hessian: columns.flat(), dipoleDerivatives };
}
