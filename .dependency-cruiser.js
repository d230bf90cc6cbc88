const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const CORE = '^native-free-core/';
const RUNTIME_IMPORT = { dependencyTypesNot: ['type-only'] };

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: RUNTIME_IMPORT }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    forbid('core-is-pure', { path: CORE }, { pathNot: [CORE, '^node_modules/(zod|jsonc-parser|acorn)/'] }),
    forbid('acorn-is-for-the-build', { pathNot: `${CORE}m6809/generator/` }, { path: '^node_modules/acorn/' }),
    forbid('common-knows-no-target', { path: `${CORE}common/` }, { path: CORE, pathNot: `${CORE}common/` }),
    forbid(
      'targets-are-apart',
      { path: `${CORE}(os9|um|elliott)/` },
      { path: `${CORE}(os9|um|elliott)/`, pathNot: `${CORE}$1/` },
    ),
    forbid(
      'debugger-knows-no-target',
      { path: `${CORE}debugger/` },
      { path: CORE, pathNot: `${CORE}(common|debugger)/` },
    ),
    forbid('cpu-knows-no-system', { path: `${CORE}m6809/` }, { path: CORE, pathNot: `${CORE}(common|m6809)/` }),
    forbid('rbf-knows-only-formats', { path: `${CORE}rbf/` }, { path: `${CORE}os9/`, pathNot: `${CORE}os9/formats/` }),
    forbid(
      'electron-stays-in-its-shell',
      { pathNot: '^(main/electron|preload)/' },
      { path: '^node_modules/electron/' },
    ),
    forbid('platform-is-lowest', { path: '^main/platform/' }, { path: '^main/', pathNot: '^main/platform/' }),
    forbid('host-knows-no-shell', { path: '^main/host/' }, { path: '^main/(cli|electron|serve)/' }),
    forbid(
      'cli-calls-the-core',
      { path: '^main/cli/', pathNot: 'serve\\.ts$' },
      { path: '^main/(host|electron|serve)/' },
    ),
    forbid('main-knows-no-page', { path: '^(main|preload)/' }, { path: '^renderer/' }),
    forbid(
      'page-sees-only-the-api',
      { path: '^renderer/' },
      { path: '^(main|preload)/', pathNot: '^main/host/(api|wire)\\.ts$' },
    ),
    forbid('page-has-no-node', { path: '^(renderer/|main/host/(api|wire)\\.ts$)' }, { dependencyTypes: ['core'] }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'types', 'default'] },
  },
};
