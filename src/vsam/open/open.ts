// The work of OPEN once the entry is known: checks the ACB against it, and connects every cluster that is needed.
import { freeArea, getvis } from '../../supervisor/getvis.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { SharedResources, within } from '../buffers/shared-resources.js';
import { type Cluster, type Located, requirePassword } from '../catalog/index.js';
import { OpenCode } from '../codes.js';
import { ACB, AMBL, CONTROL_BLOCK_SUBPOOL, DOS_ACB_ID, Eyecatcher, Macrf } from '../control-blocks.js';
import { asOpenFailure, OpenFailure } from '../failures.js';
import type { Acb, AcbOptions, VsamAccess } from '../interface.js';
import { MOST_STRINGS, Strings } from '../request/strings.js';
import type { OpenCluster } from './cluster.js';
import type { Wish } from './connection.js';
import { type FileParts, OpenFile } from './file.js';
import { OpenSphere } from './sphere.js';
import type { Target } from './target.js';

const MOST_BUFFERS = 0xffff;

export interface Opening extends AcbOptions {
  readonly verify?: boolean;
  /** Hears of each reason for return code 4. */
  readonly warn: (warning: OpenFailure) => void;
}

type Clusters = Pick<FileParts, 'base' | 'through' | 'upgradeSet'>;

function refuseIf(wrong: boolean | undefined, reason: string, code: number = OpenCode.inconsistent): void {
  if (wrong) throw new OpenFailure(code, reason);
}

const leadsThroughIndex = ({ path, cluster }: Located): boolean => path !== undefined && cluster.type === 'AIX';

function accessFor(located: Located, asked: VsamAccess | undefined): VsamAccess {
  const { part, cluster } = located;
  const { organization, extraLarge, samFormat } = cluster.attributes;
  const numbered = organization === 'RRDS' || (organization === 'VRDS' && !part);
  const access = asked ?? (organization === 'ESDS' || (part && !numbered) ? 'ADR' : 'KEY');
  const what = part ? 'A COMPONENT THAT IS OPENED ALONE' : 'AN ESDS';
  refuseIf(samFormat === 'NOCIFORMAT', `${cluster.name} HAS NOCIFORMAT, AND NO RECORDS THAT VSAM CAN READ`);
  refuseIf(access === 'KEY' && (organization === 'ESDS' || (part && !numbered)), `${what} HAS NO KEYED ACCESS`);
  refuseIf(access === 'ADR' && numbered, 'A NUMBERED FILE HAS NO ADDRESSED ACCESS');
  refuseIf(access !== 'KEY' && leadsThroughIndex(located), 'A PATH HAS KEYED ACCESS ONLY');
  refuseIf(access !== 'KEY' && extraLarge && !part, 'AN EXTRALARGE FILE HAS KEYED ACCESS ONLY');
  return access;
}

function wishFor(task: Task, { located, label, reset }: Target, opening: Opening): Wish {
  const { output = false, strings = 1, pool, verify } = opening;
  const { part, path, cluster } = located;
  const [bufnd, bufni, bufsp] = (['bufnd', 'bufni', 'bufsp'] as const).map((name) => label?.[name] ?? opening[name]);
  const resources = pool === undefined ? undefined : task.partition.component(SharedResources).pool(pool);
  refuseIf(pool !== undefined && !resources, `THERE IS NO LSR POOL ${pool}`, OpenCode.noPool);
  refuseIf(!within(strings, 1, MOST_STRINGS), `STRNO MUST BE 1 TO ${MOST_STRINGS}`);
  refuseIf(
    ![bufnd, bufni].every((count) => within(count ?? 0, 0, MOST_BUFFERS)),
    `BUFND AND BUFNI MUST BE 0 TO ${MOST_BUFFERS}`,
  );
  refuseIf(opening.deferWrites && !resources, 'DFR NEEDS LSR');
  refuseIf(
    reset && !opening.sam && (leadsThroughIndex(located) || (!!part && !!cluster.index)),
    `ONLY A WHOLE CLUSTER CAN BE RESET, NOT A ${path ? 'PATH' : 'COMPONENT'}`,
  );
  refuseIf(
    opening.sam && cluster.attributes.organization !== 'ESDS',
    `${cluster.name} IS NOT AN ESDS, AND SAM CANNOT USE IT`,
  );
  const access = accessFor(located, opening.access);
  // An RRDS has nothing but its data, which can only be read by number.
  const alone = cluster.attributes.organization === 'RRDS' && access === 'KEY' ? undefined : part;
  return { output, access, strings, resources, bufnd, bufni, bufsp, reset, verify, alone };
}

