import './ui/theme.css';
import './ui/controls.css';
import './ui/layout.css';
import './ui/overlays.css';
import './ui/data-table.css';
import './app/frame.css';
import { createRoot } from 'react-dom/client';
import { obeyDesktop } from './app/commands.ts';
import { Frame } from './app/frame.tsx';
import { restoreSession } from './app/session.ts';
import { ErrorState } from './ui/status.tsx';

// A file dropped where no screen takes it would otherwise replace the app.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
}

obeyDesktop();
const root = createRoot(document.getElementById('app')!);
restoreSession().then(
  () => root.render(<Frame />),
  (error: unknown) =>
    root.render(
      <ErrorState title="Molsemble could not start" error={error} onRetry={() => location.reload()} />,
    ),
);
