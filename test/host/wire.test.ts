import { once } from 'node:events';
import fc from 'fast-check';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { decodeMessage, encodeMessage } from '@main/host/wire';
import { bytesOf, noise } from '@test/files';
import { started } from '@test/hosting';
import { test } from '@test/sandboxed';

test('any message comes back as it was, and its bytes travel as they are', () => {
  const leaf = fc.oneof(fc.uint8Array(), fc.string({ unit: 'grapheme' }), fc.integer(), fc.constant(new Error('why')));
  fc.assert(
    fc.property(fc.array(fc.oneof(leaf, fc.record({ inner: fc.array(leaf) }))), (message) => {
      expect(decodeMessage(Buffer.from(encodeMessage(message)))).toEqual(message);
    }),
  );
  expect(encodeMessage({ pixels: noise(576_000) }).length).toBeLessThan(576_050);
});

test.for(['[0,4]', '[1,1]', '[0,-1]', '["0",1]', '[0,3]},{"$bytes":[0,3]'])(
  'a message that names the bytes %s is refused',
  (range) => {
    const json = `[{"$bytes":${range}}]`;
    expect(() => decodeMessage(bytesOf(`\0\0\0${String.fromCharCode(json.length)}${json}abc`))).toThrow(RangeError);
  },
);

test('a client of version 0.1 is answered in text, and works the panel with its own calls', async ({ sandbox }) => {
  const entry = sandbox.write('t.sir', '4 +65 15 6144 8 ;+0');
  const { server } = await started(sandbox, entry);
  const socket = new WebSocket(`${server.url.replace('http', 'ws')}socket`, { origin: new URL(server.url).origin });
  onTestFinished(() => socket.close());
  await once(socket, 'open');
  const answers = new Map<string, (result: unknown) => void>();
  socket.on('message', (data, isBinary) => {
    const { t: type, i: id, r: result } = JSON.parse(isBinary ? '{}' : String(data));
    if (type === 's') answers.get(id)?.(result);
    else if (id) socket.send(JSON.stringify({ t: 's', i: id }));
  });
  const call = (method: string, ...args: unknown[]) =>
    new Promise((resolve) => {
      const id = String(answers.size);
      answers.set(id, resolve);
      socket.send(JSON.stringify({ t: 'q', i: id, m: method, a: args }));
    });
  await call('run', { entry, unsaved: {} }, '');
  await call('operate', { kind: 'jump', address: 32 });
  expect(await call('punchedTape')).toEqual({ $bytes: btoa('AA') });
  expect(await call('panel')).toMatchObject({ title: 'Elliott 905, 16K', punch: { length: 2 } });
});
