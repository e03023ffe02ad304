// The FIELDS of SHOWCB for an ACB.
import { NAMES } from '../../machine/codepage.js';
import type { Part, Statistics } from '../catalog/index.js';
import { ShowcbReason, VsamRc } from '../codes.js';
import { DOS_ACB_ID, Eyecatcher } from '../control-blocks.js';
import { RECORD_OVERHEAD } from '../format/control-interval.js';
import type { Acb, ShowcbField, ShowcbResult } from '../interface.js';
import type { OpenCluster } from '../open/cluster.js';
import type { OpenComponent } from '../open/component.js';
import type { OpenFile } from '../open/file.js';

const OpenObject = { alternateIndex: 0x80, path: 0x40, base: 0x20 } as const;
const DDNAME_BYTES = 8;
const CNAME_BYTES = 44;

/** Through a path, `cluster` is the alternate index. */
interface Shown {
  readonly file: OpenFile;
  readonly cluster: OpenCluster;
  readonly component: OpenComponent;
}

type Field = (shown: Shown) => number;

const total =
  (name: keyof Statistics): Field =>
  ({ component }) =>
    Math.max(0, component.entry.statistics[name] + component.counts[name]);
const bufferCount = (component: OpenComponent | undefined): number => component?.pool.buffers.length ?? 0;
const dataBuffers: Field = ({ cluster }) => bufferCount(cluster.data);
const indexBuffers: Field = ({ cluster }) => bufferCount(cluster.index);

export const SHOWCB_FIELDS: Readonly<Record<Exclude<ShowcbField, 'ERROR'>, Field>> = {
  AVSPAC: ({ component }) => (component.allocatedCis - component.usedCis) * component.ciBytes,
  BFREE: ({ component }) => component.pool.buffers.filter(({ owner }) => !owner).length,
  BFRFND: ({ component }) => component.pool.counts.found,
  BUFND: dataBuffers,
  BUFNI: indexBuffers,
  BUFRDS: ({ component }) => component.pool.counts.reads,
  BUFSP: ({ cluster }) => cluster.components.reduce((sum, { pool }) => sum + pool.buffers.length * pool.bufferBytes, 0),
  CDBUF: dataBuffers,
  CIBUF: indexBuffers,
  CINV: ({ component }) => component.ciBytes,
  CIPCA: ({ component }) => component.cisPerCa,
  ENDRBA: ({ component }) => component.usedCis * component.ciBytes,
  FS: ({ component, cluster }) => (component.part === 'data' && cluster.index ? cluster.freeSpace.cis : 0),
  HALCRBA: ({ component }) => component.entry.highAllocatedRba,
  IDACB: () => Eyecatcher.acb >>> 24,
  IDDOS: () => DOS_ACB_ID,
  KEYLEN: ({ file }) => file.attributes.keyLength,
  LNEST: ({ cluster }) => cluster.levels,
  LRECL: ({ component, file }) =>
    component.part === 'index' ? component.ciBytes - RECORD_OVERHEAD : file.attributes.maximumRecordBytes,
  NCIS: total('ciSplits'),
  NDELR: total('deleted'),
  NEXCP: total('excps'),
  NEXT: ({ component }) => component.entry.extents.length,
  NINSR: total('inserted'),
  NIXL: ({ component, cluster }) => (component.part === 'index' ? cluster.levels : 0),
  NLOGR: total('records'),
  NRETR: total('retrieved'),
  NSSS: total('caSplits'),
  NUIW: ({ component }) => component.pool.counts.forcedWrites,
  NUPDR: total('updated'),
  OPENOBJ: ({ file, cluster }) =>
    (cluster.entry.type === 'AIX' ? OpenObject.alternateIndex : 0) |
    (file.parts.located.path ? OpenObject.path : cluster.entry.type === 'CLUSTER' ? OpenObject.base : 0),
  RKP: ({ file }) => file.attributes.keyOffset,
  STRMAX: ({ file }) => file.strings.mostActive,
  STRNO: ({ file }) => file.strings.count,
  UIW: ({ component }) => component.pool.counts.userWrites,
};

/** As much of `content` as an area of `length` bytes takes. */
export function display(content: Buffer, length: number): ShowcbResult {
  const fits = content.length <= length;
  const area = Buffer.concat([content], length);
  return { rc: fits ? VsamRc.done : VsamRc.warning, reason: fits ? 0 : ShowcbReason.areaTooSmall, area };
}

export function refusal(reason: number, length: number): ShowcbResult {
  return { rc: VsamRc.warning, reason, area: Buffer.alloc(length) };
}

export function showFields(
  acb: Acb,
  fields: readonly (ShowcbField | 'DDNAME' | 'CNAME')[],
  length: number,
  object?: Part,
): ShowcbResult {
  if (!acb.isOpen && fields.some((field) => field !== 'ERROR' && field !== 'DDNAME')) {
    return refusal(ShowcbReason.notOpen, length);
  }
  const values = fields.map((field) => {
    if (field === 'DDNAME') return NAMES.encode(acb.filename, DDNAME_BYTES);
    if (field === 'CNAME') return NAMES.encode(acb.attributes.cluster.name, CNAME_BYTES);
    const word = Buffer.allocUnsafe(4);
    word.writeUInt32BE(Math.min(acb.show(field, object), 0xffff_ffff));
    return word;
  });
  return display(Buffer.concat(values), length);
}
