const DOCS = import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default', eager: true });
const PICTURES = import.meta.glob<string>('../../docs/pictures/*.png', {
  query: '?url',
  import: 'default',
  eager: true,
});

const ORDER = ['first-steps', 'workbench', 'debugger', 'disks', 'os9', 'assemblers', 'c', 'umasm', 'elliott'];
const rank = (name: string): number => (ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length);

export const PAGES = Object.entries(DOCS)
  .map(([path, text]) => ({ name: path.replace(/^.*\/|\.md$/g, ''), title: /^# (.*)/.exec(text)?.[1] ?? path, text }))
  .sort((left, right) => rank(left.name) - rank(right.name));

export const pictureAt = (href: string): string | undefined => PICTURES[`../../docs/${href}`];
