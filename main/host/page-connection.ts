// The gateway through which every call from the page passes, whichever shell carries it. Only the calls that have a
// schema exist, and the host sees only arguments that have passed theirs.
import { createBirpc } from 'birpc';
import { UserError } from '@core/common/user-error';
import type { HostApi, PageApi, Remote } from './api';
import { SCHEMAS } from './schemas';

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

/** Carries out a call whose arguments have been checked. */
type Handler = (name: keyof HostApi, args: unknown[]) => unknown;

export function connectPage<Encoded>(channel: Channel<Encoded>, handle: Handler): PageConnection {
  const rpc = createBirpc<PageApi, object>(checkedFunctions(handle), {
    post: (message: Encoded) => channel.post(message),
    on: (listener) =>
      channel.listen((message) => {
        // A message that cannot be decoded has no caller to answer, and must not bring the host down.
        Promise.resolve(listener(message)).catch(() => undefined);
      }),
    serialize: channel.encode,
    deserialize: channel.decode,
    // A call may wait for as long as a dialog is open.
    timeout: -1,
  });
  return { page: rpc, close: () => rpc.$close() };
}

/**
 * Makes a function for each schema. The object has no prototype, so that the page cannot call `toString` and the like.
 */
function checkedFunctions(handle: Handler): object {
  const functions = Object.create(null) as Record<string, (...args: unknown[]) => unknown>;
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    functions[name] = (...args) => {
      const checked = schema.safeParse(args);
      if (!checked.success) throw new UserError(`${name} was given a bad argument: ${checked.error.issues[0].message}`);
      return handle(name as keyof HostApi, checked.data);
    };
  }
  return functions;
}
