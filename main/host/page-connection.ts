import { createBirpc } from 'birpc';
import type { z } from 'zod';
import { UserError } from '@core/common/user-error';
import type { HostApi, PageApi, Remote } from './api';
import { DEBUG_SCHEMAS, DISK_SCHEMAS, MACHINE_SCHEMAS, WORKSPACE_SCHEMAS } from './api-schema';
import { deserialize, serialize } from './wire';

/** IPC or a socket. */
export interface Channel {
  post(message: string): void;
  listen(listener: (message: string) => void): void;
}

export interface PageConnection {
  page: Remote<PageApi>;
  close(): void;
}

const SCHEMAS: Record<keyof HostApi, z.ZodType<unknown[]>> = {
  ...WORKSPACE_SCHEMAS,
  ...DISK_SCHEMAS,
  ...MACHINE_SCHEMAS,
  ...DEBUG_SCHEMAS,
};

/** Only the calls that have a schema exist, and `handle` sees only arguments that have passed it. */
export function connectPage(
  channel: Channel,
  handle: (name: keyof HostApi, args: unknown[]) => unknown,
): PageConnection {
  const functions = Object.fromEntries(
    Object.entries(SCHEMAS).map(([name, schema]) => [
      name,
      (...args: unknown[]) => {
        const checked = schema.safeParse(args);
        if (!checked.success)
          throw new UserError(`${name} was given a bad argument: ${checked.error.issues[0].message}`);
        return handle(name as keyof HostApi, checked.data);
      },
    ]),
  );
  const rpc = createBirpc<PageApi, object>(Object.assign(Object.create(null) as object, functions), {
    post: (message: string) => channel.post(message),
    on: (listener) => channel.listen((message) => void Promise.resolve(listener(message)).catch(() => undefined)),
    serialize,
    deserialize,
    timeout: -1,
  });
  return { page: rpc, close: () => rpc.$close() };
}
