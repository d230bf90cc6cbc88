// The page's own files and their headers, as both Electron and `ferrite serve` serve them.
import fs from 'node:fs';
import path from 'node:path';

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
  '.woff2': 'font/woff2',
};

/** A worker has the policy of its own script. This one alone may connect to platform/serial-relay.ts, on any port. */
const SERIAL_WORKER = /^assets\/serial-worker-[\w-]+\.js$/;
const SERIAL_RELAY = 'ws://127.0.0.1:*';

/** The page loads nothing from elsewhere, runs no inline script, and connects only to `socket`. */
function contentSecurityPolicy(socket: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    // The editor and the terminal make their own style sheets.
    "style-src 'self' 'unsafe-inline'",
    "font-src 'self'",
    "img-src 'self' data:",
    `connect-src ${socket}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export interface PageFile {
  body: Buffer;
  headers: Record<string, string>;
}

/**
 * Returns undefined for anything that is not one of the page's files. `socket` is the one address that the page may
 * connect to.
 */
export function pageFile(bundleFolder: string, name: string, socket = "'none'"): PageFile | undefined {
  const file = name === '' ? 'index.html' : name;
  const type = TYPES[path.extname(file)];
  if (!type || !/^(assets\/)?\w[\w.-]*$/.test(file)) return undefined;
  try {
    const headers = {
      'Content-Type': type,
      'Content-Security-Policy': contentSecurityPolicy(SERIAL_WORKER.test(file) ? SERIAL_RELAY : socket),
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
    };
    return { body: fs.readFileSync(path.join(bundleFolder, '..', 'renderer', file)), headers };
  } catch {
    return undefined;
  }
}
