import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configureGlobal } from 'fast-check';

// Tests never read or write the settings of the person who runs them.
process.env.MOLSEMBLE_CONFIG = join(tmpdir(), `molsemble-test-${process.pid}`, 'settings.yaml');

configureGlobal({ seed: 1 });

// The tests start the command line hundreds of times.
process.env.NODE_COMPILE_CACHE = join(import.meta.dirname, '../../node_modules/.cache/compile');
