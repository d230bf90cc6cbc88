import path from 'node:path';
import vue from '@vitejs/plugin-vue';
import { defineConfig, type EnvironmentOptions } from 'vite';

const fromRoot = (file: string): string => path.join(import.meta.dirname, file);

const alias = { '@core': fromRoot('native-free-core'), '@main': fromRoot('main') };

/**
 * CommonJS within Node 18's means, with every package bundled in: it then runs in old Electrons and needs no install.
 */
function nodeBundle(outDir: string, entries: Record<string, string>): EnvironmentOptions {
  return {
    consumer: 'server',
    resolve: { noExternal: true },
    define: { 'process.env.WS_NO_BUFFER_UTIL': 'true', 'process.env.WS_NO_UTF_8_VALIDATE': 'true' },
    build: {
      outDir: fromRoot(outDir),
      emptyOutDir: true,
      target: 'node18',
      minify: false,
      reportCompressedSize: false,
      rolldownOptions: {
        input: Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, fromRoot(file)])),
        external: ['electron', 'bufferutil', 'utf-8-validate'],
        checks: { ineffectiveDynamicImport: false },
        output: {
          format: 'cjs',
          // The engine folds a `const` into hot code, and never a `var`.
          topLevelVar: false,
          // Comments are a third of the text, which the engine would have to read at every start.
          comments: { legal: true, annotation: false, jsdoc: false },
          // Every command needs these, and one file loads sooner than ten.
          codeSplitting: { groups: [{ name: 'common', test: /core[\\/]common[\\/]/ }] },
          entryFileNames: '[name].cjs',
          chunkFileNames: '[name]-[hash].cjs',
          banner: (chunk) => (chunk.name === 'ferrite' ? '#!/usr/bin/env node' : ''),
        },
      },
    },
  };
}

export default defineConfig(({ mode }) => ({
  root: fromRoot('renderer'),
  base: './',
  logLevel: 'warn',
  plugins: [vue()],
  resolve: { alias },
  environments: {
    client: {
      build: {
        outDir: fromRoot('dist/renderer'),
        emptyOutDir: true,
        target: 'chrome114',
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 2000,
        reportCompressedSize: false,
      },
    },
    ssr: nodeBundle('dist/node', {
      ferrite: 'main/cli/main.ts',
      core: 'native-free-core/index.ts',
      electron: 'main/electron/main.ts',
      'build-worker': 'main/host/workers/build-worker.ts',
      'machine-worker': 'main/host/workers/machine-worker.ts',
      'name-worker': 'main/host/workers/name-worker.ts',
    }),
    preload: nodeBundle('dist/preload', { preload: 'preload/preload.ts' }),
    bench: nodeBundle('dist/bench', { bench: 'test/bench/main.ts' }),
  },
  builder: {
    async buildApp(builder) {
      const names = { bench: ['bench'], node: ['ssr'] }[mode] ?? ['client', 'ssr', 'preload'];
      await Promise.all(names.map((name) => builder.build(builder.environments[name])));
    },
  },
}));
