import type { systemsContract } from '../../shared/ipc/systems.ts';
import type { AppContext, Handlers } from './handlers.ts';
import { askDraft, attachDraft, mayHaveDraft } from './systems-draft.ts';

function draft(app: AppContext): typeof askDraft {
  attachDraft(app);
  return askDraft;
}

export const systemsHandlers: Handlers<typeof systemsContract> = {
  'systems.summary': (_, app) => (mayHaveDraft() ? draft(app)('summary') : null),
  'systems.layout': (_, app) => draft(app)('layout'),
  'systems.page': (query, app) => draft(app)('page', query),
  'systems.open': ({ path, ...options }, app) => draft(app)('open', path, options),
  'systems.paste': ({ name, text }, app) => draft(app)('paste', name, text),
  'systems.mapColumns': ({ columns }, app) => draft(app)('mapColumns', columns),
  'systems.setChemistry': (chemistry, app) => draft(app)('setChemistry', chemistry),
  'systems.setCell': ({ row, column, value }, app) => draft(app)('setCell', row, column, value),
  'systems.addRow': (_, app) => draft(app)('addRow'),
  'systems.removeRow': ({ row }, app) => draft(app)('removeRow', row),
  'systems.undo': (_, app) => draft(app)('undo'),
  'systems.draw': (request, app) => draft(app)('draw', request),
  async 'systems.file'(_, app) {
    const { fileName, text } = await draft(app)('csv');
    return { fileName, content: [text] };
  },
};
