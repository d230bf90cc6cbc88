// The pages and pictures of the manual. They are the files of docs/, which Vite bundles into the page when it is built.
const DOCS = import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default', eager: true });
const PICTURES = import.meta.glob<string>('../../docs/pictures/*.png', {
  query: '?url',
  import: 'default',
  eager: true,
});

/** These pages come first, in this order, and any others follow. */
const ORDER = [
  'first-steps',
  'workbench',
  'projects',
  'editor',
  'debugger',
  'disks',
  'drivewire',
  'os9',
  'terminals',
  'booting',
  'screen',
  'coco-video',
  'coco-hardware',
  'debugging-a-system',
  'assemblers',
  'writing-a-driver',
  'c',
  'basic09',
  'umasm',
  'elliott',
];
const rank = (name: string): number => (ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length);

/** A page is named after its file, and takes its title from its first heading. */
function pageOf([path, text]: [string, string]): { name: string; title: string; text: string } {
  const name = path.replace(/^.*\/|\.md$/g, '');
  const title = /^# (.*)/.exec(text)?.[1] ?? path;
  return { name, title, text };
}

export const PAGES = Object.entries(DOCS)
  .map(pageOf)
  .sort((left, right) => rank(left.name) - rank(right.name));

/** Returns the bundled URL of a picture that a page refers to. */
export const pictureAt = (href: string): string | undefined => PICTURES[`../../docs/${href}`];
