// The label area: what DLBL, EXTENT and TLBL statements say about files, kept until a program opens them.
import type { JulianDate } from '../machine/calendar.js';
import type { Partition } from './partition.js';

export interface ExtentInformation {
  readonly logicalUnit?: string;
  readonly volser?: string;
  readonly type?: number;
  readonly sequence?: number;
  /** A relative track (CKD) or a block (FBA). */
  readonly start?: number;
  readonly count?: number;
}

export type CloseDisposition = 'KEEP' | 'DELETE' | 'DATE';

interface LabelInformation {
  readonly filename: string;
  readonly fileId?: string;
  /** A label has one of these two, or neither. */
  readonly retentionDays?: number;
  readonly date?: JulianDate;
}

export interface DiskLabel extends LabelInformation {
  readonly kind: 'DLBL';
  readonly code: 'SD' | 'DA' | 'VSAM' | 'ISC' | 'ISE';
  readonly dataSecured?: boolean;
  readonly blockSize?: number;
  readonly ciSize?: number;
  readonly bufsp?: number;
  readonly bufnd?: number;
  readonly bufni?: number;
  /** The filename of the catalog's own DLBL. */
  readonly catalog?: string;
  readonly disposition?: {
    readonly open?: 'NEW' | 'OLD';
    readonly close?: CloseDisposition;
    readonly abnormal?: CloseDisposition;
  };
  readonly records?: { readonly primary: number; readonly secondary?: number };
  readonly recordSize?: number;
  readonly extents: readonly ExtentInformation[];
}

export interface TapeLabel extends LabelInformation {
  readonly kind: 'TLBL';
  readonly volser?: string;
  readonly volumeSequence?: number;
  readonly fileSequence?: number;
  readonly generation?: number;
  readonly version?: number;
  readonly disposition?: 'NEW' | 'OLD' | 'MOD';
}

export type Label = DiskLabel | TapeLabel;

/** A job's own labels, a partition's standard ones, a dynamic class's, or the system's. */
export type LabelGroup =
  { readonly job: string } | { readonly partition: string } | { readonly class: string } | 'system';

/** In the order in which they are searched. */
export function labelGroupsOf({ id, dynamicClass = '' }: Partition): LabelGroup[] {
  return [{ job: id }, { partition: id }, { class: dynamicClass }, 'system'];
}

export class LabelArea {
  private readonly groups = new Map<string, Map<string, Label>>();

  /** Replaces a label of the same filename in that group. */
  add(group: LabelGroup, label: Label): void {
    const labels = this.groups.get(keyOf(group)) ?? new Map<string, Label>();
    this.groups.set(keyOf(group), labels.set(label.filename, label));
  }

  remove(group: LabelGroup, filename: string): boolean {
    return this.groups.get(keyOf(group))?.delete(filename) ?? false;
  }

  clear(group: LabelGroup): void {
    this.groups.delete(keyOf(group));
  }

  list(group: LabelGroup): Label[] {
    return [...(this.groups.get(keyOf(group))?.values() ?? [])];
  }

  find(partition: Partition, filename: string): Label | undefined {
    for (const group of labelGroupsOf(partition)) {
      const label = this.groups.get(keyOf(group))?.get(filename);
      if (label) return label;
    }
    return undefined;
  }
}

function keyOf(group: LabelGroup): string {
  if (group === 'system') return group;
  if ('job' in group) return `job ${group.job}`;
  return 'class' in group ? `class ${group.class}` : `partition ${group.partition}`;
}
