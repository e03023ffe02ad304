// A count-key-data disk. It takes the classic seek and search commands and ECKD's Locate Record alike.
import { SENSE_ID, type Transfer, UnitStatus } from '../device.js';
import { hex } from '../digits.js';
import {
  CKD_CHARACTERISTICS,
  CKD_EXTENT,
  CKD_SENSE,
  CkdCommand,
  FileMask,
  LOCATE_RECORD,
  LocateOperation,
  MULTITRACK,
  Orientation,
  SEEK_ADDRESS,
} from './ckd-commands.js';
import {
  DEFINE_EXTENT,
  DEVICE_RELEASE,
  DEVICE_RESERVE,
  DiskDevice,
  DiskSense,
  READ_DEVICE_CHARACTERISTICS,
} from './disk-device.js';
import { type CkdType, extentUnits, imageTrackBytes } from './geometry.js';
import { COUNT, HOME_ADDRESS, type Track } from './track.js';
import type { Volume } from './volume.js';

const CONTROL_UNIT = 0x3990;
const SEEK_MICROS = 600;
const ID_BYTES = 5;
const LABEL_RECORD = 3;
const SEARCH_EQUAL = 0x20;
const SEARCH_HIGH = 0x40;

/** The fields of a record, in the order in which they pass the head. */
const Field = { count: 0, key: 1, data: 2 } as const;
const BEFORE_RECORD_ZERO = -1;

export class CkdDevice extends DiskDevice {
  readonly deviceClass = 'ckd';
  private readonly tracks: number;
  private trackNumber = 0;
  /** The head has passed this field of this record. */
  private record = BEFORE_RECORD_ZERO;
  private field: number = Field.data;
  private indexPasses = 0;
  private firstTrack = 0;
  private lastTrack = 0;
  private fileMask = 0;
  /** Within an extent that Define Extent gave, a multitrack command may cross to the next cylinder. */
  private extentDefined = false;
  /** A write needs a search that was met, a Locate Record for writing, or a format write before it. */
  private positionedToWrite = false;
  private readonly count = Buffer.allocUnsafe(COUNT.byteLength);

  constructor(
    volume: Volume,
    readonly type: CkdType,
  ) {
    super(volume);
    this.tracks = extentUnits(this.geometry);
  }

  begin(): void {
    this.firstTrack = this.fileMask = 0;
    this.lastTrack = this.tracks - 1;
    this.extentDefined = this.positionedToWrite = false;
    this.moveTo(this.trackNumber);
  }

  override execute(command: number, data: Transfer): number {
    const status = super.execute(command, data);
    if (status & UnitStatus.unitCheck) {
      const cylinder = this.cylinder;
      const head = this.trackNumber % this.type.heads;
      const cylinderHighAndHead =
        this.type.heads > 16 ? ((cylinder >> 3) & 0xe0) | head : ((cylinder >> 4) & 0xf0) | head;
      CKD_SENSE.write(this.sense, {
        cylinderLow: cylinder & 0xff,
        cylinderHighAndHead,
        compatible: true,
        cylinder,
        head,
      });
    }
    return status;
  }

  protected labelRecord(): Buffer | undefined {
    const track = this.volume.read(0);
    if (track.recordCount <= LABEL_RECORD) return undefined;
    return track.bytes.subarray(track.dataStart(LABEL_RECORD), track.starts[LABEL_RECORD + 1]);
  }

