import { test as base } from 'vitest';
import { Sandbox } from './command';

export const test = base.extend<{ sandbox: Sandbox }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    sandbox.remove();
  },
});
