import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { z } from 'zod';
import { replaceFile } from '../platform/replace-file.ts';
import { userFolder } from '../platform/user-settings.ts';

/** Something that the app remembers between sessions, as a JSON file in the user's folder. */
export function remembered<Value>(fileName: string, schema: z.ZodType<Value>, initial: Value) {
  const file = () => join(userFolder(), fileName);
  return {
    read(): Value {
      try {
        return schema.parse(JSON.parse(readFileSync(file(), 'utf8')));
      } catch {
        // A first start, or a damaged file: neither may keep the app from opening.
        return initial;
      }
    },
    write(value: Value): void {
      mkdirSync(dirname(file()), { recursive: true });
      replaceFile(file(), [JSON.stringify(value, null, 2)]);
    },
  };
}