  protected executeOnVolume(command: number, data: Transfer): number {
    if (command === SENSE_ID) return this.senseId(CONTROL_UNIT, data);
    if (command === DEVICE_RESERVE || command === DEVICE_RELEASE) return 0;
    if (command === DEFINE_EXTENT) return this.defineExtent(data);
    if (command === CkdCommand.locateRecord) return this.locate(data);
    const multitrack = (command & MULTITRACK) !== 0;
    switch (command & ~MULTITRACK) {
      case CkdCommand.readData:
        return this.read(Field.data, multitrack, data);
      case CkdCommand.readKeyData:
        return this.read(Field.key, multitrack, data);
      case CkdCommand.readCountKeyData:
        return this.read(Field.count, multitrack, data);
      case CkdCommand.writeData:
        return this.update(Field.data, multitrack, data);
      case CkdCommand.writeKeyData:
        return this.update(Field.key, multitrack, data);
      case CkdCommand.writeCountKeyData:
        return (multitrack && this.passRecordZeroOfNextTrack()) || this.format(data);
      case CkdCommand.readCount:
        return this.nextRecord(multitrack, 1) || this.give(data, this.track.starts[this.record], COUNT.byteLength);
      case CkdCommand.readMultiple:
        return command === CkdCommand.readTrack ? this.readTrack(data) : this.readRestOfTrack(data, 1);
      case CkdCommand.readHomeAddress:
        return this.moveToIndex(multitrack) || this.give(data, 0, HOME_ADDRESS.byteLength);
      case CkdCommand.readRecordZero: {
        const status = this.moveToIndex(multitrack && this.record !== BEFORE_RECORD_ZERO);
        return status || this.nextRecord(false, 0) || this.giveRecord(Field.count, data);
      }
      case CkdCommand.searchHomeAddress:
        return this.passIndex(multitrack) || this.search(SEARCH_EQUAL, 1, HOME_ADDRESS.byteLength - 1, data);
      case CkdCommand.searchIdEqual:
      case CkdCommand.searchIdHigh:
      case CkdCommand.searchIdEqualOrHigh:
        return this.nextRecord(multitrack, 0) || this.search(command, this.track.starts[this.record], ID_BYTES, data);
      case CkdCommand.searchKeyEqual:
      case CkdCommand.searchKeyHigh:
      case CkdCommand.searchKeyEqualOrHigh:
        return this.reach(Field.key, multitrack) || this.searchKey(command, data);
      default:
        return this.executeTrackCommand(command, data);
    }
  }

  private executeTrackCommand(command: number, data: Transfer): number {
    switch (command) {
      case CkdCommand.seek:
      case CkdCommand.seekCylinder:
      case CkdCommand.seekHead: {
        const at = data.takeParameters(SEEK_ADDRESS.byteLength);
        const { cylinder, head } = SEEK_ADDRESS.read(data.parameters, at);
        return this.seek(command === CkdCommand.seekHead ? this.cylinder : cylinder, head, data);
      }
      case CkdCommand.recalibrate:
        return this.seek(0, 0, data);
      case CkdCommand.readIpl:
        return this.seek(0, 0, data) || this.read(Field.data, false, data);
      case CkdCommand.setFileMask: {
        const at = data.takeParameters(1);
        this.fileMask = data.parameters[at];
        return 0;
      }
      case CkdCommand.setSector:
        data.takeParameters(1);
        return 0;
      case CkdCommand.readSector:
        data.give(Buffer.of(0), 0, 1);
        return 0;
      case CkdCommand.writeRecordZero:
        return this.moveTo(this.trackNumber) || this.format(data);
      case CkdCommand.erase:
        data.takeAll();
        return this.eraseRestOfTrack();
      case READ_DEVICE_CHARACTERISTICS:
        return this.giveCharacteristics(data);
      default:
        return this.reject(`a ${this.typeName} has no command X'${hex(command, 2)}'`);
    }
  }

  private get track(): Track {
    return this.volume.read(this.trackNumber);
  }

  private get cylinder(): number {
    return Math.floor(this.trackNumber / this.type.heads);
  }

  private defineExtent(data: Transfer): number {
    const at = data.takeParameters(CKD_EXTENT.byteLength);
    const { parameters } = data;
    const { heads } = this.type;
    const first = CKD_EXTENT.firstCylinder.get(parameters, at) * heads + CKD_EXTENT.firstHead.get(parameters, at);
    const last = CKD_EXTENT.lastCylinder.get(parameters, at) * heads + CKD_EXTENT.lastHead.get(parameters, at);
    if (first > last || last > this.lastTrack) return this.reject(`tracks ${first} to ${last} are not on the volume`);
    this.fileMask = CKD_EXTENT.fileMask.get(parameters, at);
    this.firstTrack = first;
    this.lastTrack = last;
    this.extentDefined = true;
    return 0;
  }

  private locate(data: Transfer): number {
    if (!this.extentDefined) return this.reject('Locate Record needs a Define Extent before it');
    const at = data.takeParameters(LOCATE_RECORD.byteLength);
    const { parameters } = data;
    const status = this.seek(LOCATE_RECORD.cylinder.get(parameters, at), LOCATE_RECORD.head.get(parameters, at), data);
    const orientation = LOCATE_RECORD.operation.get(parameters, at) & Orientation.mask;
    const operation = LOCATE_RECORD.operation.get(parameters, at) & ~Orientation.mask;
    this.positionedToWrite = operation === LocateOperation.writeData || operation === LocateOperation.formatWrite;
    if (status || orientation === Orientation.homeAddress || orientation === Orientation.index) return status;
    const record = this.find(
      LOCATE_RECORD.searchTrack.get(parameters, at),
      LOCATE_RECORD.searchRecord.get(parameters, at),
    );
    if (record < 0) return this.noRecordFound();
    this.record = record;
    this.field = orientation === Orientation.count ? Field.count : Field.data;
    return 0;
  }

