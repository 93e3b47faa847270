const isMac = navigator.userAgent.includes('Mac');

type Keys = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

/** The shortcut that a key press stands for. They go with Cmd on macOS, where Ctrl edits text. */
export function shortcutOf(event: Keys, onMac = isMac): 'undo' | 'redo' | 'save' | 'remove' | undefined {
  // A Mac's delete key is Backspace.
  if (event.key === 'Delete' || (onMac && event.key === 'Backspace')) return 'remove';
  if (!(onMac ? event.metaKey : event.ctrlKey) || event.altKey) return undefined;
  const key = event.key.toLowerCase();
  if (key === 'z') return event.shiftKey ? 'redo' : 'undo';
  if (key === 'y' && !onMac) return 'redo';
  return key === 's' ? 'save' : undefined;
}

export const keyLabels = isMac
  ? { moveUp: '⌥↑', moveDown: '⌥↓', remove: '⌫' }
  : { moveUp: 'Alt+↑', moveDown: 'Alt+↓', remove: 'Delete' };
