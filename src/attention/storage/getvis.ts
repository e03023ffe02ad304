// GETVIS: how much of a GETVIS area is used, and by which subpools.
import { hex } from '../../machine/digits.js';
import { LINE_16M, type Range } from '../../machine/storage.js';
import { DEFAULT_SUBPOOL, type GetvisArea, type Usage, usageOf } from '../../supervisor/getvis-area.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { kilobytes } from '../format.js';
import { MESSAGES } from './messages.js';

const OPTIONS = ['ALL', 'DETAIL', 'RESET'] as const;

const amount = (bytes: number, width: number): string =>
  kilobytes(bytes)
    .replace(/\B(?=(\d{3})+K)/g, ',')
    .padStart(width);
const pair = ({ below, any }: Usage): string => amount(below, 10) + amount(any, 11);

function usageLines({ name, size, used, mostUsed, freeRanges }: GetvisArea): string[] {
  const heads = `${name}-24`.padStart(10) + `${name}-ANY`.padStart(11);
  const pieces = freeRanges.map((range) => usageOf([range]));
  const largest = (side: keyof Usage): number => pieces.reduce((most, piece) => Math.max(most, piece[side]), 0);
  const free = { below: size.below - used.below, any: size.any - used.any };
  return [
    `GETVIS USAGE${heads}${' '.repeat(16)}${heads}`,
    ` AREA SIZE: ${pair(size)}`,
    ` USED AREA: ${pair(used)} MAX. EVER USED:${pair(mostUsed)}`,
    ` FREE AREA: ${pair(free)} LARGEST FREE:  ${pair({ below: largest('below'), any: largest('any') })}`,
  ];
}

/** Here the second column is what lies above the line only. */
function subpoolLine(title: string, ranges: readonly Range[]): string {
  const { below, any } = usageOf(ranges);
  return title.padEnd(22) + amount(below, 17) + amount(any - below, 24);
}

function pageLines(ranges: readonly Range[]): string[] {
  const spans: { first: number; end: number }[] = [];
  for (const { address, length } of ranges) {
    const last = spans.at(-1);
    if (last?.end === address) last.end += length;
    else spans.push({ first: address, end: address + length });
  }
  const span = (first: number, end: number): string[] => (first < end ? [`${hex(first, 8)}-${hex(end - 1, 8)}`] : []);
  const below = spans.flatMap(({ first, end }) => span(first, Math.min(end, LINE_16M)));
  const above = spans.flatMap(({ first, end }) => span(Math.max(first, LINE_16M), end));
  const longer = below.length > above.length ? below : above;
  return longer.map((_, row) => (below[row] ?? '').padStart(39) + (above[row] ?? '').padStart(24));
}

function reportLines({ name, subpoolPages }: GetvisArea, detail: boolean): string[] {
  const subpools = [...subpoolPages].sort(([, a], [, b]) => usageOf(b).any - usageOf(a).any);
  return [
    'SUMMARY REPORT',
    'SUBPOOL       REQUEST ' + `<--${name}-24-AREA---`.padStart(17) + `--${name}-ANY-AREA-->`.padStart(24),
    ...subpools.flatMap(([subpool, ranges]) => [
      subpoolLine(subpool === DEFAULT_SUBPOOL ? 'Default' : subpool, ranges),
      ...(detail ? pageLines(ranges) : []),
    ]),
    subpoolLine('SUBPOOL TOTALS', [...subpoolPages.values()].flat()),
  ];
}

function* getvis(call: Call): Svc {
  const words = call.words(2);
  const optionOnly = words.length === 1 && OPTIONS.some((option) => option === words[0]);
  const [name = 'SVA', word] = optionOnly ? [undefined, words[0]] : words;
  const area = name === 'SVA' ? call.system.getvis : call.partition(name).getvis;
  const option = word === undefined ? undefined : call.choice(word, OPTIONS);
  if (option === 'RESET' && name === 'SVA') throw new Refusal(MESSAGES.resetOfSva());
  if (option === 'RESET') area.resetMostUsed();
  call.say(...usageLines(area));
  if (option === 'ALL' || option === 'DETAIL') {
    for (const line of reportLines(area, option === 'DETAIL')) call.say(line);
  }
}

export const GETVIS_COMMAND: Command = {
  name: 'GETVIS',
  operands: ['[partition|SVA][,ALL|DETAIL|RESET]'],
  help: 'Shows the use of a GETVIS area. ALL adds its subpools, DETAIL their pages. RESET lowers the high-water mark.',
  run: getvis,
};