  /** As `Track.find`. Locate Record and Read Data need only the outline of a plain track. */
  private find(address: number, record: number): number {
    const outline = this.volume.outline(this.trackNumber);
    if (!outline) return this.track.find(address, record);
    const here = address >>> 16 === this.cylinder && (address & 0xffff) === this.trackNumber % this.type.heads;
    return here && record < outline.length - 1 ? record : -1;
  }

  private seek(cylinder: number, head: number, data: Transfer): number {
    if (head >= this.type.heads || cylinder >= this.geometry.size) {
      return this.reject(`cylinder ${cylinder} head ${head} is not on the volume`);
    }
    if (cylinder !== this.cylinder) data.spend(SEEK_MICROS);
    this.positionedToWrite = false;
    return this.moveTo(cylinder * this.type.heads + head);
  }

  private moveTo(track: number): number {
    if (track < this.firstTrack || track > this.lastTrack) {
      return this.unitCheck(`track ${track} is outside the extent`, 0, DiskSense.fileProtected);
    }
    this.trackNumber = track;
    this.record = BEFORE_RECORD_ZERO;
    this.field = Field.data;
    this.indexPasses = 0;
    return 0;
  }

  private moveToIndex(nextTrack: boolean): number {
    return nextTrack ? this.passIndex(true) : this.moveTo(this.trackNumber);
  }

  /** At the end of a track: on to the next one, or once more around this one. */
  private passIndex(multitrack: boolean): number {
    if (!multitrack) {
      this.record = BEFORE_RECORD_ZERO;
      return ++this.indexPasses > 1 ? this.noRecordFound() : 0;
    }
    if (!this.extentDefined && (this.trackNumber + 1) % this.type.heads === 0) {
      return this.unitCheck('end of cylinder', 0, DiskSense.endOfCylinder);
    }
    return this.moveTo(this.trackNumber + 1);
  }

  private passRecordZeroOfNextTrack(): number {
    return this.passIndex(true) || this.nextRecord(false, 0);
  }

  /** Passes the count field of the next record, but of none below `lowest`. */
  private nextRecord(multitrack: boolean, lowest: number): number {
    while (Math.max(this.record + 1, lowest) >= this.track.recordCount) {
      const status = this.passIndex(multitrack);
      if (status) return status;
    }
    this.record = Math.max(this.record + 1, lowest);
    this.field = Field.count;
    return 0;
  }

  /** Stays on this record if `field` is still to come, else goes on to the next. */
  private reach(field: number, multitrack: boolean): number {
    return this.record >= 0 && this.field < field ? 0 : this.nextRecord(multitrack, 1);
  }

  private fieldStart(track: Track, field: number): number {
    if (field === Field.count) return track.starts[this.record];
    return field === Field.key ? track.keyStart(this.record) : track.dataStart(this.record);
  }

  private read(from: number, multitrack: boolean, data: Transfer): number {
    return this.reach(from, multitrack) || this.giveRecord(from, data);
  }

  private giveRecord(from: number, data: Transfer): number {
    const { volume, trackNumber, record } = this;
    const outline = from === Field.data ? volume.outline(trackNumber) : undefined;
    if (outline) {
      const start = outline[record] + COUNT.byteLength;
      volume.give(trackNumber, start, outline[record + 1] - start, data);
      return this.passData(outline[record + 1] - start);
    }
    const { track } = this;
    const start = this.fieldStart(track, from);
    data.give(track.bytes, start, track.starts[record + 1] - start);
    return this.passData(track.dataBytes(record));
  }

  /** A record without data marks the end of a file. */
  private passData(dataBytes: number): number {
    this.field = Field.data;
    this.indexPasses = 0;
    return dataBytes === 0 ? UnitStatus.unitException : 0;
  }

  private give(data: Transfer, start: number, length: number): number {
    data.give(this.track.bytes, start, length);
    return 0;
  }

  /** The records that are still to come and an end mark; behind the last record, those of the next track. */
  private readTrack(data: Transfer): number {
    const atEnd = this.field === Field.data && this.record === this.track.recordCount - 1;
    const status = (atEnd && this.passIndex(true)) || this.readRestOfTrack(data, 0);
    return status || this.give(data, this.track.starts[this.track.recordCount], COUNT.byteLength);
  }

