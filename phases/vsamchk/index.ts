// VSAMCHK: checks clusters or a whole catalog, names each damaged CI, and draws a map of every control area.
import {
  type CardCheck,
  type CardFinding,
  type CardReference,
  CatalogError,
  type CheckFinding,
  type CheckReport,
  type Macros,
  matchesGeneric,
  type Svc,
  SyntaxFault,
} from '../../src/api/index.js';
import { isComment, isJobControl, parseRequest, type Request, statementOf } from './cards.js';
import { describe, LEGEND, mapLines } from './map.js';
import { MESSAGES } from './messages.js';

const Code = { sound: 0, warning: 4, damaged: 8, notChecked: 12 } as const;
const LINE_WIDTH = 120;

export default function* (vse: Macros): Svc<number> {
  const statements = vse.parm === undefined ? yield* readStatements(vse) : [vse.parm];
  let code: number = Code.sound;
  for (const statement of statements.length > 0 ? statements : ['']) {
    yield* vse.print(`VSAMCHK ${statement}`.trimEnd());
    try {
      code = Math.max(code, yield* run(vse, parseRequest(statement)));
    } catch (error) {
      if (error instanceof CatalogError) yield* vse.print(MESSAGES.notChecked({ reason: error.message }));
      else if (!(error instanceof SyntaxFault)) throw error;
      else yield* vse.print(MESSAGES.badCard({ column: error.offset + 1, text: error.message.toUpperCase() }));
      code = Code.notChecked;
    }
    yield* vse.print();
  }
  return code;
}

function* readStatements(vse: Macros): Svc<string[]> {
  const statements: string[] = [];
  for (;;) {
    const next = yield* vse.peekCard();
    const card = next && !isJobControl(vse.codepage.decode(next)) ? yield* vse.readCard() : undefined;
    if (!card) return statements;
    const text = vse.codepage.decodeTrimmed(card);
    if (!isComment(text)) statements.push(statementOf(text));
  }
}

function* run(vse: Macros, request: Request): Svc<number> {
  const { CLUSTER, CATALOG, MAP, bare } = request;
  const FILE = bare && !CATALOG && vse.label(CLUSTER ?? '') ? CLUSTER : request.FILE;
  if (FILE !== undefined && !vse.label(FILE)) throw new CatalogError('notFound', `THERE IS NO DLBL FOR ${FILE}`);
  const catalog = yield* FILE === undefined ? vse.catalog.open(CATALOG) : vse.catalog.openFor(FILE);
  const name = FILE === undefined ? CLUSTER : (vse.label(FILE)?.fileId ?? FILE);
  const generic = (yield* catalog.entries()).filter(
    (entry) => entry.type === 'CLUSTER' && matchesGeneric(name ?? '', entry.name),
  );
  const entries = generic.length > 0 ? generic.map((entry) => entry.name).sort() : [name];
  const reports: CheckReport[] = [];
  for (const entry of entries) {
    reports.push(yield* vse.vsam.check({ catalog: catalog.name, entry }, { map: MAP !== 'NO' }));
  }
  return yield* print(vse, catalog.name, {
    clusters: reports.flatMap(({ clusters }) => clusters),
    findings: reports.flatMap(({ findings }) => findings),
  });
}

function* print(vse: Macros, catalog: string, { clusters, findings }: CheckReport): Svc<number> {
  const ofClusters = new Set(clusters.flatMap((cluster) => cluster.findings));
  const count = (severity: string): number => findings.filter((finding) => finding.severity === severity).length;
  const errors = count('error');
  const warnings = count('warning');
  const sections = [
    ...clusters.map((cluster) => [...describe(cluster), ...mapLines(cluster), ...cluster.findings.flatMap(linesOf)]),
    findings.filter((finding) => !ofClusters.has(finding)).flatMap(linesOf),
    clusters.some(({ areas }) => areas.length > 0) ? [LEGEND] : [],
    [MESSAGES.summary({ clusters: clusters.length, errors, warnings })],
  ];
  yield* vse.print(`CATALOG ${catalog}`);
  for (const section of sections.filter(({ length }) => length > 0)) {
    for (const line of ['', ...section]) yield* vse.print(line);
  }
  return errors > 0 ? Code.damaged : warnings > 0 ? Code.warning : Code.sound;
}

function linesOf({ severity, name, rba, text }: CheckFinding): string[] {
  const message = MESSAGES[severity]({ place: rba === undefined ? name : `${name}, CI AT RBA ${rba}`, text });
  const indent = message.indexOf(' ') + 1;
  const pieces =
    message
      .slice(indent)
      .match(new RegExp(`\\S.{0,${LINE_WIDTH - indent - 1}}(?= |$)|\\S{${LINE_WIDTH - indent}}`, 'g')) ?? [];
  return pieces.map((piece, index) => (index === 0 ? message.slice(0, indent) : ' '.repeat(indent)) + piece);
}

export const check: CardCheck = (cards, parm) => {
  const findings: CardFinding[] = [];
  const references: CardReference[] = [];
  const examine = (text: string, card: number): void => {
    const at = (offset: number): { card: number; column: number } => ({ card, column: card < 0 ? 1 : offset + 1 });
    try {
      const { CATALOG: name } = parseRequest(text);
      if (name) references.push({ ...at(text.toUpperCase().indexOf(name)), kind: 'catalog', name });
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      findings.push({ ...at(error.offset), severity: 'error', text: error.message });
    }
  };
  if (parm !== undefined) examine(parm, -1);
  let cardsRead = 0;
  while (parm === undefined && cardsRead < cards.length && !isJobControl(cards[cardsRead])) {
    const card = cards[cardsRead++];
    if (card.startsWith('/*')) break;
    if (!isComment(card)) examine(statementOf(card), cardsRead - 1);
  }
  return { findings, references, cardsRead };
};
