// Fills an empty cluster from the current object of an archive: with whole control intervals if it has the same
// control areas as the saved one, and otherwise record by record.
import {
  type Cluster,
  ClusterImage,
  type Component,
  ImageDamage,
  type OpenCatalog,
  type Svc,
  VsamRc,
} from '../../../src/api/index.js';
import { type ArchiveReader, Frame, RRN_BYTES } from './archive.js';
import { type OpenFiles, requestFailure } from './open-files.js';
import { BUFFERS } from './save.js';

export interface Loaded {
  readonly unit: 'CONTROL INTERVALS' | 'RECORDS';
  readonly count: number;
}

type Put = (record: Buffer, rrn?: number) => Svc;

function takesCisOf(target: Cluster, saved: Cluster): boolean {
  const to = target.data.geometry;
  const from = saved.data.geometry;
  // The CIs of a SAM file do not depend on their control area.
  if (saved.attributes.samFormat) return to.ciBytes === from.ciBytes;
  const sameIndex = target.index?.geometry.ciBytes === saved.index?.geometry.ciBytes;
  return sameIndex && to.deviceType === from.deviceType && to.ciBytes === from.ciBytes && to.cisPerCa === from.cisPerCa;
}

export class Loader {
  constructor(
    private readonly files: OpenFiles,
    private readonly catalog: OpenCatalog,
    private readonly archive: ArchiveReader,
  ) {}

  /** `own`: the target has a definition of its own, so the saved CIs may not suit it. */
  *load(saved: Cluster, asCis: boolean, target: Cluster, own: boolean, password?: string): Svc<Loaded> {
    const whole = asCis && !own && takesCisOf(target, saved);
    try {
      const count = yield* this.files.scope(whole ? this.cis(saved, target) : this.records(saved, target, password));
      return { unit: whole ? 'CONTROL INTERVALS' : 'RECORDS', count };
    } catch (error) {
      throw error instanceof ImageDamage ? this.archive.failure(`IN ${saved.name}, ${error.message}`) : error;
    }
  }

  private *records(saved: Cluster, target: Cluster, password: string | undefined): Svc<number> {
    let put: Put | undefined;
    let count = 0;
    const open = (): Svc<Put> => this.open(target.name, false, password);
    function* add(record: Buffer, rrn?: number): Svc {
      yield* (put ??= yield* open())(record, rrn);
      count++;
    }
    yield* this.readParts(saved, add, function* (image, area, cis) {
      for (const { record, rrn } of image.records(area, cis)) yield* add(record, rrn);
    });
    return count;
  }

  private *cis(saved: Cluster, target: Cluster): Svc<number> {
    let count = 0;
    const putData = yield* this.open(target.data.name, true);
    const image = yield* this.readParts(saved, undefined, function* (_image, _area, cis) {
      for (const ci of cis) yield* putData(ci);
      count += cis.length;
    });
    yield* this.files.closeLatest();
    if (target.index && image) {
      const putIndex = yield* this.open(target.index.name, true);
      for (const ci of image.relocatedIndex()) yield* putIndex(ci);
      yield* this.files.closeLatest();
    }
    const statisticsOf = (from: Component, to: Component): Component['statistics'] => {
      const { excps, freeBytes } = to.statistics;
      return { ...from.statistics, excps, freeBytes };
    };
    yield* this.catalog.update(target, ({ data, index }) => ({
      data: { highKeyRba: image?.relocatedHighKeyRba, statistics: statisticsOf(saved.data, data) },
      index: index && saved.index && { statistics: statisticsOf(saved.index, index) },
    }));
    return count;
  }

  private *readParts(
    saved: Cluster,
    onRecord: Put | undefined,
    onArea: (image: ClusterImage, area: number, cis: Buffer[]) => Svc,
  ): Svc<ClusterImage | undefined> {
    const { archive } = this;
    const { ciBytes } = saved.data.geometry;
    const indexCis: Buffer[] = [];
    let image: ClusterImage | undefined;
    let area = 0;
    for (let part = yield* archive.nextPart(); part; part = yield* archive.nextPart()) {
      const { type, content } = part;
      if (type === Frame.record && onRecord && content.length > RRN_BYTES) {
        yield* onRecord(content.subarray(RRN_BYTES), content.readUInt32BE() || undefined);
      } else if (type === Frame.indexCi && content.length === saved.index?.geometry.ciBytes) {
        indexCis.push(content);
      } else if (
        type === Frame.area &&
        content.length === (image ??= new ClusterImage(saved, indexCis)).areas[area]?.cis * ciBytes
      ) {
        const cis = Array.from({ length: content.length / ciBytes }, (_, ci) =>
          content.subarray(ci * ciBytes, (ci + 1) * ciBytes),
        );
        yield* onArea(image, area++, cis);
      } else {
        throw archive.failure(`A PART OF ${saved.name} DOES NOT FIT ITS DEFINITION`);
      }
    }
    if (image && area < image.areas.length) throw archive.failure(`A CONTROL AREA OF ${saved.name} IS MISSING`);
    return image;
  }

  private *open(entry: string, wholeCis: boolean, password?: string): Svc<Put> {
    const options = { output: true, access: wholeCis ? 'CNV' : undefined, bufnd: BUFFERS, password } as const;
    const acb = yield* this.files.vsam({ catalog: this.catalog.name, entry }, options, { quiet: true });
    const rpl = this.files.vse.vsam.rpl(acb);
    return function* (record, rrn) {
      if ((yield* rpl.put(record, rrn === undefined ? undefined : { rrn })) !== VsamRc.done) {
        throw requestFailure(acb, rpl);
      }
    };
  }
}