  private readRestOfTrack(data: Transfer, lowest: number): number {
    const { starts, recordCount } = this.track;
    const start = starts[Math.min(Math.max(this.record + 1, lowest), recordCount)];
    this.record = recordCount - 1;
    this.field = Field.data;
    return this.give(data, start, starts[recordCount] - start);
  }

  private searchKey(command: number, data: Transfer): number {
    this.field = Field.key;
    const length = this.track.keyBytes(this.record);
    return length === 0 ? 0 : this.search(command, this.track.keyStart(this.record), length, data);
  }

  private search(condition: number, start: number, length: number, data: Transfer): number {
    const argument = Buffer.allocUnsafe(length);
    const taken = data.take(argument, 0, length);
    const order = this.track.bytes.compare(argument, 0, taken, start, start + taken);
    const met = (order === 0 && condition & SEARCH_EQUAL) || (order > 0 && condition & SEARCH_HIGH);
    this.positionedToWrite = order === 0 && (condition & (SEARCH_EQUAL | SEARCH_HIGH)) === SEARCH_EQUAL;
    return met ? UnitStatus.statusModifier : 0;
  }

  private update(from: number, multitrack: boolean, data: Transfer): number {
    const status = this.refuseImproperWrite(false) || this.reach(from, multitrack);
    return status || this.takeRecord(this.volume.change(this.trackNumber), from, data);
  }

  private takeRecord(track: Track, from: number, data: Transfer): number {
    const start = this.fieldStart(track, from);
    const end = track.starts[this.record + 1];
    const taken = data.take(track.bytes, start, end - start);
    if (start + taken < end) track.bytes.fill(0, start + taken, end);
    return this.passData(track.dataBytes(this.record));
  }

  /** Writes a new record behind the current one, which erases the rest of the track. */
  private format(data: Transfer): number {
    if (data.take(this.count, 0, COUNT.byteLength) < COUNT.byteLength) return this.reject('the count field is short');
    const keyBytes = COUNT.keyBytes.get(this.count);
    const dataBytes = COUNT.dataBytes.get(this.count);
    if (!this.fits(keyBytes, dataBytes)) {
      return this.unitCheck(`no room on the track for ${dataBytes} bytes`, 0, DiskSense.invalidTrackFormat);
    }
    const status = this.eraseRestOfTrack();
    if (status) return status;
    const track = this.volume.change(this.trackNumber);
    track.append(this.count);
    this.record++;
    this.takeRecord(track, Field.key, data);
    return 0;
  }

  private fits(keyBytes: number, dataBytes: number): boolean {
    if (this.record === BEFORE_RECORD_ZERO) return keyBytes === 0 && dataBytes === COUNT.byteLength;
    const { track, type } = this;
    let used = type.recordCost(keyBytes, dataBytes, true);
    for (let record = 1; record <= this.record; record++) {
      used += type.recordCost(track.keyBytes(record), track.dataBytes(record), false);
    }
    // An image from elsewhere may have a record 0 of any length.
    const end = track.starts[this.record + 1] + 2 * COUNT.byteLength + keyBytes + dataBytes;
    return used <= type.trackCapacity && end <= imageTrackBytes(type);
  }

  private eraseRestOfTrack(): number {
    const status = this.refuseImproperWrite(true);
    if (!status) this.volume.change(this.trackNumber).eraseFrom(this.record + 1);
    return status;
  }

  private refuseImproperWrite(formatting: boolean): number {
    const control = this.fileMask & FileMask.writeControl;
    const recordZero = this.record === BEFORE_RECORD_ZERO && control !== FileMask.permitAllWrites;
    const inhibited =
      control === FileMask.inhibitWrites || (formatting && (recordZero || control === FileMask.inhibitFormatWrites));
    const status = this.refuseWrite(inhibited);
    return status || this.positionedToWrite
      ? status
      : this.reject('a write needs a search or a Locate Record before it');
  }

  private noRecordFound(): number {
    return this.unitCheck(`no such record on track ${this.trackNumber}`, 0, DiskSense.noRecordFound);
  }

  private giveCharacteristics(data: Transfer): number {
    const characteristics = CKD_CHARACTERISTICS.build({
      ...this.type,
      controlUnit: CONTROL_UNIT,
      deviceType: parseInt(this.typeName, 16),
      deviceClass: 0x20,
      cylinders: this.geometry.size,
    });
    data.give(characteristics, 0, characteristics.length);
    return 0;
  }
}
