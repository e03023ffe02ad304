// Builds dist/: the bundles, the volumes of the default installation, and the compiled code that the command starts from.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { build, transform } from 'esbuild';
import { compileGrammar } from './nearley.config.mjs';

const compiled = new Map();
const grammars = {
  name: 'nearley',
  setup: (builder) =>
    builder.onLoad({ filter: /\.ne$/ }, ({ path: file }) => {
      if (!compiled.has(file)) compiled.set(file, compileGrammar(readFileSync(file, 'utf8')));
      return { contents: compiled.get(file) };
    }),
};

/** Commander would load Node's child processes and network on every start, for a feature that the command does not use. */
const noChildProcesses = {
  name: 'no-child-processes',
  setup(builder) {
    builder.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes(path.join('node_modules', 'commander')) ? { path: 'unused', namespace: 'empty' } : undefined,
    );
    builder.onLoad({ filter: /^/, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // These are large, and loaded only by the commands that need them.
  external: ['ink', 'react', 'jiti', 'memfs', 'cli-progress'],
  plugins: [grammars],
  logLevel: 'warning',
};

/** The library, the phase API and the console, as ES modules that share their code. */
const modules = {
  ...common,
  entryPoints: {
    vse: 'src/cli/main.ts',
    index: 'src/system/index.ts',
    api: 'src/api/index.ts',
    'explore-worker': 'src/lab/explore/worker.ts',
    'start-command': 'src/cli/start-command.ts',
    'build-volumes': 'src/system/build-volumes.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  splitting: true,
  format: 'esm',
  write: false,
  // The CommonJS packages in the bundle require Node's own modules.
  banner: {
    js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
  },
};

/** The command again, in chunks that src/cli/launch.ts loads when they are first needed. */
const command = {
  ...common,
  entryPoints: ['src/cli/main.ts'],
  outdir: 'dist/command',
  splitting: true,
  format: 'esm',
  define: { 'import.meta.url': 'chunkUrl' },
  plugins: [grammars, noChildProcesses],
  write: false,
};

const launcher = {
  ...common,
  entryPoints: ['src/cli/launch.ts'],
  outfile: 'dist/vse.cjs',
  format: 'cjs',
  plugins: [
    {
      name: 'main',
      setup: (builder) => builder.onResolve({ filter: /main\.js$/ }, () => ({ path: './vse.js', external: true })),
    },
  ],
};

/**
 * Node.js 20 can save compiled code only for a script, so each of esbuild's modules is rewritten as one function.
 * Its exports are copied when it has run, so no module may export a variable that it assigns later.
 */
async function writeAsFunction({ path: file, text }) {
  const body = text
    .replace(/^import ("[^"]+");$/gm, 'loadChunk($1);')
    .replace(/^import (?:\* as )?(\w+) from ("[^"]+");$/gm, 'const $1 = loadChunk($2);')
    .replace(/^import (\{[^}]*\}) from ("[^"]+");$/gm, (_, names, from) => {
      return `const ${names.replaceAll(' as ', ': ')} = loadChunk(${from});`;
    })
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `return ${names.replace(/(\S+) as ([^\s,]+)/g, '$2: $1')};`)
    .replace(/\bimport\(("\.\/[^"]+")\)/g, 'Promise.resolve($1).then(loadChunk)')
    .replace(/\bimport\(("[^"]+")\)/g, 'Promise.resolve($1).then(require).then((all) => ({ default: all, ...all }))');
  const wrapped = `(function (loadChunk, require, chunkUrl) { 'use strict';\n${body}})`;
  const { code } = await transform(await withConstants(wrapped), { minifyWhitespace: true, lineLimit: 200 });
  writeFileSync(file, code);
}

async function writeAsModule({ path: file, text }) {
  writeFileSync(file, await withConstants(text));
}

/**
 * A bundle declares everything at its top level with `var`. V8 compiles only a `const` into the code that uses it,
 * so each one that is never assigned again becomes a `const` once more.
 */
async function withConstants(text) {
  const declare = (variables) =>
    text.replace(/^var ([\w$]+) =/gm, (declaration, name) => (variables.has(name) ? declaration : `const ${name} =`));
  const { warnings } = await transform(declare(new Set()), {
    logLevel: 'silent',
    logOverride: { 'assign-to-constant': 'warning' },
  });
  const assignments = warnings.filter(({ id }) => id === 'assign-to-constant');
  return declare(new Set(assignments.map((warning) => /"(.+)"/.exec(warning.text)[1])));
}

/** V8 compiles a function when it is first called, so the code is saved after the sample job has run. */
async function saveCompiledCode(files) {
  const scripts = new Map(
    files.map((filename) => [filename, new Script(readFileSync(filename, 'latin1'), { filename })]),
  );
  const system = mkdtempSync(path.join(tmpdir(), 'vse-build-'));
  process.argv = [process.argv[0], 'vse', 'run', 'jcl/samples/first.jcl', '--system', system];
  process.stdout.write = (_, written) => written?.();
  const { startCommand } = await import(pathToFileURL('dist/start-command.js'));
  startCommand(path.resolve('dist/command'), (file) => scripts.get(file));
  await new Promise((resolve) => process.once('beforeExit', resolve));
  rmSync(system, { recursive: true });
  for (const [file, script] of scripts) writeFileSync(`${file}.code`, script.createCachedData());
  // The sample job's result is the tests' business.
  process.exitCode = 0;
}

process.chdir(import.meta.dirname);
for (const folder of ['dist/chunks', 'dist/command', 'dist/volumes']) rmSync(folder, { recursive: true, force: true });
const [{ outputFiles }, library] = await Promise.all([command, modules, launcher].map((options) => build(options)));
for (const folder of ['dist/chunks', 'dist/command']) mkdirSync(folder);
await Promise.all([...outputFiles.map(writeAsFunction), ...library.outputFiles.map(writeAsModule)]);
await (await import(pathToFileURL('dist/build-volumes.js'))).buildVolumes('dist/volumes');
await saveCompiledCode(outputFiles.map((output) => output.path));
