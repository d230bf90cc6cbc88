// How many pictures of a screen the page can get from the machine's thread in a second. Chromium is driven without
// Playwright here, since that has every message of a socket copied to itself, which takes longer than the channel does.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { WebSocket as Client } from 'ws';
import { BINARY_PROTOCOL } from '@main/host/wire';
import { FERRITE, ferrite, inWork, report, WORK } from './measuring';

/** A Color Computer's largest picture is 640 by 225, at four bytes a pixel. A disk image of that size stands in. */
const FRAME_BYTES = 640 * 225 * 4;

/** This runs in the page. It asks for one frame after another, unpacks each, and returns the frames in a second. */
async function countFrames(protocols: string[], frameBytes: number) {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'), protocols);
  socket.binaryType = 'arraybuffer';
  await new Promise((resolve) => socket.addEventListener('open', resolve));
  const json = JSON.stringify({ t: 'q', i: 'frame', m: 'exportImage', a: ['d1', null] });
  const request = protocols.length > 0 ? Uint8Array.of(0, 0, 0, json.length, ...new TextEncoder().encode(json)) : json;
  // The host also sends events, which have no bytes.
  const unpack = (data: ArrayBuffer | string) => {
    if (typeof data !== 'string') return new Uint8Array(data).slice(4 + new DataView(data).getUint32(0));
    const text = atob(JSON.parse(data).r?.bytes.$bytes ?? '');
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    return bytes;
  };
  const start = performance.now();
  let frames = 0;
  while (performance.now() - start < 4000) {
    socket.send(request);
    await new Promise<void>((resolve) => {
      socket.onmessage = ({ data }) => unpack(data).length === frameBytes && resolve();
    });
    frames++;
  }
  return (1000 * frames) / (performance.now() - start);
}

async function firstMatch(stream: Readable, pattern: RegExp) {
  let text = '';
  while (!pattern.test(text)) text += await once(stream, 'data');
  return pattern.exec(text)![0];
}

/** Evaluates an expression in the browser's page, through the DevTools protocol. */
async function evaluate(debuggerHost: string, expression: string) {
  const targets: Record<string, string>[] = await (await fetch(`http://${debuggerHost}/json`)).json();
  const socket = new Client(targets.find(({ type }) => type === 'page')!.webSocketDebuggerUrl);
  await once(socket, 'open');
  socket.send(JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression, awaitPromise: true } }));
  const [answer] = await once(socket, 'message');
  socket.close();
  const { value, description } = JSON.parse(answer).result.result;
  if (typeof value !== 'number') throw new Error(description);
  return value;
}

export async function channel() {
  ferrite('disk', 'format', '-e', `-l${FRAME_BYTES / 256}`, 'frame.dsk');
  const env = { ...process.env, FERRITE_HOME: inWork('home') };
  const server = spawn(process.execPath, [FERRITE, 'serve', '--no-open', 'frame.dsk'], { cwd: WORK, env });
  const children: ChildProcess[] = [server];
  try {
    const url = await firstMatch(server.stdout, /http:\S+/);
    const flags = ['--headless', '--no-sandbox', '--remote-debugging-port=0', `--user-data-dir=${inWork('browser')}`];
    const browser = spawn(process.env.FERRITE_BROWSER ?? 'chromium', [...flags, url]);
    children.push(browser);
    const debuggerHost = await firstMatch(browser.stderr, /(?<=ws:\/\/)[^/]+/);
    // The page has to load before it is measured.
    await pause(4000);
    const rate = (protocols: string[]) =>
      evaluate(debuggerHost, `(${countFrames})(${JSON.stringify(protocols)}, ${FRAME_BYTES})`);
    const binary = await rate([BINARY_PROTOCOL]);
    report(`frames of ${FRAME_BYTES} bytes`, binary, ['as base 64 text', await rate([])], 'a second');
  } finally {
    for (const child of children) child.kill();
    await Promise.all(children.map((child) => once(child, 'close')));
  }
}
