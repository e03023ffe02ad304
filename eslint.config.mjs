import js from '@eslint/js';
import path from 'node:path';
import typescript from 'typescript-eslint';

/** The folders of src/, lowest first. A folder imports from lower rows only. */
const LAYERS = [
  ['machine'],
  ['supervisor'],
  ['access'],
  ['vsam'],
  ['api'],
  ['jobcontrol', 'power', 'attention'],
  ['system'],
  ['lab'],
  ['tui'],
  ['cli'],
];
/** What a phase may import of src/api: the published API, and two modules that only EXERCISE and CICS borrow. */
const FOR_PHASES = ['index.js', 'syntax/exercise-cards.js', 'free-ranges.js'];
const rowOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));

function mayImport([fromTop, from], [toTop, to, ...toFile]) {
  if (fromTop === toTop && from === to) return true;
  if (fromTop === 'phases') {
    return toTop === 'src' ? to === 'api' && FOR_PHASES.includes(toFile.join('/')) : from === 'index.ts';
  }
  if (toTop === 'phases') return from === 'system' && to === 'index.js';
  if (rowOf(from) > rowOf('system') && rowOf(to) < rowOf('system')) return false;
  return rowOf(to) < rowOf(from);
}

const importDirections = {
  create(context) {
    const partsOf = (file) => path.relative(import.meta.dirname, file).split(path.sep);
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const from = partsOf(context.filename);
      const to = partsOf(path.resolve(path.dirname(context.filename), source.value));
      if (!mayImport(from, to)) context.report({ node: source, message: `${from[1]} may not import ${to[1]}` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

/** A service called without `yield*` does nothing, and the compiler cannot tell. */
const noDroppedService = {
  create(context) {
    const { getTypeAtLocation } = context.sourceCode.parserServices;
    const check = (node) => {
      if (getTypeAtLocation(node).getNonNullableType().getSymbol()?.name === 'Generator') {
        context.report({ node, message: 'This service never runs: call it with yield*' });
      }
    };
    return { 'ExpressionStatement > CallExpression': check, 'ExpressionStatement > ChainExpression': check };
  },
};

const HANDED_IN = "A run must replay exactly, so src/system hands in the host's clock, seed and files";

export default [
  { ignores: ['dist'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    rules: {
      curly: ['error', 'multi-line'],
      'no-undef': 'off',
      'require-yield': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_$' }],
    },
  },
  {
    files: ['{src,phases}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { vse: { rules: { 'import-directions': importDirections, 'no-dropped-service': noDroppedService } } },
    rules: {
      'vse/import-directions': 'error',
      'vse/no-dropped-service': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ExportNamedDeclaration > VariableDeclaration[kind!="const"]',
          message: "The build copies a chunk's exports, so other modules would not see this one change",
        },
        { selector: 'ObjectExpression > SpreadElement > ObjectExpression', message: 'Write the fields out' },
      ],
    },
  },
  {
    files: [
      ...LAYERS.slice(0, rowOf('system'))
        .flat()
        .map((folder) => `src/${folder}/**/*.ts`),
      'phases/**/*.ts',
    ],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now', message: HANDED_IN },
        { object: 'Math', property: 'random', message: HANDED_IN },
      ],
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: '^(node:)?(fs|os|net|child_process)(/|$)', allowTypeImports: true, message: HANDED_IN }],
        },
      ],
    },
  },
];
