import { createBirpc } from 'birpc';
import type { z } from 'zod';
import { UserError } from '@core/common/user-error';
import type { HostApi, PageApi, Remote } from './api';
import {
  DEBUG_SCHEMAS,
  DISK_SCHEMAS,
  MACHINE_SCHEMAS,
  RELEASED_MACHINE_SCHEMAS,
  WORKSPACE_SCHEMAS,
} from './api-schema';

/** IPC or a socket, with the encoding of the messages that it carries. */
export interface Channel<Encoded> {
  post(message: Encoded): void;
  listen(listener: (message: Encoded) => void): void;
  encode: (message: unknown) => Encoded;
  decode: (message: Encoded) => unknown;
}

export interface PageConnection {
  page: Remote<PageApi>;
  close(): void;
}

const SCHEMAS: Record<keyof HostApi, z.ZodType<unknown[]>> = {
  ...WORKSPACE_SCHEMAS,
  ...DISK_SCHEMAS,
  ...MACHINE_SCHEMAS,
  ...RELEASED_MACHINE_SCHEMAS,
  ...DEBUG_SCHEMAS,
};

/** Only the calls that have a schema exist, and `handle` sees only arguments that have passed it. */
export function connectPage<Encoded>(
  channel: Channel<Encoded>,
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
    post: (message: Encoded) => channel.post(message),
    on: (listener) => channel.listen((message) => void Promise.resolve(listener(message)).catch(() => undefined)),
    serialize: channel.encode,
    deserialize: channel.decode,
    timeout: -1,
  });
  return { page: rpc, close: () => rpc.$close() };
}
