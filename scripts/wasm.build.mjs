// Compiles each assembly/ folder to WebAssembly, as a module of text that any bundle can inline.
// It drives the compiler through its API, as the command line cannot make 64-bit modules.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MODULES = {
  'src/analysis/cliques': {
    // 32 MiB, of which only touched pages cost anything. Growing is avoided because it detaches a
    // buffer, after which V8 checks every typed array access on that thread.
    initialPages: 512,
  },
  'src/analysis/edges': {
    isShared64: true,
    initialPages: 1,
    inlinedSize: 120,
    keptApart: ['markList', 'maybeMarked', 'intersect', 'countMarked', 'flipBits', 'loadNoted'],
    uses: ['src/graph/kernels'],
  },
  'src/analysis/links/search': {
    isShared64: true,
    initialPages: 1,
    inlinedSize: 120,
    keptApart: ['addAll', 'pourAll', 'addScreened', 'loadNoted'],
    uses: ['src/graph/kernels'],
  },
  'src/graph/kernels': {
    isShared64: true,
    // The board lies in the first page, so that reading it needs no bounds check.
    initialPages: 1,
    // V8 on Node 20 inlines no WebAssembly, and the compiler by itself only the smallest functions.
    inlinedSize: 120,
    // Inlined, these would leave their own loops or their callers' too few registers.
    keptApart: [
      'collect*',
      'lackingAmong',
      'mark',
      'markEach',
      'isSharer',
      'forgetSharers',
      'wipe',
      'tallyCorners',
      'tallyEnds',
      'loadEnds',
      'loadLists',
      'move',
    ],
  },
};

const WASM64 = 2;
const STUB_RUNTIME = 0;
const OPTIMIZE_LEVEL = 3;
const MAX_PAGES_64 = 2 ** 18;

function parseAll(compiler, { libraryFiles, libraryPrefix }, program, entry) {
  const parse = (text, path, isEntry = false) =>
    compiler.parse(program, text, `${path}.ts`, isEntry);
  for (const [name, text] of Object.entries(libraryFiles)) {
    if (!name.includes('/')) parse(text, libraryPrefix + name);
  }
  parse(libraryFiles['rt/index-stub'], `${libraryPrefix}rt/index-stub`, true);
  parse(readFileSync(`${entry}.ts`, 'utf8'), entry, true);
  for (let path; (path = compiler.nextFile(program));) {
    const name = path.startsWith(libraryPrefix) && path.slice(libraryPrefix.length);
    if (!name) parse(readFileSync(`${path}.ts`, 'utf8'), path);
    else if (name in libraryFiles) parse(libraryFiles[name], path);
    else parse(libraryFiles[`${name}/index`], `${path}/index`);
  }
}

function throwDiagnostics(compiler, program) {
  const faults = [];
  for (let found; (found = compiler.nextDiagnostic(program));) {
    faults.push(compiler.formatDiagnostic(found, false, true));
  }
  if (faults.length > 0) throw new Error(faults.join('\n\n'));
}

async function compile(folder, { isShared64, initialPages, inlinedSize, keptApart = [] }) {
  const { default: compiler } = await import('assemblyscript');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const options = compiler.newOptions();
  compiler.setTarget(options, isShared64 ? WASM64 : 1);
  compiler.setRuntime(options, STUB_RUNTIME);
  compiler.setNoAssert(options, true);
  compiler.setExportMemory(options, !isShared64);
  compiler.setInitialMemory(options, initialPages);
  compiler.setOptimizeLevelHints(options, OPTIMIZE_LEVEL, 0);
  const { FEATURE_SIMD, FEATURE_THREADS, FEATURE_MEMORY64 } = compiler;
  if (isShared64)
    compiler.setFeature(options, FEATURE_SIMD | FEATURE_THREADS | FEATURE_MEMORY64, true);

  const program = compiler.newProgram(options);
  parseAll(compiler, await import('assemblyscript/asc'), program, `${folder}/assembly/index`);
  throwDiagnostics(compiler, program);
  compiler.initializeProgram(program);
  const compiled = compiler.compile(program);
  throwDiagnostics(compiler, program);

  const module = binaryen.wrapModule(compiler.getBinaryenModuleRef(compiled));
  if (isShared64) {
    // The compiler declares a 32-bit memory whatever its target.
    module.setMemory(initialPages, MAX_PAGES_64, null, [], true, true, '0');
    module.addMemoryImport('0', 'env', 'memory', true);
  }
  if (!module.validate()) throw new Error(`${folder}: the module is not valid`);
  for (const name of keptApart) {
    binaryen.setPassArgument('no-inline', `*/${name}`);
    module.runPasses(['no-inline']);
  }
  // Names are kept, for profiles.
  binaryen.setDebugInfo(true);
  if (inlinedSize) {
    const usualSize = binaryen.getAlwaysInlineMaxSize();
    binaryen.setAlwaysInlineMaxSize(inlinedSize);
    module.runPasses(['inlining-optimizing']);
    binaryen.setAlwaysInlineMaxSize(usualSize);
  }
  compiler.optimize(compiled, OPTIMIZE_LEVEL, 0, true);
  return Buffer.from(module.emitBinary());
}

const sourcesOf = (folder) => [
  join(folder, 'layout.ts'),
  ...readdirSync(join(folder, 'assembly'))
    .sort()
    .map((name) => join(folder, 'assembly', name)),
];

for (const [folder, settings] of Object.entries(MODULES)) {
  const hash = createHash('sha256');
  for (const path of [
    'scripts/wasm.build.mjs',
    'node_modules/assemblyscript/package.json',
    ...[folder, ...(settings.uses ?? [])].flatMap(sourcesOf),
  ]) {
    hash.update(readFileSync(path));
  }
  const header = `// Generated by scripts/wasm.build.mjs from sources ${hash.digest('hex')}\n`;
  const output = join(folder, 'wasm.generated.js');
  if (existsSync(output) && readFileSync(output, 'utf8').startsWith(header)) continue;
  const binary = await compile(folder, settings);
  writeFileSync(output, `${header}export default '${binary.toString('base64')}';\n`);
}