export function* openFile(task: Task, acb: Acb, target: Target, opening: Opening): Svc<OpenFile> {
  const { catalog, located } = target;
  const { path, part, cluster, base } = located;
  const wish = wishFor(task, target, opening);
  const level = wish.access === 'CNV' && wish.output ? 'control' : wish.output ? 'update' : 'read';
  yield* requirePassword(task, path ?? (part && cluster[part]) ?? cluster, level, opening.password);
  if (part) yield* requirePassword(task, cluster, level, opening.password);
  const sphere = OpenSphere.join(task, catalog, base, opening.nameSharing === true && !part);
  return yield* task.uninterrupted(sphere.gate.pass(task, build(task, acb, sphere, located, wish, opening)));
}

function* build(
  task: Task,
  acb: Acb,
  sphere: OpenSphere,
  located: Located,
  wish: Wish,
  opening: Opening,
): Svc<OpenFile> {
  const { resources, access, output } = wish;
  const strings = resources?.strings ?? Strings.obtain(task, wish.strings);
  const blocks = getvis(task, ACB.byteLength + AMBL.byteLength, { loc: 'BELOW', subpool: CONTROL_BLOCK_SUBPOOL });
  try {
    if (!strings || typeof blocks === 'number') {
      throw new OpenFailure(OpenCode.noStorage, 'GETVIS HAS NO ROOM FOR THE CONTROL BLOCKS');
    }
    const clusters = yield* connect(task, sphere, located, wish, opening.warn);
    const options = {
      access,
      output,
      wholeBlocks: opening.sam !== undefined,
      deferWrites: opening.deferWrites === true,
    };
    const file = new OpenFile(task, { acb, located, sphere, strings, resources, blocks, ...clusters, ...options });
    fillControlBlocks(file);
    resources?.users.add(file);
    return file;
  } catch (error) {
    if (typeof blocks !== 'number') freeArea(task, blocks);
    if (!resources) strings?.free(task);
    try {
      yield* sphere.leave(task);
    } catch (later) {
      asOpenFailure(later);
    }
    throw error;
  }
}

/** The ACB's buffers are for the cluster that it names. A path's base and the upgrade set get the catalog's. */
function* connect(task: Task, sphere: OpenSphere, located: Located, wish: Wish, warn: Opening['warn']): Svc<Clusters> {
  const { cluster, path, part, alternateIndexes } = located;
  const { output, strings, resources } = wish;
  const unclosed = ({ name }: Cluster): void =>
    warn(new OpenFailure(OpenCode.notClosed, `WARNING: ${name} WAS NOT CLOSED AFTER IT WAS LAST OPENED FOR OUTPUT`));
  const open = (entry: Cluster, own: Partial<Wish>): Svc<OpenCluster> => {
    refuseIf(output && entry.attributes.inhibited, `${entry.name} IS READ-ONLY: IT HAS INHIBIT`);
    return sphere.connect(
      task,
      entry,
      { output, strings, resources, access: 'KEY', verify: wish.verify, ...own },
      unclosed,
    );
  };
  const viaIndex = leadsThroughIndex(located);
  const unbuilt = ({ data }: Cluster): boolean => data.highUsedRba === 0;
  refuseIf(viaIndex && unbuilt(cluster), `${cluster.name} IS EMPTY: RUN BLDINDEX`, OpenCode.pathOverEmptyIndex);
  const baseAccess = located.base.attributes.organization === 'KSDS' ? 'KEY' : 'ADR';
  const base = yield* viaIndex ? open(located.base, { access: baseAccess }) : open(cluster, wish);
  const through = viaIndex ? yield* open(cluster, wish) : undefined;
  const upgradeSet = through && output ? [through] : [];
  const upgrades = output && !part && wish.access !== 'CNV' && base.entry.type === 'CLUSTER' && path?.update !== false;
  for (const index of upgrades && !base.loading ? alternateIndexes : []) {
    if (!index.attributes.upgrade || index.ci === through?.entry.ci) continue;
    if (!unbuilt(index)) upgradeSet.push(yield* open(index, {}));
    else if (!wish.verify) {
      warn(new OpenFailure(OpenCode.emptyAlternateIndex, `WARNING: ${index.name} IS EMPTY, AND IS NOT UPGRADED`));
    }
  }
  return { base, through, upgradeSet };
}

function fillControlBlocks({ parts, attributes, acbAddress, amblAddress }: OpenFile): void {
  const { blocks, strings, base, acb, access, output } = parts;
  const macrf = Macrf[access] | Macrf.sequential | Macrf.direct | (output ? Macrf.output : Macrf.input);
  const { filename } = acb;
  ACB.write(blocks.bytes, {
    eyecatcher: Eyecatcher.acb,
    ambl: amblAddress,
    macrf,
    dosId: DOS_ACB_ID,
    strings: strings.count,
    filename,
  });
  const addresses = { firstPlh: strings.area.address, self: amblAddress, acb: acbAddress };
  const ambl = {
    eyecatcher: Eyecatcher.ambl,
    ...addresses,
    catalogCi: base.main.entry.ci,
    macrf,
    fileId: attributes.name,
  };
  AMBL.write(blocks.bytes, ambl, ACB.byteLength);
}
