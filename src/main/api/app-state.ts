import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { z } from 'zod';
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
      const temporary = `${file()}.${process.pid}.tmp`;
      mkdirSync(dirname(temporary), { recursive: true });
      writeFileSync(temporary, JSON.stringify(value, null, 2));
      renameSync(temporary, file());
    },
  };
}
