// The import rules. Ferrite is built in floors, and a floor imports only from those below it; docs/architecture.md
// draws them.
const CORE = '^native-free-core/';
const RUNTIME_IMPORT = { dependencyTypesNot: ['type-only'] };

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const inFolders = (parent, folders) => `${parent}(${folders.join('|')})/`;

/** One rule for each floor of a parent folder, given from the top down. */
function floors(parent, folders) {
  return folders.slice(1).map((folder, index) => {
    const above = folders.slice(0, index + 1).flat();
    return forbid(
      `${[folder].flat()[0]}-imports-downwards`,
      { path: inFolders(parent, [folder].flat()) },
      { path: inFolders(parent, above) },
    );
  });
}

/** The folders of a parent do not import one another. */
function apart(name, parent) {
  return forbid(name, { path: `${parent}([^/]+)/` }, { path: `${parent}[^/]+/`, pathNot: `${parent}$1/` });
}

const CORE_FLOORS = [
  'released',
  'targets',
  'project',
  'machines',
  'toolchains',
  'disks',
  'debugger',
  'chips',
  'formats',
  'common',
];

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: RUNTIME_IMPORT }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),

    forbid('core-is-pure', { path: CORE }, { pathNot: [CORE, '^node_modules/(zod|jsonc-parser|acorn)/'] }),
    forbid('acorn-is-for-the-build', { pathNot: `${CORE}chips/m6809/generator/` }, { path: '^node_modules/acorn/' }),
    forbid(
      'core-has-only-its-floors',
      {},
      { path: CORE, pathNot: [inFolders(CORE, CORE_FLOORS), `${CORE}index\\.ts$`] },
    ),
    ...floors(CORE, CORE_FLOORS),
    ...floors(`${CORE}disks/`, ['rbf', 'volumes', 'containers', 'storage']),
    apart('machines-are-apart', `${CORE}machines/`),
    apart('toolchains-are-apart', `${CORE}toolchains/`),
    apart('chips-are-apart', `${CORE}chips/`),
    forbid(
      'debugger-knows-only-the-contracts',
      { path: `${CORE}debugger/` },
      { path: inFolders(CORE, ['chips', 'formats']) },
    ),

    ...floors('^main/', [['cli', 'electron'], 'serve', 'host', 'session', 'platform']),
    forbid(
      'cli-needs-no-host',
      { path: '^main/cli/', pathNot: 'serve\\.ts$' },
      { path: '^main/(host|electron|serve)/' },
    ),
    forbid(
      'electron-stays-in-its-shell',
      { pathNot: '^(main/electron|preload)/' },
      { path: '^node_modules/electron/' },
    ),
    forbid(
      'host-and-page-name-no-target',
      { path: '^(main/(host|session)|renderer)/' },
      { path: inFolders(CORE, ['machines', 'toolchains', 'chips']) },
    ),

    forbid('main-knows-no-page', { path: '^(main|preload)/' }, { path: '^renderer/' }),
    forbid(
      'page-sees-only-the-api',
      { path: '^renderer/' },
      { path: '^(main|preload)/', pathNot: '^main/host/(api/|wire\\.ts$)' },
    ),
    forbid('page-has-no-node', { path: '^(renderer/|main/host/(api/|wire\\.ts$))' }, { dependencyTypes: ['core'] }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'types', 'default'] },
  },
};
