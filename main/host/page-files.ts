// The renderer's files, as both shells serve them.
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

/** The editor and the terminal make their own style sheets; no script is ever inline. */
const policy = (socket: string): string =>
  `default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self'; img-src 'self' data:; connect-src ${socket}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;

export interface PageFile {
  body: Buffer;
  headers: Record<string, string>;
}

/** Undefined for anything that is not one of the renderer's own files. `socket` is the one address that it may connect to. */
export function pageFile(bundleFolder: string, name: string, socket = "'none'"): PageFile | undefined {
  const file = name === '' ? 'index.html' : name;
  const type = TYPES[path.extname(file)];
  if (!type || !/^(assets\/)?\w[\w.-]*$/.test(file)) return undefined;
  try {
    const headers = {
      'Content-Type': type,
      'Content-Security-Policy': policy(socket),
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
    };
    return { body: fs.readFileSync(path.join(bundleFolder, '..', 'renderer', file)), headers };
  } catch {
    return undefined;
  }
}
