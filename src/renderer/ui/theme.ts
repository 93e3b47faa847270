import { create } from 'zustand';
import type { Theme } from '../../shared/ipc/start.ts';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

/** `dark` is what shows now. Code that paints a canvas watches it and reads `themeColour` again. */
export const useTheme = create<{ theme: Theme; dark: boolean }>(() => ({ theme: 'system', dark: false }));

export function applyTheme(theme: Theme): void {
  const dark = theme === 'system' ? systemIsDark.matches : theme === 'dark';
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  useTheme.setState({ theme, dark });
}

/** The present value of a token of theme.css, such as `--surface`, as #rrggbb. */
export function themeColour(token: `--${string}`): string {
  const colour = getComputedStyle(document.documentElement).getPropertyValue(token).trim();
  // The build shortens #ffffff to #fff.
  return colour.replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
}

systemIsDark.addEventListener('change', () => applyTheme(useTheme.getState().theme));
applyTheme('system');
