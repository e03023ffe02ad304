// A disk volume: the tracks of an image, a cache of them, and the changed ones that await the next commit.
import type { Transfer } from '../device.js';
import { type Geometry, imageTrackBytes } from './geometry.js';
import { Track } from './track.js';
import type { Tenant, TrackCache } from './track-cache.js';
import { NO_ENTRY, Outlines, TrackTable } from './track-table.js';

/** When the cache is full, one in so many scattered reads gets its track into it, so that it follows the work. */
const READS_PER_ADMISSION = 256;

/** The latest changed tracks are not staged yet. A control area is a cylinder, and is formatted before it is filled. */
const TRACKS_BEFORE_STAGING = 32;

export interface TrackSource {
  readonly geometry: Geometry;
  /** Throws TrackDamage. The track may lie in `room`; otherwise the caller does not change it. */
  read(number: number, room?: Buffer): Track;
  /** Some bytes of a track that has been read before, if they can be had without the rest. Good until the next call. */
  readPart?(number: number, start: number, length: number): Buffer | undefined;
  /** Takes a changed track ahead of the commit, and reads it back so from now on. False if it cannot. */
  stage?(number: number, track: Track): boolean;
}

interface Resident extends Tenant {
  readonly track: Track;
}

export class Volume implements TrackSource {
  readonly geometry: Geometry;
  /** The changed tracks that are in memory. */
  readonly changed = new Map<number, Track>();
  /** Why the volume cannot be written, if it cannot. */
  writeProtection: string | undefined;
  private readonly residents = new Map<number, Resident>();
  private readonly frames = new TrackTable();
  private readonly outlines = new Outlines();
  /** Tracks that have been changed for the first time since the commit, oldest first. One that comes back stays. */
  private toStage: number[] = [];
  private readonly staged = new Set<number>();
  private lastMiss = -1;
  private scatteredMisses = 0;

  /** Without a cache nothing is kept but the changes, which suits a source that is in memory itself. */
  constructor(
    private readonly source: TrackSource,
    private readonly cache?: TrackCache,
  ) {
    this.geometry = source.geometry;
  }

  /** A volume in memory that was never written. */
  static blank(geometry: Geometry): Volume {
    return new Volume({ geometry, read: (number) => Track.empty(geometry.type, number) });
  }

  get changedBytes(): number {
    return (this.changed.size + this.staged.size) * imageTrackBytes(this.geometry.type);
  }

  /** The track is good until another one of any volume is read or changed. */
  read(number: number): Track {
    const { cache } = this;
    if (!cache) return this.changed.get(number) ?? this.source.read(number);
    const known = this.residents.get(number);
    if (known) return known.track;
    // A merge's reads are scattered too, but come to each track only once.
    const lasting = this.outlines.wasRead(number) && this.isScattered(number);
    const resident = this.load(number, cache);
    cache.add(resident, lasting);
    this.outlines.note(number, resident.track);
    this.lastMiss = number;
    return resident.track;
  }

  /** The `starts` of a plain track, which stay known after the track has left the cache. */
  outline(number: number): readonly number[] | undefined {
    return this.outlines.get(number);
  }

  /** Hands some bytes of a plain track to the channel. Scattered reads of more than the cache holds fetch only those. */
  give(number: number, start: number, length: number, data: Transfer): void {
    const frame = this.frames.get(number);
    if (frame !== NO_ENTRY) return this.cache?.give(frame, start, length, data);
    const part = this.partOf(number, start, length);
    if (part) data.give(part, 0, length);
    else data.give(this.read(number).bytes, start, length);
  }

  /** The track, to be written to. It is good until another one is changed, or the next commit. */
  change(number: number): Track {
    const already = this.changed.get(number);
    if (already) return already;
    const { cache } = this;
    if (cache && !this.staged.delete(number)) this.queueForStaging(number, cache);
    const resident = cache && (this.residents.get(number) ?? this.load(number, cache));
    if (resident) cache.remove(resident);
    const track = resident?.track ?? this.source.read(number).writableCopy(this.geometry.type);
    this.outlines.forget(number);
    this.changed.set(number, track);
    return track;
  }

  /** The source now holds the changes. */
  committed(): void {
    for (const number of this.changed.keys()) this.cache?.add(this.residents.get(number) as Resident, false);
    this.changed.clear();
    this.staged.clear();
    this.toStage = [];
  }

  /** A copy-on-write copy in memory. This volume must not change while the copy is in use. */
  fork(): Volume {
    return new Volume(this);
  }

  private queueForStaging(number: number, cache: TrackCache): void {
    if (this.toStage.push(number) <= TRACKS_BEFORE_STAGING) return;
    const oldest = this.toStage.shift() as number;
    const track = this.changed.get(oldest);
    if (!track || !this.source.stage?.(oldest, track)) return;
    this.changed.delete(oldest);
    this.staged.add(oldest);
    cache.add(this.residents.get(oldest) as Resident, false);
  }

  private load(number: number, cache: TrackCache): Resident {
    const read = this.source.read(number, cache.readingRoom);
    const frame = cache.takeFrame();
    const track = read.writableCopy(this.geometry.type, cache.bytesOf(frame));
    const resident = { frame, track, evict: () => this.evict(number) };
    this.residents.set(number, resident);
    this.frames.set(number, frame);
    return resident;
  }

  private evict(number: number): void {
    this.residents.delete(number);
    this.frames.delete(number);
  }

  private partOf(number: number, start: number, length: number): Buffer | undefined {
    if (!this.cache?.full || !this.isScattered(number)) return undefined;
    if (++this.scatteredMisses % READS_PER_ADMISSION === 0) return undefined;
    const part = this.source.readPart?.(number, start, length);
    if (part) this.lastMiss = number;
    return part;
  }

  private isScattered(number: number): boolean {
    return number !== this.lastMiss && number !== this.lastMiss + 1;
  }
}
