// The manual's examples work and its references lead somewhere. A code block says by its language how it is tried:
// `jcl` is a deck, `console` is what an operator types, and `vse` is a script.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { playScript, VSE } from './support/vse.js';

const FENCED = /^```(\w*)\n(.*?)^```$/gms;
/** What the attention routine, POWER, CEMT and CEDA say to a command that they do not carry out. */
const REFUSAL = /^.*(1Y63I|1R52I|EMU30\d\dI|EMU2201I|EMU0107I|RESPONSE: \d+ ERROR|UNSUCCESSFUL).*$/m;

const textOf = (page: string) => readFileSync(page, 'utf8');
const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const MANUAL = PAGES.map(textOf).join('\n');
const BLOCKS = PAGES.flatMap((page) =>
  [...textOf(page).matchAll(FENCED)].map(([, language, text]) => ({ page, language, text })),
);
const blocksOf = (page: string, ...languages: string[]) =>
  BLOCKS.filter((block) => block.page === page && languages.includes(block.language));

function shell(commands: string, cwd?: string) {
  const script = `vse() { "${process.execPath}" "${VSE}" "$@"; }\n${commands}`;
  return spawnSync('sh', ['-ec', script], { encoding: 'utf8', cwd });
}

test.each(PAGES.filter((page) => blocksOf(page, 'jcl', 'console').length > 0))(
  'the decks and console commands of %s work in the order in which they stand',
  async (page) => {
    const steps = blocksOf(page, 'jcl', 'console').map(({ language, text }, index) =>
      language === 'jcl'
        ? `.file ${index}\n${text}.end\n.submit ${index}\n.idle\n`
        : text.replaceAll('\n', '\n.idle\n'),
    );
    const { jobs, log } = await playScript(`.mount 180 scratch.aws\n${steps.join('')}`);
    expect(jobs.length).toBeGreaterThanOrEqual(blocksOf(page, 'jcl').length);
    // A region of CICS runs until it is shut down.
    for (const job of jobs.filter(({ name }) => name !== 'CICSICCF')) {
      expect(job, job.listing).toMatchObject({ status: 'ended', maxRc: 0 });
    }
    expect(log).not.toMatch(REFUSAL);
  },
);

test.each(BLOCKS.filter(({ language }) => language === 'vse'))('the script in $page holds', async ({ text }) => {
  expect((await playScript(text)).failures).toEqual([]);
});

test('vse check prints what the page on job control shows', () => {
  const [, command, shown] = /^\$ (.*vse check.*)\n([^`]*)/m.exec(textOf('docs/job-control.md'));
  expect(shell(command).stdout).toBe(shown);
});

test('the schedule that the page on sharing replays is a deadlock', () => {
  const [, command] = /Replay it with: (.*)/.exec(textOf('docs/sharing.md'));
  expect(shell(command).stdout).toContain('LOCK LEDGER FAILED WITH RETURN CODE 16');
});

test('the first job keeps its data, and the export has the three records', () => {
  const folder = mkdtempSync(path.join(tmpdir(), 'vse-manual-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [deck, , keeping] = blocksOf('docs/first-job.md', 'jcl', 'sh');
  writeFileSync(path.join(folder, 'parts.jcl'), deck.text);
  const { status, stdout } = shell(keeping.text.replace(/^vse console.*/m, ''), folder);
  expect(stdout).toMatch(/\n0010 Bolt\n0020 Nut\n0030 Washer\n$/);
  expect(status).toBe(0);
});

test('the flags in its commands are published, and every published flag and directive is in it', () => {
  const published = new Map(
    [...textOf('test/published.txt').matchAll(/^(vse \w+|directives): (.*)$/gm)].map(([, name, words]) => [
      name,
      words.split(' '),
    ]),
  );
  for (const [, command, rest] of MANUAL.matchAll(/\b(vse [a-z]+)([^`#|\n]*)/g)) {
    for (const [flag] of rest.matchAll(/--[a-z-]+/g)) expect(published.get(command), command).toContain(flag);
  }
  const names = [...published].flatMap(([name, words]) =>
    words.map((word) => (name === 'directives' ? `.${word}` : word)),
  );
  expect(names.filter((name) => !MANUAL.includes(name))).toEqual([]);
});

test.each(PAGES)('the links, source files and labs that %s names exist', (page) => {
  const anchorsOf = (file: string) =>
    [...textOf(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const text = textOf(page);
  const deadLinks = [
    ...text
      .replace(FENCED, '')
      .replace(/`.*?`/g, '')
      .matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g),
  ].filter(([, target, anchor]) => {
    const file = target ? path.join(path.dirname(page), target) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  const files = [
    ...(text.match(/(?<=[` ])(src|phases|test|volumes|jcl\/samples)\/[\w./-]*\w/g) ?? []),
    ...(text.match(/(?<=vse lab )[a-z][a-z-]+/g) ?? []).map((lab) => `jcl/labs/${lab}.vse`),
  ];
  expect([...deadLinks.map(([link]) => link), ...files.filter((file) => !existsSync(file))]).toEqual([]);
});
