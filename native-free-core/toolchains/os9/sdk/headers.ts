import { baseName } from '../../../common/source-files';

const FILES = import.meta.glob<string>('./include/*.h', { query: '?raw', import: 'default', eager: true });

export const HEADERS: ReadonlyMap<string, string> = new Map(
  Object.entries(FILES).map(([path, text]) => [baseName(path), text]),
);

export const headerText = (name: string): string | undefined => HEADERS.get(name.toLowerCase());
