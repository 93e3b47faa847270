import { expect, test } from 'vitest';
import { fileNameOf } from '../../src/renderer/ui/format.ts';
import { shortcutOf } from '../../src/renderer/ui/keys.ts';

// As in Apple's and Microsoft's lists of standard shortcuts.
test.for([
  [{ key: 'z', metaKey: true }, 'undo', undefined],
  [{ key: 'z', metaKey: true, shiftKey: true }, 'redo', undefined],
  [{ key: 'Z', ctrlKey: true, shiftKey: true }, undefined, 'redo'],
  [{ key: 'y', ctrlKey: true }, undefined, 'redo'],
  [{ key: 's', metaKey: true }, 'save', undefined],
  [{ key: 's', ctrlKey: true, altKey: true }, undefined, undefined],
  [{ key: 'Backspace' }, 'remove', undefined],
  [{ key: 'Delete' }, 'remove', 'remove'],
])('%j is %s on macOS and %s elsewhere', ([keys, onMac, elsewhere]) => {
  expect([shortcutOf(keys, true), shortcutOf(keys, false)]).toEqual([onMac, elsewhere]);
});

test.for(['/runs/my run/', 'C:\\runs\\my run', 'C:/runs\\my run\\', '\\\\server\\share\\my run'])(
  'the name is cut from %s',
  (path) => expect(fileNameOf(path)).toBe('my run'),
);
