import { type ReactNode, useMemo } from 'react';
import { themeColour, useTheme } from '../../ui/theme.ts';

/** Controls and figures in a narrow column, with a chart taking the rest. */
export function PanelFrame({
  side,
  square,
  children,
}: {
  side: ReactNode;
  square?: boolean;
  children: ReactNode;
}) {
  return (
    <div className="analysis-panel" data-square={square}>
      <div className="analysis-side">{side}</div>
      <div className="analysis-figure">
        {square ? <div className="analysis-square">{children}</div> : children}
      </div>
    </div>
  );
}

/** Tokens of the theme as plain colours, which a scale can blend. */
export function useRampColours(tokens: readonly `--${string}`[]): string[] {
  const colours = useTheme(() => tokens.map(themeColour).join(';'));
  return useMemo(() => colours.split(';'), [colours]);
}

/** The legend of a colour scale. */
export function Ramp({
  label,
  from,
  to,
  colours,
}: {
  label: string;
  from: string;
  to: string;
  colours: string[];
}) {
  return (
    <div className="analysis-ramp small numeric">
      <span className="muted">{label}</span>
      <div style={{ background: `linear-gradient(to right, ${colours.join()})` }} />
      <span>{from}</span>
      <span>{to}</span>
    </div>
  );
}
