import {
  Activity,
  Atom,
  ChartScatter,
  FolderOpen,
  House,
  type LucideIcon,
  Settings,
  Table2,
  Workflow,
} from 'lucide-react';
import { Tooltip } from 'radix-ui';
import { Component, type ComponentType, lazy, type ReactNode, Suspense, useEffect } from 'react';
import type { ScreenName } from '../../shared/ipc/desktop.ts';
import { StartScreen } from '../features/start/start-screen.tsx';
import { Button } from '../ui/button.tsx';
import { Confirmation } from '../ui/dialog.tsx';
import { Screen } from '../ui/layout.tsx';
import { Banner, EmptyState, ErrorState, Loading } from '../ui/status.tsx';
import { Toasts } from '../ui/toast.tsx';
import { FileDialog } from './file-dialog.tsx';
import { navigate, useNavigation } from './navigation.ts';
import { chooseRun, useOpenRun } from './open-run.ts';
import { useSession } from './session.ts';
import { StatusBar } from './status-bar.tsx';

/** A screen whose code is fetched when it is first shown. */
const onDemand = <Props extends object>(load: () => Promise<ComponentType<Props>>) =>
  lazy(async () => ({ default: await load() }));

/** A screen about the open run. It starts afresh for another run. */
function aboutRun(load: () => Promise<ComponentType<{ run: string }>>) {
  const RunView = onDemand(load);
  return function AboutRun() {
    const run = useOpenRun((state) => state.run);
    const screen = useNavigation((state) => state.screen);
    if (run) return <RunView key={run.path} run={run.path} />;
    return (
      <Screen title={screens[screen].title}>
        <EmptyState
          icon={screens[screen].icon}
          title="No run is open"
          actions={
            <>
              <Button icon={FolderOpen} onClick={chooseRun}>
                Open a run…
              </Button>
              <Button variant="primary" onClick={() => navigate('workflow')}>
                Go to the workflow
              </Button>
            </>
          }
        >
          Run a workflow on your systems, or open a run that you made before.
        </EmptyState>
      </Screen>
    );
  };
}

const screens: Record<ScreenName, { title: string; icon: LucideIcon; View: ComponentType }> = {
  start: { title: 'Start', icon: House, View: StartScreen },
  systems: {
    title: 'Systems',
    icon: Table2,
    View: onDemand(async () => (await import('../features/systems/systems-screen.tsx')).SystemsScreen),
  },
  workflow: {
    title: 'Workflow',
    icon: Workflow,
    View: onDemand(async () => (await import('../features/workflow/workflow-screen.tsx')).WorkflowScreen),
  },
  run: {
    title: 'Run',
    icon: Activity,
    View: aboutRun(async () => (await import('../features/run/run-screen.tsx')).RunScreen),
  },
  conformers: {
    title: 'Conformers',
    icon: Atom,
    View: aboutRun(
      async () => (await import('../features/conformers/conformers-screen.tsx')).ConformersScreen,
    ),
  },
  results: {
    title: 'Results',
    icon: ChartScatter,
    View: aboutRun(async () => (await import('../features/results/results-screen.tsx')).ResultsScreen),
  },
  settings: {
    title: 'Settings',
    icon: Settings,
    View: onDemand(async () => (await import('../features/settings/settings-screen.tsx')).SettingsScreen),
  },
};

function RailItem({ screen }: { screen: ScreenName }) {
  const isCurrent = useNavigation((state) => state.screen === screen);
  const { title, icon: Icon } = screens[screen];
  return (
    <button
      type="button"
      className="rail-item"
      aria-current={isCurrent ? 'page' : undefined}
      onClick={() => navigate(screen)}
    >
      <Icon />
      {title}
    </button>
  );
}

/** Keeps a fault in one screen from blanking the app. */
class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError = (error: unknown) => ({ error });

  override render() {
    if (this.state.error === undefined) return this.props.children;
    return (
      <ErrorState
        title="This screen met an error. Your draft and runs are safe."
        error={this.state.error}
        onRetry={() => location.reload()}
      />
    );
  }
}

export function Frame() {
  const screen = useNavigation((state) => state.screen);
  const connected = useSession((state) => state.connected);
  const { title, View } = screens[screen];
  useEffect(() => void (document.title = `${title} – Molsemble`), [title]);

  return (
    <Tooltip.Provider delayDuration={500} disableHoverableContent>
      <div className="frame">
        <nav className="rail" aria-label="Screens">
          <img src="icon.svg" alt="Molsemble" width={26} height={26} />
          <RailItem screen="start" />
          <hr />
          <RailItem screen="systems" />
          <RailItem screen="workflow" />
          <hr />
          <RailItem screen="run" />
          <RailItem screen="conformers" />
          <RailItem screen="results" />
          <div className="grow" />
          <RailItem screen="settings" />
        </nav>
        <main>
          {!connected && (
            <Banner tone="danger">
              The connection to Molsemble is lost, so what you see may be out of date. Check the SSH tunnel,
              or start <code>molsemble serve</code> again and open its new address.
            </Banner>
          )}
          <Boundary key={screen}>
            <Suspense fallback={<Loading label={`Opening ${title}…`} />}>
              <View />
            </Suspense>
          </Boundary>
        </main>
        <StatusBar />
      </div>
      <FileDialog />
      <Confirmation />
      <Toasts />
    </Tooltip.Provider>
  );
}
